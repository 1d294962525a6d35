"""Gates under conditions go into a named basis, by each toolkit's own matrices."""

import random

import cirq
import pennylane as qml
import pytest
import pytket
import sympy
from pennylane import numpy as traced
from pytket import OpType
from pytket.predicates import GateSetPredicate

import popqc

S = sympy.Symbol("s")
OPTIONS = [{}, {"level": 3}, {"order": "left"}, {"order": "right"}, {"keep_connectivity": True}]


def cirq_branch(circuit, outcomes):
    """Its matrix, if the measurements of each key have these outcomes in turn."""
    taken, left, bits = [], {key: iter(values) for key, values in outcomes.items()}, {}
    for op in cirq.resolve_parameters(circuit, {S: 0.37}).all_operations():
        if cirq.is_measurement(op):
            key = cirq.measurement_key_name(op)
            bits[key] = next(left[key])
            taken.append(cirq.X(*op.qubits) ** 0.123)  # No gate may have passed it.
        elif all(bits[str(key)] for key in cirq.control_keys(op)):
            taken.append(op.without_classical_controls())
    return cirq.Circuit(taken).unitary(qubit_order=sorted(circuit.all_qubits()))


@pytest.mark.parametrize("seed", range(10))
def test_cirq(seed):
    rng, qubits = random.Random(seed), cirq.LineQubit.range(4)
    gates = [cirq.H, cirq.T, cirq.X, cirq.CNOT, cirq.CCZ, cirq.ISWAP**0.3, cirq.Y**S, cirq.CZ**S]
    circuit, keys = cirq.Circuit(), []
    for key in "aba":
        circuit.append(cirq.measure(rng.choice(qubits), key=key))
        keys.append(key)
        for gate in rng.choices(gates, k=8):
            op = gate.on(*rng.sample(qubits, gate.num_qubits()))
            circuit.append(op.with_classical_controls(*rng.sample(keys, rng.randint(0, len(keys)))))
    result = popqc.optimize(circuit, basis="iqm", **OPTIONS[seed % 5])
    found = [op.without_classical_controls() for op in result.circuit.all_operations()]
    machine = cirq.Gateset(cirq.PhasedXPowGate, cirq.CZ, cirq.MeasurementGate, cirq.I)
    assert all(op in machine for op in found if op.qubits)
    assert result.report.warnings == ()
    assert result.report.before.gates == 24
    assert result.report.after.cx == sum(len(op.qubits) == 2 for op in found)
    for a, b in (0, 0), (0, 1), (1, 0), (1, 1):
        outcomes = {"a": [a, 1 - a], "b": [b]}
        first, second = (cirq_branch(c, outcomes) for c in (circuit, result.circuit))
        cirq.testing.assert_allclose_up_to_global_phase(second, first, atol=1e-8)


def test_a_tag_under_a_condition_is_a_fence():
    a = cirq.LineQubit(0)
    tagged = cirq.ClassicallyControlledOperation(cirq.H(a).with_tags("mine"), ["m"])
    between = cirq.H(a).with_classical_controls("m").with_tags("mine")
    circuit = cirq.Circuit(cirq.measure(a, key="m"), tagged, between)
    circuit.append(cirq.ClassicallyControlledOperation(between, ["m"]))
    assert popqc.optimize(circuit, basis="ibm").circuit == circuit


def tket_branch(circuit, value):
    """Its matrix, if the bits have this value."""
    taken = pytket.Circuit(circuit.n_qubits)
    for command in circuit:
        op = command.op
        if op.type != OpType.Conditional:
            taken.add_gate(op, command.qubits)
        elif op.value == sum(
            (value >> b.index[0] & 1) << i for i, b in enumerate(command.args[:2])
        ):
            taken.add_gate(op.op, command.qubits)
    taken.symbol_substitution({S: 0.37})
    return taken.get_unitary()


@pytest.mark.parametrize("seed", range(5))
def test_pytket(seed):
    rng, circuit = random.Random(seed), pytket.Circuit(4, 2)
    gates = [("H", [], 1), ("T", [], 1), ("Ry", [S], 1), ("CRz", [0.3], 2), ("CnX", [], 3)]
    for name, angles, width in rng.choices(gates, k=16):
        bits = {"condition_bits": rng.sample(range(2), 2), "condition_value": rng.randrange(4)}
        qubits = rng.sample(range(4), width)
        circuit.add_gate(getattr(OpType, name), angles, qubits, **rng.choice([bits, {}]))
    after = popqc.optimize(circuit, basis="quantinuum", **OPTIONS[seed]).circuit
    assert GateSetPredicate({OpType.Rz, OpType.PhasedX, OpType.ZZPhase}).verify(after)
    for value in range(4):
        first, second = (tket_branch(c, value) for c in (circuit, after))
        cirq.testing.assert_allclose_up_to_global_phase(second, first, atol=1e-8)


def test_without_a_basis_a_conditioned_gate_stays_and_is_counted():
    circuit = pytket.Circuit(3, 1).CCX(0, 1, 2, condition=pytket.Bit(0))
    result = popqc.optimize(circuit)
    assert (result.circuit, result.report.warnings) == (circuit, ())
    assert result.report.before == result.report.after == (1, 1, 7, 1)


def test_a_conditioned_rotation_is_approximated_or_refused():
    circuit = pytket.Circuit(1, 1).Rz(0.1, 0, condition=pytket.Bit(0))
    with pytest.raises(popqc.OptionError, match="cannot express"):
        popqc.optimize(circuit, basis="clifford+t")
    after = popqc.optimize(circuit, basis="clifford+t", epsilon=1e-3).circuit
    assert {command.op.type for command in after} == {OpType.Conditional}
    assert OpType.Rz not in {command.op.op.type for command in after}


def corrected(angle):
    qml.RY(0.9, 0)
    qml.H(1)
    outcome = qml.measure(0)
    qml.cond(outcome, qml.RY, qml.RX)(angle, 1)
    qml.cond(outcome, qml.T)(1)
    qml.cond(outcome, qml.CRX)(0.4, [1, 2])
    return qml.expval(qml.Y(1) @ qml.Z(2) + qml.X(0))


@pytest.mark.filterwarnings("ignore:Casting complex")
def test_pennylane():
    plain, angle = qml.QNode(corrected, qml.device("default.qubit")), traced.array(0.7)
    shorter = popqc.pennylane.transform(plain, basis="ibm")
    assert shorter(angle) == pytest.approx(plain(angle))
    expected = qml.grad(plain)(angle)
    assert abs(expected) > 0.01
    assert qml.grad(shorter)(angle) == pytest.approx(expected)
    operations = qml.workflow.construct_tape(shorter, level="user")(angle).operations
    names = {op.base.name for op in operations if isinstance(op, qml.ops.Conditional)}
    assert names <= {"RZ", "SX", "PauliX", "CNOT"}
