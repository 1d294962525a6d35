"""OpenQASM 3 against its specification: the type `angle`, and the phase of `U`."""

import re

import numpy as np
import pytest
from qasm3_referee import check_version_3, with_wrapping_inputs
from qasm_support import (
    BUILT_IN_GATES,
    assert_close,
    command,
    dumps,
    in_qiskit,
    matrix,
    optimize,
    program,
    rewritten,
)
from qiskit.quantum_info import Operator

import popqc
from popqc.qasm.read import reader


@pytest.mark.parametrize("expression", ["0.5*w", "w/2.0", "w+1", "-2*w", "w*w", "2/w", "1/2"])
def test_the_referee_refuses_what_is_ill_typed(expression):
    for body in ("input angle w; if (c[0]) rz({}) q;", "gate g(w) a {{ gphase({}); }}"):
        with pytest.raises(AssertionError):
            check_version_3(program(body.format(expression), 3))


def call(head, qubits):
    return f"{head} {','.join(f'q[{qubit}]' for qubit in range(qubits))};"


def test_the_definitions_of_standard_gates_are_well_typed_and_divide_no_parameter():
    calls = (call(f"{g.name}({','.join('1' * g.params)})", g.qubits) for g in BUILT_IN_GATES)
    written = rewritten(program("".join(calls), qubits=5), qasm=3)
    assert re.findall(r"gate (\w+)\(", written) == ["u0", "cu3", "rxx", "rzz", "r", "ryy", "rzx"]
    assert not re.search(r"p\d/", written)


def as_popqc_reads(text):
    return Operator(matrix(popqc.dumps(popqc.loads(text), qasm=2)))


@pytest.mark.parametrize(
    ("head", "qubits"),
    [
        ("inv @ rz({w})", 1),
        ("pow(-3) @ rx({w})", 1),
        ("inv @ u2({w},{v})", 1),
        ("inv @ cu({w},{v},{w},{v})", 2),
        ("ctrl @ U({w},{v},1.0)", 2),
        ("ctrl @ rzz({w})", 3),
        ("ctrl(2) @ inv @ ry({w})", 3),
        ("ctrl @ cu3({w},{v},{w})", 3),
        ("negctrl(3) @ inv @ p({w})", 4),
        ("ctrl @ mine({w})", 2),
    ],
)
def test_what_is_derived_from_angles_is_well_typed_and_survives_wrapping(head, qubits):
    definition = "gate mine(t) a { ry(t/2) a; gphase(-t/2); }"
    free = f"input angle v; input angle w; {definition}{call(head.format(v='v', w='w'), qubits)}"
    written = rewritten(program(free, 3, qubits))
    bound = program(definition + call(head.format(v=4.4, w=5.3), qubits), 3, qubits)
    expected, circuit = as_popqc_reads(bound), in_qiskit(written)
    values = {p: {"v": 4.4, "w": 5.3}[p.name] for p in circuit.parameters}
    assert expected.equiv(Operator(circuit.assign_parameters(values)))
    assert expected.equiv(as_popqc_reads(with_wrapping_inputs(written, v=4.4, w=5.3)))


def test_a_kept_definition_is_well_typed():
    body = "gate g(t) a,b,c { ctrl(2) @ rx(t) a,b,c; inv @ rz(t/2) a; } g(0.7) q[0],q[1],q[2];"
    written = dumps(popqc.loads(program(body, 3), keep=["g"]))
    assert_close(matrix(written), matrix(rewritten(program(body, 3))))
    assert as_popqc_reads(written).equiv(matrix(written))


def test_the_other_phase_of_u_is_only_global_in_the_output():
    body = "gate g(t) a { U(t,1,2) a; } g(3) q[0]; ctrl @ U(1,2,3) q[0],q[1]; U(2,0,1) q[1];"
    written = dumps(popqc.loads(program(body, 3), keep=["g"]))
    as_specified = written.replace("U(", "specified(").replace(
        '.inc";', '.inc"; gate specified(a,b,c) d { U(a,b,c) d; gphase(a/2); }'
    )
    assert_close(matrix(as_specified), np.exp(1j * (3 + 2) / 2) * matrix(written))


DEFINITIONS = """
    input angle w;
    gate plain(t) a { h a; U(t,0,1) a; }
    gate inner(t) a,b { ctrl @ plain(2*t) a,b; }
"""


@pytest.mark.parametrize(
    ("statement", "warnings"),
    [
        ("ctrl @ U(1,2,3) q[0],q[1]; ctrl @ U(2,0,0) q[1],q[2];", 1),
        ("negctrl @ U(2*pi,0,0) q[0],q[1];", 1),
        ("ctrl(2) @ inv @ pow(3) @ U(1,2,3) q[0],q[1],q[2];", 1),
        ("inv @ ctrl @ pow(-1) @ negctrl @ plain(1) q[0],q[1],q[2];", 1),
        ("inner(pi) q[0],q[1];", 1),
        ("if (c[0]) inner(1) q[0],q[1];", 1),
        ("inner(w) q[0],q[1];", 1),
        ("ctrl @ U(1,w,0) q[0],q[1];", 1),
        ("gate kept(t) a,b { inner(t) a,b; }", 1),
        ("gate kept(t) a,b { ctrl @ U(0,0,t) a,b; }", 0),
        ("U(1,2,3) q[0]; inv @ pow(2) @ plain(1) q[0];", 0),
        ("ctrl @ U(0,1,2) q[0],q[1]; ctrl @ U(-4*pi,w,0) q[0],q[1];", 0),
        ("inner(2*pi) q[0],q[1]; ctrl @ inner(0) q[0],q[1],q[2];", 0),
        ("ctrl @ pow(0) @ U(1,2,3) q[0],q[1];", 0),
        ("ctrl @ u3(1,2,3) q[0],q[1]; ctrl @ u(1,2,3) q[0],q[1]; cu(1,2,3,4) q[0],q[1];", 0),
    ],
)
def test_a_control_on_u_warns_once_if_the_phase_shows(statement, warnings, caplog):
    keep = re.findall("kept", statement)
    result = optimize(program(DEFINITIONS + statement, 3), keep=keep)
    assert ["e^(iθ/2)" in warning for warning in result.report.warnings] == [True] * warnings
    assert tuple(caplog.messages) == result.report.warnings
    assert popqc.optimize(result.circuit).report.warnings == ()


def test_a_piece_passes_on_the_warning(monkeypatch):
    monkeypatch.setattr(reader, "SMALLEST_PIECE", 30)
    for before in range(100, 110):
        text = program(DEFINITIONS + "h q[0];" * before + "inner(1) q[0],q[1]; x q;", 3)
        assert len(popqc.loads(text, jobs=4)._program.notes.warnings) == 1


def test_the_command_shows_the_warning_once():
    done = command("run", "-", stdin=program("ctrl @ U(1,2,3) q[0],q[1];" * 2, 3))
    assert (done.returncode, done.stderr.count("e^(iθ/2)")) == (0, 1)
