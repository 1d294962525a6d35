import random

import numpy as np
import pytest
from reference import barrier, cx, h, random_gates, records, rz, unitary, x

from popqc._core import Kind
from popqc.records import TURN, to_radians, to_units
from popqc.rewrite._native import Rewriter
from popqc.runners.judgement import judge
from popqc.verify import equivalence
from popqc.verify._collapse import Collapse
from popqc.verify._simulate import evolve
from popqc.verify.equivalence import Verdict, with_numbered_fences
from popqc.verify.propagation import largest_change

TOLERANCE = 1e-12


def compare(first, second, qubits, tolerance):
    return equivalence.compare(*map(with_numbered_fences, (first, second)), qubits, tolerance)


def optimized(gates, tolerance=TOLERANCE):
    return Rewriter(to_units(tolerance)).optimize(gates, 2)[0]


def mutated(gates, seed, qubits):
    """Delete, insert or change one gate."""
    rng, mutant = random.Random(seed), gates.tolist()
    place = rng.choice([i for i, gate in enumerate(mutant) if gate[0] <= Kind.CX])
    kind, wire, arg = mutant[place]
    if seed % 4 == 0:
        del mutant[place]
    elif seed % 4 == 1:
        mutant.insert(place, rng.choice([h, x, lambda a: rz(4, a)])(rng.randrange(qubits)))
    elif kind == Kind.CX:
        mutant[place] = cx(wire, arg)
    elif kind == Kind.RZ:
        mutant[place] = (kind, wire, (arg + to_units(rng.choice([1e-6, 0.1]))) % TURN)
    else:
        mutant[place] = h(wire) if kind == Kind.X else x(wire)
    return records(*mutant)


def truly_equal(first, second, qubits):
    a, b = unitary(first, qubits), unitary(second, qubits)
    return np.abs(a * np.exp(1j * np.angle(np.vdot(a, b))) - b).max() < 1e-10


@pytest.mark.parametrize("fences", [False, True])
def test_verdicts_agree_with_the_unitaries(fences):
    methods = set()
    for seed in range(200):
        qubits = 1 + seed % 5
        gates = random_gates(seed, qubits, 40, fences)
        answer = optimized(gates)
        for candidate in (answer, mutated(gates, seed, qubits)):
            finding = compare(answer, candidate, qubits, TOLERANCE)
            assert finding.verdict != Verdict.UNDECIDED
            assert (finding.verdict == Verdict.EQUAL) == truly_equal(answer, candidate, qubits)
        finding = compare(gates, answer, qubits, TOLERANCE)
        assert finding.verdict == Verdict.EQUAL
        methods.add(finding.method)
    assert len(methods) > 1


@pytest.mark.parametrize("qubits", [30, 64, 150])
def test_wide_exact_rewrites_are_proved_and_their_mutants_refuted(qubits):
    for seed in range(24):
        gates = random_gates(seed, qubits, 500)
        answer = optimized(gates, tolerance=0)
        assert compare(gates, answer, qubits, TOLERANCE).verdict == Verdict.EQUAL
        mutant = mutated(answer, seed, qubits)
        assert compare(gates, mutant, qubits, TOLERANCE).verdict == Verdict.DIFFERENT


def test_wide_resynthesized_runs_are_proved():
    runs = [[rz(0.1 * wire + step, wire), h(wire)] for wire in range(40) for step in (0.3,) * 5]
    gates = records(*(gate for run in runs for gate in run), *(cx(a, a + 1) for a in range(39)))
    answer = optimized(gates)
    assert len(answer) < len(gates)
    assert compare(gates, answer, 40, TOLERANCE).verdict == Verdict.EQUAL
    assert compare(gates, mutated(answer, 2, 40), 40, TOLERANCE).verdict == Verdict.DIFFERENT


def test_propagation_agrees_with_the_unitaries():
    for seed in range(60):
        gates = random_gates(seed, 3, 30)
        for answer in (optimized(gates), mutated(gates, seed, 3)):
            collapse = Collapse(3, 100, to_units(TOLERANCE))
            collapse.apply(gates)
            collapse.undo(answer)
            change = largest_change(collapse.rows(), collapse.rest(), 1e-10)
            assert (change < 1e-10) == truly_equal(gates, answer, 3)


def test_a_sign_in_the_clifford_is_a_difference():
    assert compare(records(rz(4, 70)), records(), 71, 0).verdict == Verdict.DIFFERENT
    phase_only = records(x(70), rz(4, 70), x(70), rz(4, 70))
    assert compare(phase_only, records(), 71, 0).verdict == Verdict.EQUAL


@pytest.mark.parametrize("qubits", [2, 100])
def test_a_gate_that_crosses_a_fence_is_never_equal(qubits):
    before = records(rz(1, 0), *barrier(0), x(1))
    crossed, beside = records(*barrier(0), rz(1, 0), x(1)), records(x(1), rz(1, 0), *barrier(0))
    assert compare(before, crossed, qubits, TOLERANCE).verdict != Verdict.EQUAL
    assert compare(before, beside, qubits, TOLERANCE).verdict == Verdict.EQUAL


def test_simulation_matches_the_unitary():
    state = np.random.default_rng(0).normal(size=32).view(complex)
    for seed in range(20):
        gates = random_gates(seed, 4, 40)
        assert np.allclose(evolve(state, gates), unitary(gates, 4) @ state, atol=1e-12)


def rounded(gates, decimals):
    result = gates.copy()
    for place in np.flatnonzero(gates["kind"] == Kind.RZ):
        result["arg"][place] = (
            to_units(round(to_radians(int(gates["arg"][place])), decimals)) % TURN
        )
    return result


@pytest.mark.parametrize("decimals", [6, 10])
@pytest.mark.parametrize("known_to_round", [False, True])
def test_rounded_angles_are_recovered_exactly(decimals, known_to_round):
    for seed in range(40):
        gates = random_gates(seed, 4, 80)
        answer = rounded(optimized(gates, tolerance=0), decimals)
        outcome, accepted, _ = judge(
            gates, answer, 4, verify="auto", tolerance=1e-14, rounded=known_to_round
        )
        assert outcome == "proved"
        assert truly_equal(gates, accepted, 4)


@pytest.mark.parametrize("verify", ["auto", "strict", "off"])
def test_recovery_does_not_excuse_a_wrong_answer(verify):
    for seed in range(0, 80, 4):
        gates = random_gates(seed, 4, 80)
        answer = rounded(mutated(gates, seed, 4), 6)
        judgement = judge(gates, answer, 4, verify=verify, tolerance=TOLERANCE, rounded=True)
        assert judgement[:2] == ("wrong", None)


@pytest.mark.parametrize(
    ("verify", "outcome"), [("auto", "undecided"), ("strict", "declined"), ("off", "unchecked")]
)
def test_only_strict_declines_what_cannot_be_decided(monkeypatch, verify, outcome):
    monkeypatch.setattr(equivalence, "WIDEST_COLLAPSE", 2)
    gates = random_gates(0, 4, 80)
    judgement = judge(gates, optimized(gates), 4, verify=verify, tolerance=TOLERANCE, rounded=False)
    assert (judgement.outcome, judgement.gates is None) == (outcome, verify == "strict")
