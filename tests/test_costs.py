import numpy as np
import pytest
from reference import (
    assert_same_unitary,
    barrier,
    cx,
    h,
    random_gates,
    records,
    rz,
    x,
)

import popqc
from popqc import Circuit, Gate
from popqc._core import Kind
from popqc.circuit._counting import count_basic
from popqc.circuit.program import Program
from popqc.engine.cost import Cost
from popqc.engine.fingers import Window
from popqc.engine.orders import justified, slide_distance
from popqc.engine.track import Track
from popqc.records import to_units
from popqc.rewrite._native import Rewriter
from popqc.rewrite._passes import Pass


def circuit_of(gates, qubits):
    return Circuit._wrap(Program.bare(gates, qubits))


def depth(gates):
    return count_basic(gates)[3]


def fences_of(gates):
    fences = gates["kind"] >= Kind.CALL
    assert fences[np.flatnonzero(gates["kind"] == Kind.QUBIT) - 1].all()
    return gates[fences].tolist()


@pytest.mark.parametrize(
    ("text", "weights"),
    [("t", (0, 0, 1, 0)), ("mixed", (1, 0, 0, 10)), (" 2.5*cx + depth+cx", (0, 3.5, 0, 1))],
)
def test_costs_are_parsed(text, weights):
    assert Cost.parse(text) == weights


@pytest.mark.parametrize("text", ["", "width", "-1*cx", "cx*2", "0*t", "cx+", "1e3*cx", None])
def test_a_bad_cost_is_refused(text):
    with pytest.raises(popqc.OptionError):
        Cost.parse(text)


@pytest.mark.parametrize("step", [Pass.SCHEDULE, Pass.IDLE_SLOTS])
def test_the_passes_for_depth_keep_the_unitary_and_the_fences(step):
    rewriter = Rewriter(0)
    for seed in range(200):
        qubits = 1 + seed % 5
        gates = random_gates(seed, qubits, 5 + seed % 70, fences=seed % 3 == 0)
        after, phase, _ = rewriter.apply(gates, [step])
        assert_same_unitary(gates, after, qubits, phase)
        assert fences_of(after) == fences_of(gates)
        assert step != Pass.SCHEDULE or seed % 3 == 0 or depth(after) <= depth(gates)


@pytest.mark.parametrize(
    ("step", "gates"),
    [
        (Pass.SCHEDULE, [h(1), x(1), cx(0, 1), cx(0, 2), h(2), x(2)]),
        (Pass.IDLE_SLOTS, [h(1), cx(0, 1), rz(1, 0), h(0)]),
    ],
)
def test_each_pass_for_depth_lowers_it(step, gates):
    assert depth(Rewriter(0).apply(records(*gates), [step])[0]) < depth(records(*gates))


@pytest.mark.parametrize("cost", ["cx", "t", "depth", "mixed", "3*cx+gates", "depth+t"])
@pytest.mark.parametrize("omega", [3, None])
def test_the_cost_never_rises_and_the_result_does_not_depend_on_jobs(cost, omega):
    for seed in range(6):
        gates = random_gates(seed, 4, 300, fences=seed % 2)
        circuit = circuit_of(gates, 4)
        first, second = (popqc.optimize(circuit, cost=cost, omega=omega, jobs=j) for j in (1, 5))
        after = first.circuit._program
        assert_same_unitary(gates, after.gates, 4, after.phase + to_units(first.global_phase))
        assert fences_of(after.gates) == fences_of(gates)
        assert Cost.parse(cost).of(first.report.after) <= Cost.parse(cost).of(first.report.before)
        assert first.circuit == second.circuit


def test_the_mixed_cost_is_shallower_than_the_default():
    circuit = circuit_of(random_gates(2, 8, 3000), 8)
    default, mixed = (popqc.optimize(circuit, cost=c).report.after for c in ("gates", "mixed"))
    assert mixed.depth < 0.95 * default.depth


def with_fewer_cx(window):
    """Trade each cx, s, cx for one CX among more gates."""
    gates, rewritten = list(window), []
    while gates:
        if [gate.name for gate in gates[:3]] == ["cx", "rz", "cx"] and gates[0] == gates[2]:
            control, target = gates[0].qubits
            turn = Gate("h", (target,))
            rewritten += [turn, gates[0], turn, Gate("s", (control,)), Gate("s", (target,))]
            del gates[:3]
        else:
            rewritten.append(gates.pop(0))
    return rewritten


@pytest.mark.parametrize(("cost", "left"), [("gates", 80), ("cx", 40), ("100*cx+depth", 40)])
def test_the_cost_decides_and_a_longer_answer_gets_room(cost, left):
    block = [cx(0, 1), rz(2, 1), cx(0, 1), h(0)]
    gates = records(*block * 40)
    result = popqc.optimize(circuit_of(gates, 2), oracle=with_fewer_cx, cost=cost, omega=5)
    assert (result.report.after.cx, result.report.converged) == (left, True)
    assert result.report.after.gates == len(gates) + 2 * (80 - left)
    assert result.report.answers.wrong == 0


def test_an_oracle_sees_layers_under_a_cost_with_depth():
    layers = records(*(gate(a) for _ in range(20) for gate in (h, x) for a in range(7)))
    depths = []

    def oracle(window):
        depths.append((window.stats().depth, len(window)))
        return window

    popqc.optimize(circuit_of(layers, 7), oracle=oracle, cost="depth", omega=4)
    assert max(depths) == (8, 56)


def test_a_track_of_layers_frees_what_it_no_longer_needs():
    track = Track(records(h(0), h(1), x(0), cx(0, 1)), layered=True)
    assert track.read(Window(1, 2)).tolist() == [x(0), cx(0, 1)]
    track.replace(Window(0, 3), records(x(1)))
    assert track.gates().tolist() == [x(1)]
    assert len(track._units._chunks) == 1


@pytest.mark.parametrize("order", ["left", "right"])
def test_an_order_changes_nothing_but_the_order(order):
    for seed in range(40):
        gates = random_gates(seed, 5, 60, fences=True)
        moved = justified(gates, order)
        assert_same_unitary(gates, moved, 5, 0)
        assert fences_of(moved) == fences_of(gates)


def test_the_orders_push_gates_to_their_side():
    gates = records(h(0), x(0), h(1), h(0), x(0), *barrier(0))
    assert justified(gates, "left").tolist().index(h(1)) == 1
    assert justified(gates, "right").tolist().index(h(1)) == 4


def test_omega_follows_how_far_gates_slide_up_to_what_the_oracle_affords():
    def omega(qubits):
        gates = records(*(gate(a) for _ in range(8) for gate in (h, x) for a in range(qubits)))
        assert slide_distance(gates) == 2 * (qubits - 1)
        report = popqc.optimize(circuit_of(gates, qubits), oracle=list, omega="auto").report
        return report.options["omega"]

    assert [omega(3), omega(151), omega(400)] == [200, 300, 600]
