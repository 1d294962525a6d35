import numpy as np
import pytest
from reference import (
    assert_same_unitary,
    barrier,
    count,
    cx,
    h,
    inverse,
    non_clifford,
    random_gates,
    records,
    relabelled,
    rz,
    toffoli,
    unitary,
    x,
)

from popqc._core import Kind
from popqc.circuit._pairs import coupled_pairs, within_pairs
from popqc.records import to_radians, to_units
from popqc.rewrite._native import Rewriter
from popqc.rewrite._passes import Pass

TOLERANCE = to_units(1e-12)
PASSES = [Pass.CANCEL, Pass.EULER, Pass.FOLD, Pass.BLOCKS, Pass.ROTATIONS, Pass.GAUGE]
LEVELS = [1, 2]


def each_pass(test):
    return pytest.mark.parametrize("step", PASSES, ids=lambda step: step.name)(test)


def small_circuits(number):
    for seed in range(number):
        qubits = 1 + seed % 5
        yield seed, qubits, random_gates(seed, qubits, 5 + seed % 70, fences=seed % 3 == 0)


def assert_sound(before, after, qubits, phase):
    assert_same_unitary(before, after, qubits, phase)
    assert count(after, Kind.CX) <= count(before, Kind.CX)
    assert non_clifford(after) <= non_clifford(before)
    fences = after["kind"] >= Kind.CALL
    assert after[fences].tolist() == before[before["kind"] >= Kind.CALL].tolist()
    assert fences[np.flatnonzero(after["kind"] == Kind.QUBIT) - 1].all()


@each_pass
@pytest.mark.parametrize("randomized", [False, True])
def test_a_pass_keeps_the_unitary_and_the_phase(step, randomized):
    rewriter, saved = Rewriter(TOLERANCE), 0
    for seed, qubits, gates in small_circuits(200):
        after, phase, _ = rewriter.apply(gates, [step], randomized * (2 * seed + 1))
        assert_sound(gates, after, qubits, phase)
        saved += len(gates) - len(after)
    assert saved > 50


@pytest.mark.parametrize("level", LEVELS)
def test_a_level_keeps_the_unitary_and_the_phase(level):
    rewriter = Rewriter(TOLERANCE)
    for _, qubits, gates in small_circuits(200):
        after, phase, _ = rewriter.optimize(gates, level)
        assert_sound(gates, after, qubits, phase)


@each_pass
@pytest.mark.parametrize("groups", [23, 200])
def test_a_pass_is_right_on_wide_circuits(step, groups):
    """Groups of three scattered qubits have interleaved gates, and each is checked by itself."""
    rng = np.random.default_rng(groups)
    wires = rng.permutation(5000)[: 3 * groups].reshape(groups, 3)
    parts = [random_gates(seed, 3, 30) for seed in range(groups)]
    gates = np.concatenate([relabelled(*pair) for pair in zip(parts, wires, strict=True)])
    times = np.concatenate([np.sort(rng.random(len(part))) for part in parts])
    after, phase, _ = Rewriter(TOLERANCE).apply(gates[np.argsort(times)], [step])
    local = np.zeros(5000, int)
    local[wires] = np.arange(3)
    product = np.exp(1j * to_radians(phase))
    for part, own in zip(parts, wires, strict=True):
        result = relabelled(after[np.isin(after["wire"], own)], local)
        product *= np.vdot(unitary(part, 3), unitary(result, 3)) / 8
    assert product == pytest.approx(1, abs=1e-9)
    assert len(after) < len(gates)


@pytest.mark.parametrize("step", [Pass.FOLD, Pass.BLOCKS, Pass.ROTATIONS])
def test_parities_of_many_wires_are_told_apart(step):
    ladder = [cx(wire, 200) for wire in range(200)]
    gates = records(*ladder, rz(1, 200), cx(64, 200), rz(1, 200), cx(64, 200), rz(1, 200))
    after = Rewriter(TOLERANCE).apply(gates, [step])[0]
    assert non_clifford(after) == 1


@pytest.mark.parametrize(
    ("step", "gates", "left"),
    [
        (Pass.CANCEL, [cx(0, 1), rz(1, 0), cx(2, 1), x(1), cx(0, 1)], 3),
        (Pass.CANCEL, [cx(0, 1), h(1), rz(1, 1), h(1), cx(0, 1)], 3),
        (Pass.CANCEL, [x(0), rz(1, 0), x(0)], 1),
        (Pass.CANCEL, [h(0), *barrier(0), h(0), h(1), h(1)], 3),
        (Pass.GAUGE, [h(0), h(1), cx(0, 1), h(0), h(1)], 1),
        (Pass.GAUGE, [h(1), rz(2, 1), cx(0, 1), rz(-2, 1), h(1)], 3),
        (Pass.GAUGE, [rz(1, 0), h(0), rz(2, 0), h(0), rz(1, 0)], 3),
        (Pass.GAUGE, [x(0), cx(0, 1), x(0), x(1)], 1),
        (Pass.EULER, [rz(0.3, 0), h(0)] * 20, 5),
        (Pass.EULER, [rz(1, 0), h(0)] * 20, 40),
        (Pass.FOLD, [cx(0, 1), rz(1, 1), cx(0, 1), cx(1, 0), rz(-1, 0)], 3),
        (Pass.BLOCKS, [cx(0, 1), cx(1, 2), cx(0, 1), cx(1, 2)], 1),
        (Pass.BLOCKS, toffoli(0, 1, 2)[1:9] + toffoli(0, 1, 2)[10:], 13),
        (Pass.BLOCKS, (toffoli(0, 1, 2)[1:9] + toffoli(0, 1, 2)[10:]) * 2, 0),
        (Pass.ROTATIONS, [rz(1, 0), h(0), cx(1, 0), h(0), rz(-1, 0)], 3),
        (Pass.ROTATIONS, [cx(0, 1), h(0), h(1), cx(1, 0)], 2),
    ],
)
def test_what_each_pass_is_for(step, gates, left):
    after, phase, _ = Rewriter(TOLERANCE).apply(records(*gates), [step])
    assert_same_unitary(records(*gates), after, 3, phase)
    assert len(after) == left


def test_special_angles_shorten_a_run():
    two_rotations = records(h(0), rz(0.3, 0), h(0), rz(0.9, 0))
    padding = records(h(0), rz(0.5, 0), h(0), rz(1.7, 0), h(0))
    gates = np.concatenate([padding, inverse(padding), two_rotations])
    after, phase, _ = Rewriter(TOLERANCE).apply(gates, [Pass.EULER])
    assert_same_unitary(gates, after, 1, phase)
    assert (len(after), non_clifford(after)) == (4, 2)


@pytest.mark.parametrize("level", LEVELS)
def test_no_tolerance_moves_no_angle(level):
    rewriter = Rewriter(0)
    for _, qubits, gates in small_circuits(40):
        after, phase, moved = rewriter.optimize(gates, level)
        assert_same_unitary(gates, after, qubits, phase)
        assert moved == 0


@pytest.mark.parametrize("level", LEVELS)
def test_couplings_stay_on_the_given_pairs(level):
    for seed in range(60):
        gates = random_gates(seed, 4, 80)
        line = gates[(gates["kind"] != Kind.CX) | (gates["arg"] + 1 == gates["wire"])]
        pairs = coupled_pairs(line)
        after, phase, _ = Rewriter(TOLERANCE, pairs).optimize(line, level)
        assert_same_unitary(line, after, 4, phase)
        assert within_pairs(after, pairs)


def test_a_window_may_begin_and_end_within_a_fence():
    first, second = barrier(0, 1)
    gates = records(second, h(0), rz(1, 0), h(1), h(1), h(0), first)
    after = Rewriter(TOLERANCE).optimize(gates, 2)[0].tolist()
    assert (after[0], after[-1], len(after)) == (second, first, 5)


def test_scratch_memory_leaves_no_trace_in_the_next_answer():
    used = Rewriter(TOLERANCE)
    for _, _, gates in small_circuits(30):
        fresh = Rewriter(TOLERANCE).optimize(gates, max(LEVELS))
        again = used.optimize(gates, max(LEVELS))
        assert (fresh[0].tolist(), *fresh[1:]) == (again[0].tolist(), *again[1:])
