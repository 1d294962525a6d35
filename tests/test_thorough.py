import numpy as np
import pytest
from reference import (
    assert_same_unitary,
    count,
    cx,
    h,
    inverse,
    random_gates,
    records,
    relabelled,
    rz,
    unitary,
)

from popqc._core import Kind
from popqc.circuit._pairs import coupled_pairs, within_pairs
from popqc.records import TURN, to_units
from popqc.rewrite import kak, thorough
from popqc.rewrite._native import Rewriter
from popqc.rewrite._passes import Pass
from popqc.verify.equivalence import Verdict, compare

TOLERANCE = to_units(1e-12)


def level_3(gates, rewriter=None, steps=24):
    return thorough.optimize(
        rewriter or Rewriter(TOLERANCE), gates, steps, TOLERANCE, lambda: False
    )


def generic_block(seed, couplings):
    rng = np.random.default_rng(seed)

    def layer():
        return [gate for a in (0, 1) for _ in range(3) for gate in (rz(rng.random() * 8, a), h(a))]

    return records(*layer(), *(gate for _ in range(couplings) for gate in (cx(0, 1), *layer())))


def pauli_gadgets(seed, qubits, number):
    """Rotations about long Pauli strings, each computed and uncomputed, as in a Trotter step."""
    rng, parts = np.random.default_rng(seed), []
    for _ in range(number):
        low, high = sorted(rng.choice(qubits, 2, replace=False))
        ladder = records(h(low), h(high), *(cx(a, a + 1) for a in range(low, high)))
        parts += [ladder, records(rz(rng.random(), high)), inverse(ladder)]
    return np.concatenate(parts)


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda rewriter, gates, seed: rewriter.apply(gates, [Pass.SHUFFLE], 2 * seed + 1),
        lambda rewriter, gates, seed: rewriter.search(gates, 4, 12, seed),
        lambda rewriter, gates, seed: rewriter.resynthesize(gates, 0.9, seed % 2),
        lambda rewriter, gates, seed: level_3(gates, rewriter),
    ],
    ids=["shuffle", "search", "network", "all"],
)
def test_each_part_keeps_the_unitary_and_the_phase(rewrite):
    rewriter, changed = Rewriter(TOLERANCE), 0
    for seed in range(150):
        qubits = 1 + seed % 5
        gates = random_gates(seed, qubits, 5 + seed % 90, fences=seed % 4 == 0)
        after, phase, _ = rewrite(rewriter, gates, seed)
        assert_same_unitary(gates, after, qubits, phase)
        changed += after.tolist() != gates.tolist()
    assert changed > 50


@pytest.mark.parametrize("couplings", range(6))
@pytest.mark.parametrize("seed", range(5))
def test_a_two_qubit_unitary_gets_the_fewest_cx(seed, couplings):
    wanted = unitary(generic_block(seed, couplings), 2)
    gates = kak.synthesize(wanted, 1e-12)
    assert abs(np.vdot(unitary(gates, 2), wanted)) == pytest.approx(4, abs=1e-12)
    assert count(gates, Kind.CX) == min(couplings, 3)


def test_a_long_block_among_other_gates_is_resynthesized():
    block = relabelled(generic_block(0, 7), [2, 0])
    gates = np.concatenate([records(cx(1, 2)), block, records(cx(0, 1))])
    after, phase, moved = level_3(gates)
    assert_same_unitary(gates, after, 3, phase)
    assert count(after, Kind.CX) <= 5
    assert 0 < moved < 10 * TOLERANCE


@pytest.mark.parametrize("qubits", [12, 64, 90])
def test_pauli_networks_beat_level_2_at_any_width(qubits):
    gates = pauli_gadgets(qubits, min(qubits, 64), 120)
    wide = np.concatenate([gates, relabelled(gates, np.arange(qubits)[::-1])])
    before = Rewriter(TOLERANCE).optimize(wide, 2)[0]
    after = level_3(before, steps=2).gates
    assert len(after) < 0.8 * len(before)
    assert compare(wide, after, qubits, 1e-12).verdict == Verdict.EQUAL


def test_clifford_and_t_angles_stay_so_and_couplings_stay_on_their_pairs():
    for seed in range(30):
        gates = random_gates(seed, 3, 120)
        gates = gates[(gates["kind"] != Kind.RZ) | (gates["arg"] % (TURN // 8) == 0)]
        gates = gates[(gates["kind"] != Kind.CX) | (gates["arg"] + 1 == gates["wire"])]
        pairs = coupled_pairs(gates) if seed % 2 else None
        after = level_3(gates, Rewriter(TOLERANCE, pairs)).gates
        assert not np.any(after["arg"][after["kind"] == Kind.RZ] % (TURN // 8))
        assert within_pairs(after, pairs)


def test_it_is_deterministic():
    gates = random_gates(3, 6, 600)
    first, second = level_3(gates), level_3(gates)
    assert (first.gates.tolist(), *first[1:]) == (second.gates.tolist(), *second[1:])
