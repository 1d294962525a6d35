"""ctrl, negctrl, inv and pow against matrices, global phase included."""

import random

import numpy as np
import pytest
from qasm_support import (
    BUILT_IN_GATES,
    assert_close,
    in_qiskit,
    matrix,
    optimized,
    program,
    statements,
)
from qiskit.quantum_info import Operator
from reference import FLIP, HADAMARD

import popqc
from popqc._core import Kind
from popqc.circuit.lowering.program import lower
from popqc.support.angles import to_radians

DEFINITION = "gate mine(t) a,b { ry(t) a; gphase(t/3); cx a,b; inv @ ctrl @ t b,a; }\n"
HEADS = {
    f"{gate.name}({','.join(['0.7', '-4.1', '2.3', '8.0'][: gate.params])})": gate.qubits
    for gate in BUILT_IN_GATES
} | {"gphase(0.9)": 0, "U(1.0,2.0,3.0)": 1, "mine(5.0)": 2}


def apply(head, qubits, states):
    operands = ",".join(f"q[{qubit}]" for qubit in range(qubits))
    text = program(f"{DEFINITION}{head} {operands};", 3, qubits)
    lowered = lower(popqc.loads(text)._program)[0]
    states, rows = states * np.exp(1j * to_radians(lowered.phase)), np.arange(2**qubits)
    for kind, wire, arg in lowered.gates.tolist():
        if kind == Kind.CX:
            states = states[rows ^ (rows >> arg & 1) << wire]
        elif kind == Kind.RZ:
            states[rows >> wire & 1 == 1] *= np.exp(1j * to_radians(arg))
        else:
            halves = states.reshape(-1, 2, states.shape[1] << wire)
            states = ((HADAMARD if kind == Kind.H else FLIP) @ halves).reshape(states.shape)
    return states


def matrix_of(head, qubits):
    return apply(head, qubits, np.eye(2**qubits))


def controlled(gate, count, on, states):
    """The controls are the lowest bits."""
    expected = states.astype(complex)
    rows = slice((2**count - 1) * on, None, 2**count)
    expected[rows] = gate @ states[rows]
    return expected


def assert_controls(head, count):
    plain, qubits = matrix_of(head, HEADS[head]), HEADS[head] + count
    states = np.random.default_rng(count).normal(size=(2**qubits, 2))
    for word, on in (("ctrl", 1), ("negctrl", 0)):
        actual = apply(f"{word}({count}) @ {head}", qubits, states)
        assert_close(actual, controlled(plain, count, on, states))


@pytest.mark.parametrize("head", HEADS)
def test_powers_and_the_inverse(head):
    plain = matrix_of(head, HEADS[head])
    assert_close(matrix_of(f"inv @ {head}", HEADS[head]), plain.conj().T)
    for exponent in (-3, 0, 1, 6):
        expected = np.linalg.matrix_power(plain, exponent)
        assert_close(matrix_of(f"pow({exponent}) @ {head}", HEADS[head]), expected)


@pytest.mark.parametrize("head", HEADS)
def test_one_and_two_controls(head):
    assert_controls(head, 1)
    assert_controls(head, 2)


@pytest.mark.parametrize("count", range(3, 11))
@pytest.mark.parametrize("head", ["x()", "h()", "rz(0.7)", "gphase(0.9)"])
def test_many_controls(head, count):
    assert_controls(head, count)


@pytest.mark.parametrize("seed", range(25))
def test_stacked_modifiers(seed):
    rng = random.Random(seed)
    head = rng.choice([head for head, qubits in HEADS.items() if qubits <= 2])
    qubits = HEADS[head]
    expected = matrix_of(head, qubits)
    for word in rng.choices(["inv", "pow(2)", "pow(-1)", "ctrl", "negctrl"], k=3):
        head = f"{word} @ {head}"
        if word.endswith("ctrl"):
            qubits += 1
            expected = controlled(expected, 1, word == "ctrl", np.eye(2**qubits))
        else:
            expected = np.linalg.matrix_power(expected, 2 if word == "pow(2)" else -1)
    assert_close(matrix_of(head, qubits), expected)


def test_stacked_controls_cost_no_more_than_counted_ones():
    call = "x " + ",".join(f"q[{qubit}]" for qubit in range(8)) + ";"
    stacked, counted = (program(head + call, 3, 8) for head in ("ctrl @ " * 7, "ctrl(7) @ "))
    assert popqc.loads(stacked) == popqc.loads(counted)


def test_qiskit_reads_modifiers_alike():
    body = "ctrl @ U(1.0,2.0,3.0) q[2],q[0]; negctrl @ inv @ sx q[1],q[2]; pow(3) @ t q[0];"
    assert_close(matrix(optimized(program(body, 3))), matrix(program(body, 3)))


def test_modifiers_on_free_parameters():
    body = "input float w; inv @ u3(w,1.0,2*w) q[0]; ctrl @ ry(w) q[0],q[1]; pow(2) @ rx(w) q[2];"
    written = optimized(program(body, 3))
    assert len(statements(written)) == 3
    bound = in_qiskit(written).assign_parameters([0.4])
    expected = in_qiskit(program(body.replace("pow(2) @ rx(w)", "rx(2*w)"), 3))
    assert Operator(bound).equiv(expected.assign_parameters([0.4]))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("pow(0.5) @ cx q[0],q[1];", "a gate on one qubit"),
        ("ctrl(0) @ x q[0];", "constant whole number"),
        ("ctrl @ x q[0];", "takes 2 qubits"),
        ("ctrl @ x q[0],q[0];", "same qubit twice"),
        ("inv @ reset q[0];", "cannot stand here"),
        ("opaque o a; inv @ o q[0];", "cannot apply to 'o'"),
    ],
)
def test_refused(body, cause):
    with pytest.raises(popqc.QasmError, match=cause):
        popqc.loads(program(body, 3))
