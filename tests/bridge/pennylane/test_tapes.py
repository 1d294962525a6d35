"""PennyLane's tapes on their way in and out, against its own matrices and gradients."""

import math
import random

import numpy as np
import pennylane as qml
import pytest
from pennylane import numpy as traced
from pennylane.tape import QuantumScript

import popqc
from popqc.bridge.pennylane.gates import TABLE
from popqc.circuit import library
from popqc.circuit.bases import BASES

WIRES = ["b", 3, "a", 0, "aux"]
CLASSES = [key for key in (*TABLE.by_key, *TABLE.bodies) if isinstance(key, type)]


def operators(angle, rng):
    """One of each kind that popqc knows."""

    def on(count):
        return rng.sample(WIRES, count)

    a, b, c = on(3)
    return [
        *(k(*(angle() for _ in range(k.num_params)), wires=on(k.num_wires or 1)) for k in CLASSES),
        *(qml.adjoint(op) for op in (qml.S(a), qml.T(b), qml.SX(c), qml.CRX(angle(), on(2)))),
        *(qml.PauliRot(angle(), word, on(len(word))) for word in ("XYZI", "IY", "I", "ZX", "YY")),
        qml.MultiRZ(angle(), on(3)),
        qml.MultiControlledX(on(4), control_values=[1, 0, 1]),
        qml.MultiControlledX(on(5)),
        qml.ctrl(qml.RY(angle(), a), b, control_values=[0]),
        qml.ctrl(qml.GlobalPhase(angle()), c),
    ]


def numbers(rng):
    return lambda: rng.choice([rng.uniform(-15, 15), rng.randint(-8, 8) * math.pi / 4])


def tensors(rng):
    choices = [traced.array(rng.uniform(-9, 9), requires_grad=True) for _ in range(3)]
    return lambda: rng.choice([*choices, 0.4, traced.array(0.3, requires_grad=False)])


def optimized(tape, **options):
    [after], _ = popqc.pennylane.transform(tape, **options)
    return after


def assert_same(before, after):
    assert after.wires == before.wires
    first, second = (qml.matrix(tape, wire_order=WIRES) for tape in (before, after))
    np.testing.assert_allclose(second, first, atol=1e-9)


@pytest.mark.parametrize("angles", [numbers, tensors])
def test_every_gate_is_lowered_exactly(angles):
    rng, basic = random.Random(0), {"Hadamard", "PauliX", "CNOT", "RZ", "GlobalPhase", "Identity"}
    for operator in operators(angles(rng), rng):
        after = optimized(tape := QuantumScript([operator]), basis="nam")
        assert_same(tape, after)
        assert {op.name for op in after.operations} <= basic


def test_every_gate_can_be_kept():
    rng = random.Random(0)
    tape = QuantumScript(operators(rng.random, rng))
    assert_same(tape, optimized(tape, keep=list(library.NUMBERS)))


@pytest.mark.parametrize("angles", [numbers, tensors])
@pytest.mark.parametrize("basis", ["auto", *sorted(BASES.keys() - {"clifford+t"})])
def test_random_tapes_keep_their_unitary(basis, angles):
    rng = random.Random(basis)
    tape = QuantumScript(rng.choices(operators(angles(rng), rng), k=30))
    assert_same(tape, optimized(tape, basis=basis))


def test_the_order_of_the_wires_and_the_measurements_survive():
    prepared = qml.StatePrep(np.array([0.6, 0.8]), "p")
    gates = [qml.H("idle"), qml.H("idle"), qml.X("b"), qml.H("a"), qml.X("b"), qml.CNOT(["a", "b"])]
    tape = QuantumScript([prepared, *gates], [qml.state()])
    after = optimized(tape)
    assert after.operations == [prepared, qml.Identity(["p", "idle", "b"]), *gates[3::2]]
    first, second = qml.execute([tape, after], qml.device("default.qubit"))
    np.testing.assert_allclose(second, first, atol=1e-12)
    assert optimized(tape.copy(shots=7)).shots.total_shots == 7


class OwnX(qml.X):
    pass


def test_what_is_not_known_is_a_fence():
    outcome = qml.measure(0)
    fences = [
        OwnX(0),
        qml.RX(np.array([0.1, 0.2]), 0),
        qml.QubitUnitary(np.eye(2), 0),
        qml.Snapshot(),
        qml.Barrier(0),
        qml.BitFlip(0.1, 0),
        *outcome.measurements,
        qml.ops.Conditional(outcome, qml.X(0)),
        qml.adjoint(qml.U3(1, 2, 3, 0)),
        qml.QFT([0]),
    ]
    padded = [op for fence in fences for op in (*[qml.H(0)] * 3, fence)]
    after = optimized(QuantumScript(padded)).operations
    assert after[::2] == [qml.H(0)] * len(fences)
    assert all(found is fence for found, fence in zip(after[1::2], fences, strict=True))


@pytest.mark.parametrize(
    "wrap",
    [lambda op: op, qml.adjoint, lambda op: qml.pow(op, 3), lambda op: qml.prod(qml.H(0), op)],
)
def test_no_gate_passes_a_fence_on_its_work_wires(wrap):
    fence = wrap(qml.MultiControlledX([0, 1, 2, 3], work_wires=[4], work_wire_type="zeroed"))
    tape = QuantumScript([qml.X(4), fence, qml.X(4)])
    assert optimized(tape).operations == tape.operations


def test_a_number_that_is_marked_as_trainable_keeps_its_gradient():
    gates = [qml.RX(0.3, 0), qml.RX(0.4, 0), qml.RX(0.0, 0), qml.RY(0.2, 0)]
    tape = QuantumScript(gates, [qml.expval(qml.Z(0))], trainable_params=[2])
    after = optimized(tape)
    assert len(after.operations) == 3

    def gradient(tape):
        shifted, combine = qml.gradients.param_shift(tape)
        return combine(qml.execute(shifted, qml.device("default.qubit")))

    assert gradient(after) == pytest.approx(gradient(tape))


@pytest.mark.parametrize(("marks", "gates"), [(None, 1), ([], 1), ([0, 1], 2)])
def test_marks_on_all_numbers_differ_from_no_marks(marks, gates):
    tape = QuantumScript([qml.RZ(0.3, 0), qml.RZ(0.4, 0)], trainable_params=marks)
    for _ in range(2):  # The first time must not leave marks behind.
        assert len(optimized(tape).operations) == gates
    assert len(tape.operations) == 2


@pytest.mark.filterwarnings("error")
def test_a_gate_with_an_id_is_a_fence():
    with pytest.warns(qml.exceptions.PennyLaneDeprecationWarning):
        named = qml.RZ(0.3, 0, id="mine")
    assert optimized(QuantumScript([named, qml.RZ(0.4, 0)])).operations[0] is named
