"""What a toolkit's own check accepts going in, it accepts coming out."""

import random

import cirq
import numpy as np
import pennylane as qml
import pytest
from pytket import Circuit, OpType
from pytket.predicates import GateSetPredicate
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator
from vendor_support import MACHINES

import popqc

ANGLES = {"TK1": 3, "TK2": 3, "AAMS": 3, "PhasedX": 2, "FSim": 2, "ZZMax": 0, "Sycamore": 0}
ANGLES |= {"ISWAPMax": 0, "ECR": 0, "SX": 0, "X": 0}
OF_PYTKET = [
    ("TK1", "TK2"),
    ("PhasedX Rz", "TK2"),
    ("PhasedX Rz", "ZZMax"),
    ("PhasedX Rz", "ZZMax ZZPhase"),
    ("TK1", "ZZMax"),
    ("TK1", "ZZPhase"),
    ("PhasedX Rz", "FSim"),
    ("PhasedX Rz", "Sycamore"),
    ("Rx Rz", "ISWAP"),
    ("GPI GPI2", "AAMS"),
    ("Rz SX X", "ECR"),
]


@pytest.mark.parametrize(("narrow", "wide"), OF_PYTKET)
def test_the_gate_sets_of_pytket(narrow, wide):
    names = [*narrow.split(), *wide.split()]
    fits = GateSetPredicate({getattr(OpType, name) for name in names})
    for seed in range(5):
        rng, circuit = random.Random(seed), Circuit(3)
        for name in [*names, *rng.choices(names, k=6 * seed)]:
            angles = [rng.uniform(-1, 1) for _ in range(ANGLES.get(name, 1))]
            circuit.add_gate(
                getattr(OpType, name), angles, rng.sample(range(3), 1 + (name in wide))
            )
        after = popqc.optimize(circuit).circuit
        assert fits.verify(after)
        assert after.n_2qb_gates() <= circuit.n_2qb_gates()
        np.testing.assert_allclose(after.get_unitary(), circuit.get_unitary(), atol=1e-9)


@pytest.mark.parametrize(
    "gateset",
    [
        cirq.SqrtIswapTargetGateset(),
        cirq.SqrtIswapTargetGateset(use_sqrt_iswap_inv=True),
        cirq.CZTargetGateset(),
        cirq.CZTargetGateset(allow_partial_czs=True),
    ],
    ids=["sqrt-iswap", "its inverse", "cz", "partial cz"],
)
def test_the_gate_sets_of_cirq(gateset):
    for seed in range(4):
        circuit = cirq.testing.random_circuit(3, 8, 0.9, random_state=seed)
        circuit.append(cirq.CZ(*sorted(circuit.all_qubits())[:2]) ** 0.3)
        circuit.append(cirq.measure(*sorted(circuit.all_qubits())))
        circuit = cirq.optimize_for_target_gateset(circuit, gateset=gateset)
        result = popqc.optimize(circuit)
        assert gateset.validate(result.circuit)
        assert result.report.after.cx <= result.report.before.cx
        cirq.testing.assert_allclose_up_to_global_phase(
            result.circuit.unitary(), circuit.unitary(), atol=1e-9
        )


@pytest.mark.parametrize("gate", [cirq.FSimGate(0.3, 0.4), cirq.SWAP**0.3, cirq.ISWAP**0.3])
def test_a_two_qubit_gate_stays_one_and_still_cancels_with_its_inverse(gate):
    a, b = cirq.LineQubit.range(2)
    circuit = cirq.Circuit(cirq.H(a), gate(a, b))
    assert popqc.optimize(circuit).circuit == circuit
    assert popqc.optimize(circuit + gate(a, b) ** -1).report.after.cx == 0


@pytest.mark.parametrize("operator", [qml.SISWAP([0, 1]), qml.CRot(0.1, 0.2, 0.3, [0, 1])])
def test_so_does_one_of_pennylane(operator):
    tape = qml.tape.QuantumScript([qml.H(0), qml.H(0), operator])
    [after], _ = popqc.pennylane.transform(tape)
    assert after.operations == [operator]


@pytest.mark.parametrize("basis", MACHINES)
def test_the_vendors_bases_in_qiskit(basis):
    circuit = random_circuit(3, 5, seed=1)
    circuit.rx(Parameter("a"), 0)
    after = popqc.optimize(circuit, basis=basis).circuit
    assert set(after.count_ops()) <= set(basis.split(","))
    assert Operator(after.assign_parameters([0.3])) == Operator(circuit.assign_parameters([0.3]))
    assert popqc.optimize(after, basis=basis).report.warnings == ()


@pytest.mark.parametrize("basis", ["gpi,gpi2,cz", "prx,cz", "rx,rz,xy"])
def test_the_vendors_bases_in_cirq_and_pytket(basis):
    circuit = cirq.testing.random_circuit(3, 8, 0.9, random_state=0)
    after = popqc.optimize(circuit, basis=basis).circuit
    np.testing.assert_allclose(after.unitary(), circuit.unitary(), atol=1e-9)
    circuit = Circuit(3).H(0).CCX(0, 1, 2).Rx(0.3, 1)
    after = popqc.optimize(circuit, basis=basis.replace("2,cz", "2,ms")).circuit
    np.testing.assert_allclose(after.get_unitary(), circuit.get_unitary(), atol=1e-9)


def test_the_phase_of_qiskit_and_pytket_can_be_dropped():
    circuit = QuantumCircuit(1, global_phase=0.5)
    circuit.p(Parameter("a") + 0.2, 0)
    result = popqc.optimize(circuit, basis="nam", drop_phase=True)
    assert (result.circuit.global_phase, result.report.free_phase_dropped) == (0, True)
    assert result.global_phase == pytest.approx(0.6)
    result = popqc.optimize(Circuit(1).H(0).add_phase(0.25), drop_phase=True)
    assert (result.circuit.phase, result.global_phase) == (0, pytest.approx(np.pi / 4))


def test_a_circuit_whose_two_qubit_gates_cancel_stays_in_its_gate_set():
    a, b = cirq.LineQubit.range(2)
    general = cirq.PhasedXZGate(x_exponent=0.3, z_exponent=0.1, axis_phase_exponent=0.2)
    circuit = cirq.Circuit(general(a), [cirq.SQRT_ISWAP(a, b)] * 4, cirq.measure(a, b))
    result = popqc.optimize(circuit)
    assert cirq.SqrtIswapTargetGateset().validate(result.circuit)
    assert (result.report.after.gates, result.report.after.cx) == (2, 0)
