"""What stays outside a basis, or out of the counts, is named in a warning. Nothing else is."""

import math

import cirq
import pennylane as qml
import pytest
import pytket
from pytket.circuit import CircBox
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate, Parameter
from qiskit.circuit import library as lib
from qiskit.quantum_info import Clifford
from qiskit_support import alone

import popqc

OUTSIDE = "not translated, and so outside the basis {}: {}"
UNCOUNTED = "counted as one gate each, without any gates or rotations within: {}"
A, B, C = cirq.LineQubit.range(3)


def in_a_loop(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    with circuit.for_loop(range(2)):
        circuit.append(gate, circuit.qubits)
    return circuit


def subcircuit(*operations):
    return cirq.Circuit(cirq.CircuitOperation(cirq.FrozenCircuit(*operations)))


@pytest.mark.parametrize(
    ("circuit", "name"),
    [
        (alone(lib.QFTGate(3)), "qft"),
        (alone(lib.MCXGate(5)), "mcx"),
        (alone(alone(lib.TGate()).to_instruction()), None),
        (alone(lib.Initialize([0.6, 0.8])), "initialize"),
        (alone(Clifford(lib.CZGate())), "clifford"),
        (alone(lib.TGate().control(2, annotated=True)), "annotated"),
        (in_a_loop(lib.QFTGate(3)), "qft"),
        (cirq.Circuit(cirq.qft(A, B, C)), "QuantumFourierTransformGate"),
        (subcircuit(cirq.Y(A), cirq.measure(A)), "CircuitOperation"),
        (subcircuit(cirq.ISWAP(A, B) ** 0.3), "CircuitOperation"),
        (pytket.Circuit(1).add_gate(CircBox(pytket.Circuit(1).T(0)), [0]), "CircBox"),
        (pytket.Circuit(6).add_gate(pytket.OpType.CnX, list(range(6))), "CnX"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unknown_gate_is_named(circuit, name, caplog):
    listed = f"{name or circuit.data[0].name} (1)"
    report = popqc.optimize(circuit, basis="ibm").report
    assert report.warnings == (OUTSIDE.format("ibm", listed), UNCOUNTED.format(listed))
    assert tuple(caplog.messages) == report.warnings
    assert report.before.gates == report.after.gates == 1
    assert popqc.optimize(circuit).report.warnings == (UNCOUNTED.format(listed),)


@pytest.mark.parametrize(
    ("circuit", "name"),
    [
        (alone(lib.TGate(label="mine")), "t"),
        (in_a_loop(lib.TGate(label="mine")), "t"),
        (cirq.Circuit(cirq.T(A).with_tags("mine")), "tagged ZPowGate"),
        (pytket.Circuit(1).T(0, opgroup="mine"), "T in the opgroup 'mine'"),
    ],
    ids=["qiskit", "body", "cirq", "pytket"],
)
def test_a_known_fence_is_counted_and_named_only_outside_the_basis(circuit, name):
    for options in {}, {"basis": "clifford+t"}, {"basis": "ibm", "keep": ["t"]}:
        report = popqc.optimize(circuit, **options).report
        assert (report.warnings, report.before, report.after) == ((), (1, 0, 1, 1), (1, 0, 1, 1))
    warnings = popqc.optimize(circuit, basis="ibm").report.warnings
    assert warnings == (OUTSIDE.format("ibm", f"{name} (1)"),)


@pytest.mark.parametrize(
    ("angle", "fits"), [(math.pi / 2, True), (1, False), (Parameter("a"), False)]
)
def test_the_angle_of_a_fence_must_be_in_the_basis(angle, fits):
    report = popqc.optimize(alone(lib.RXGate(angle, label="mine")), basis="rigetti").report
    assert report.warnings == (() if fits else (OUTSIDE.format("rigetti", "rx (1)"),))


def test_a_kept_gate_is_counted_and_not_named():
    report = popqc.optimize(alone(lib.CSGate()), basis="ibm", keep=["cs"]).report
    assert (report.warnings, report.after) == ((), (1, 1, 3, 1))


def test_directives_are_not_named():
    of_qiskit = QuantumCircuit(1, 1)
    with of_qiskit.while_loop((0, 1)):
        of_qiskit.reset(0)
        of_qiskit.break_loop()
    of_qiskit.delay(4, 0)
    of_qiskit.measure_all()
    of_cirq = cirq.Circuit(cirq.measure(A, key="m"), cirq.reset(A).with_classical_controls("m"))
    of_tket = pytket.Circuit(1, 1).Measure(0, 0).Reset(0, condition=pytket.Bit(0))
    for circuit in of_qiskit, of_cirq, of_tket:
        report = popqc.optimize(circuit, basis="ibm").report
        assert (report.warnings, report.after.gates) == ((), 0)


def test_a_long_list_is_cut():
    circuit = QuantumCircuit(1)
    for number in [*range(25), 24]:
        circuit.append(Gate(f"g{number}", 1, []), [0])
    [warning] = popqc.optimize(circuit).report.warnings
    assert warning.startswith(UNCOUNTED.format("g24 (2), g0 (1)"))
    assert warning.endswith("g18 (1), and 5 more names")


def test_a_pass_warns_only_of_the_basis(caplog):
    tape = qml.tape.QuantumScript([qml.BasisState([1], 0), qml.QFT([0, 1]), qml.Barrier(0)])
    boxed = pytket.Circuit(1).add_gate(CircBox(pytket.Circuit(1).T(0)), [0])
    for run, listed in [
        (lambda **o: popqc.PopqcPass(**o)(alone(lib.QFTGate(2))), "qft (1)"),
        (lambda **o: popqc.cirq.transformer(subcircuit(cirq.Y(A)), **o), "CircuitOperation (1)"),
        (lambda **o: popqc.tket.PopqcPass(**o).apply(boxed), "CircBox (1)"),
        (lambda **o: popqc.pennylane.transform(tape, **o), "BasisState (1), QFT (1)"),
    ]:
        caplog.clear()
        run()
        run(basis="ibm")
        assert caplog.messages == [OUTSIDE.format("ibm", listed)]


def test_what_another_step_translates_is_not_named(caplog):
    nested = subcircuit(cirq.Y(A), subcircuit(cirq.ISWAP(A, B) ** 0.3).all_operations())
    popqc.cirq.transformer(nested, context=cirq.TransformerContext(deep=True), basis="ibm")
    stages = {"init_method": "popqc", "optimization_method": "popqc"}
    transpile(in_a_loop(lib.QFTGate(2)), basis_gates=["u", "cx", "for_loop"], **stages)
    assert caplog.messages == []
