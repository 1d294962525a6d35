"""The standard gates against Qiskit's matrices, global phase included."""

import itertools
import math
import random

import numpy as np
import pytest
from qasm_support import BUILT_IN_GATES, assert_close, matrix, program
from qiskit import qasm2
from qiskit.circuit.library import CCZGate, IGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator
from reference import unitary

import popqc
from popqc import Circuit, Gate
from popqc.circuit.lowering.program import lower

QISKIT = {name: gate.base_class for name, gate in get_standard_gate_name_mapping().items()}
QISKIT |= {gate.name: gate.constructor for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS}
QISKIT |= {"ccz": CCZGate, "u0": lambda _: IGate()}
every_gate = pytest.mark.parametrize("gate", BUILT_IN_GATES, ids=lambda gate: gate.name)


def angle_sets(gate):
    rng = random.Random(gate.name)
    special = [0, math.pi, -math.pi, math.tau, -math.tau, 3 * math.pi, math.pi / 2, 1e7, -1e22]
    yield from ([rng.choice(special[:7]) for _ in range(gate.params)] for _ in range(8))
    yield from ([rng.uniform(-15, 15) for _ in range(gate.params)] for _ in range(8))
    if gate.params == 1:
        yield from ([angle] for angle in special)


def call(gate, angles):
    operands = ",".join(f"q[{qubit}]" for qubit in range(gate.qubits))
    return f"{gate.name}({','.join(map(repr, angles))}) {operands};"


def lowered_matrix(circuit):
    lowered = lower(circuit._program)[0]
    return unitary(lowered.gates, lowered.qubits, lowered.phase)


@every_gate
def test_lowering_has_the_matrix_of_qiskit(gate):
    for angles in angle_sets(gate):
        expected = Operator(QISKIT[gate.name](*angles)).data
        read = popqc.loads(program(call(gate, angles), qubits=gate.qubits))
        built = Circuit(gate.qubits, [Gate(gate.name, tuple(range(gate.qubits)), tuple(angles))])
        assert_close(lowered_matrix(read), expected)
        assert_close(lowered_matrix(built), expected)


@every_gate
def test_unlowered_gate_is_written_in_version_3_with_its_phase(gate):
    angles = [0.3, -7.1, 2.9, 4.4][: gate.params]
    circuit = popqc.loads(program(call(gate, angles), qubits=gate.qubits))
    assert_close(matrix(popqc.dumps(circuit, qasm=3)), Operator(QISKIT[gate.name](*angles)).data)


@pytest.mark.parametrize("gate", [g for g in BUILT_IN_GATES if not g.params], ids=lambda g: g.name)
def test_a_pair_cancels_only_if_it_is_the_identity(gate):
    first = Gate(gate.name, tuple(range(gate.qubits)))
    for order in itertools.islice(itertools.permutations(first.qubits), 24):
        pair = Circuit(gate.qubits, [first, Gate(gate.name, order)])
        halves = [lowered_matrix(Circuit(gate.qubits, [half])) for half in pair]
        assert_close(lowered_matrix(pair), halves[1] @ halves[0])
    if gate.self_inverse:
        twice = Circuit(gate.qubits, [first, first])
        assert_close(lowered_matrix(twice), np.eye(2**gate.qubits))
        assert len(popqc.optimize(twice).circuit) == 0


def test_a_built_circuit_gives_its_gates_back():
    gates = [Gate("cx", (2, 0)), Gate("u3", (1,), (-0.5, 6.0, 0)), Gate("ccx", (1, 2, 0))]
    circuit = Circuit(3, gates)
    assert len(circuit) == 3
    for given, returned in zip(gates, circuit, strict=True):
        assert returned == (given.name, given.qubits, pytest.approx(given.params))


@pytest.mark.parametrize(
    "gate",
    [
        Gate("H", (0,)),
        Gate("h", (2,)),
        Gate("h", (-1,)),
        Gate("cx", (0, 0)),
        Gate("cx", (0,)),
        Gate("rz", (0,)),
        Gate("rz", (0,), (math.nan,)),
    ],
)
def test_a_wrong_gate_is_refused(gate):
    with pytest.raises(ValueError, match=gate.name):
        Circuit(2, [gate])
