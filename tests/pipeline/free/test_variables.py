"""Gates whose angles are not free parameters, or cannot be halved as they are."""

import re

import pytest
from qasm_support import HEADER, assert_close, in_qiskit, matrix, optimize, statements

import popqc
from popqc.circuit.bases import parse_basis
from popqc.verify.finding import Verdict
from popqc.verify.programs import compare_programs

GATES = "h q[0]; crz(ANGLE) q[0], q[1]; cp(ANGLE) q[1], q[0]; ry(ANGLE) q[0]; U(1,ANGLE,2) q[1];"
BASES = ["nam", "u3", "ibm-cz", "ionq", "quantinuum", "rigetti", "gpi,gpi2,ms", "prx,cz"]


def bound(text, value):
    """Put the value in the place of every variable that holds an angle."""
    lines = (line for line in text.splitlines() if not re.match(r"input|float|_angle", line))
    return re.sub(r"_angle\d+", f"({value})", "\n".join(lines))


@pytest.mark.parametrize("basis", BASES)
def test_an_angle_of_an_integer_input_gets_into_the_basis(basis):
    text = f"{HEADER[3]}input int n; qubit[2] q; {GATES.replace('ANGLE', 'n*pi/4')}"
    result = optimize(text, basis=basis)
    assert {gate.name for gate in result.circuit if gate.qubits} <= parse_basis(basis).gates
    for value in ("0.7", "-8.1"):
        expected = matrix(f"{HEADER[3]}qubit[2] q; {GATES.replace('ANGLE', value)}")
        assert_close(matrix(bound(popqc.dumps(result.circuit), value)), expected)


@pytest.mark.parametrize("basis", BASES)
def test_so_does_one_in_a_loop(basis):
    body = "float w = 0.1; while (c) { w *= 2; crz(w) q[0], q[1]; c = measure q[1]; }"
    result = optimize(f"{HEADER[3]}qubit[2] q; bit c; c = measure q[0]; {body}", basis=basis)
    names = {gate.name for gate in result.circuit if gate.qubits}
    assert names - {"measure"} <= parse_basis(basis).gates


def test_rotations_by_a_variable_do_not_merge_across_its_change():
    body = "input float a; qubit q; bit c; c = measure q; float w = 0.1; if (c) w = 0.2;"
    lines = statements(
        popqc.dumps(optimize(f"{HEADER[3]}{body} p(w) q; w *= a; p(w) q;", basis="nam").circuit)
    )
    assert lines[-3:] == ["rz(w) q;", "w *= a;", "rz(w) q;"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("crz(w) q[0], q[1];", "rz(angle[64](w)/2) q[1];"),
        ("crz(w/2) q[0], q[1];", "rz(angle[64](w/2)/2) q[1];"),
        ("rz(w) q[0]; rz(0.3) q[0];", "rz(w) q[0];"),
        (
            "angle[5] k = pi/16; crz(w + k) q[0], q[1];",
            "rz(angle[64](angle[5](w)+0.19634954084936207)/2) q[1];",
        ),
        ("rx(w) q[0];", "rz(w) q[0];"),
    ],
)
def test_a_narrow_angle_is_widened_before_any_arithmetic(body, expected):
    result = optimize(f"{HEADER[3]}input angle[3] w; qubit[2] q; {body}", basis="nam")
    assert expected in statements(popqc.dumps(result.circuit))


def test_only_a_translation_adds_a_cast_and_it_warns():
    text = f"{HEADER[3]}input angle[20] w; qubit[2] q; rz(w) q[0]; rz(0.5) q[0]; crz(w) q[0], q[1];"
    result = optimize(text)
    assert (in_qiskit(popqc.dumps(result.circuit)).num_parameters, result.report.warnings) == (
        1,
        (),
    )
    assert "Qiskit does not read casts" in optimize(text, basis="ibm").report.warnings[0]


LOOP = "qubit[2] q; bit c; for int i in [0:3] { GATE; c = measure q[0]; if (c) break; }"


def test_constants_merge_into_a_rotation_within_a_loop():
    result = optimize(HEADER[3] + LOOP.replace("GATE", "rx(i*0.1) q[0]"), basis="ibm")
    assert result.report.after.gates == 5


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize(
    "body",
    [
        "input int n; qubit[2] q; crz(n*pi/4) q[0], q[1]; ry(n*pi/2) q[0];",
        LOOP.replace("GATE", "h q[0]; crx(i*0.1) q[0], q[1]; t q[1]"),
    ],
)
def test_the_translation_can_be_verified(body, basis):
    circuit = popqc.loads(HEADER[3] + body)
    after = popqc.loads(popqc.dumps(popqc.optimize(circuit, basis=basis).circuit))
    assert compare_programs(circuit._program, after._program, 1e-12, 10).verdict == Verdict.EQUAL


def test_a_rotation_that_has_passed_a_change_of_its_variable_is_not_verified():
    start = f"{HEADER[3]}qubit[2] q; bit c; c = measure q[1]; float w = 0.1; if (c) w = 0.2;"
    bodies = ("rz(w) q[0]; w *= 2;", "w *= 2; rz(w) q[0];")
    first, second = (popqc.loads(start + body)._program for body in bodies)
    assert compare_programs(first, second, 1e-12, 10).verdict == Verdict.UNDECIDED
