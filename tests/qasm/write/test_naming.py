"""No name in the output is reserved, or clashes with another."""

import re

import pytest
from openqasm3.parser import parse, qasm3Lexer
from qasm_support import (
    HEADER,
    dumps,
    matrix,
    program,
    rewritten,
    statements,
)
from qiskit import qasm2
from qiskit.quantum_info import Operator

import popqc

LEXER_WORDS = set(re.findall(r"'#?([a-z]+)'", " ".join(qasm3Lexer.literalNames)))
BUILT_IN = """
    pragma true false dt ns us ms sizeof real imag tau euler arccos arcsin arctan ceiling floor log
    mod popcount rotl rotr
"""
WORDS_OF_2 = {"include", "qreg", "creg", "gate", "if", "measure", "reset", "barrier"}
NEW_WORDS = sorted(LEXER_WORDS.union(BUILT_IN.split()) - WORDS_OF_2)


@pytest.mark.parametrize("declaration", ["qreg {}[1];", "creg {}[1];", "gate {} a {{ }}"])
def test_no_reserved_name_is_declared(declaration):
    assert {"readonly", "mutable", "dim"} < set(NEW_WORDS)
    text = HEADER[2] + "".join(map(declaration.format, NEW_WORDS))
    written = dumps(popqc.loads(text, keep=NEW_WORDS), qasm=3)
    declared = re.findall(r"(?m)^(?:qubit\[1\]|bit\[1\]|gate) (\w+)", written)
    assert declared == [f"{word}_" for word in NEW_WORDS]


@pytest.mark.parametrize("name", ["readonly", "mutable", "sin", "sqrt"])
def test_a_reserved_input_is_read_and_renamed(name):
    written = rewritten(program(f"input float {name}; rz(cos({name})) q[0];", 3))
    assert statements(written) == [f"rz(cos({name}_)) q[0];"]


@pytest.mark.parametrize("unit", ["dt", "µs", "ms"])
def test_an_input_keeps_the_name_of_a_unit_of_time(unit):
    body = f"input float {unit}; rz(2*{unit}) q[0]; delay[2{unit}] q[0];"
    written = rewritten(program(body, 3))
    assert statements(written) == [f"rz(2*{unit}) q[0];", f"delay[2{unit}] q[0];"]
    rotation, delay = parse(written).statements[-2:]
    assert (rotation.arguments[0].rhs.name, delay.duration.value) == (unit, 2)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize(
    ("text", "keep"),
    [
        ("qreg h[1]; qreg cx[1]; qreg h_[1]; U(1,2,3) h[0]; CX h[0],cx[0];", []),
        (HEADER[2] + "qreg input[1]; qreg tau[1]; qreg input_[1]; ch input,tau;", []),
        (HEADER[3] + "qubit Q; qubit _a; qubit θ; qubit opaque_; qubit ln; ccx Q,θ,ln;", []),
        ("qreg q[1]; gate rz(s) a { U(s,0,0) a; } rz(1) q; U(0,0,2) q;", ["rz"]),
        (program("gate p0 a { h a; } gate g(s) a { rz(s) a; p0 a; } g(1) q[0];"), ["g", "p0"]),
        (program("gate a0 a { h a; } gate g a { t a; a0 a; } g q[0];"), ["g", "a0"]),
        (program("gate g(s) a,b { rzz(2*s) a,b; } g(1) q[0],q[1];"), ["g"]),
    ],
)
def test_names_never_clash(text, keep, version):
    result = popqc.optimize(popqc.loads(text, keep=keep), keep=keep, basis="nam")
    written = dumps(result.circuit, qasm=version)
    assert Operator(matrix(written)).equiv(matrix(text))
    assert popqc.loads(written).num_qubits == result.circuit.num_qubits


def test_functions_have_the_names_of_version_3():
    written = rewritten(program("input float w; rz(ln(w)+asin(w)) q[0];", 3))
    assert statements(written) == ["rz(log(w)+arcsin(w)) q[0];"]


def test_a_name_of_the_longer_include_file_leaves_only_the_short_one():
    written = popqc.dumps(popqc.loads(f"{HEADER[3]}qubit[2] u; sx u[0];"), qasm=2)
    assert qasm2.loads(written).count_ops() == {"sx": 1}


def test_a_variable_yields_to_a_gate_of_the_dialect():
    body = "input int i; qubit q; float v = 0.5; if (i) v = 1; sx q; rz(v) q;"
    written = popqc.dumps(popqc.loads(HEADER[3] + body), dialect="braket")
    assert {"input int i;", "float v_;", "v_ = 0.5;", "v q;", "rz(v_) q;"} < {*written.split("\n")}
    assert popqc.loads(written).stats().gates == 2


@pytest.mark.parametrize(
    "declaration",
    ["input int p;", "input float t;", "input bool cx;", "output int h;", "output bit x;"],
)
def test_an_input_or_a_declared_output_keeps_the_name_of_a_standard_gate(declaration):
    gates = "U(1,2,3) q[0]; CX q[0],q[1]; U(3,0,1) q[1]; ccx q[2],q[0],q[1];"
    text = f"OPENQASM 3; {declaration} qubit[3] q; {gates}"
    result = popqc.optimize(popqc.loads(text), basis="nam")
    written = popqc.dumps(result.circuit, dialect="standard")
    assert declaration in written.split("\n")
    assert "include" not in written
    assert popqc.loads(written).stats().cx == result.report.after.cx
    without = (given.replace(declaration, "") for given in (text, written))
    first, second = (matrix(popqc.dumps(popqc.loads(given))) for given in without)
    assert Operator(first) == Operator(second)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("#pragma noise 0.1 x[0] s", "#pragma noise 0.1 x_[0] s_"),
        ("#pragma x reads x, x.y", "#pragma x reads x_, x.y"),
        ('pragma twirl x x[0] "s"', 'pragma twirl x x_[0] "s"'),
        ("@s target x[0]\nreset s;", "@s target x_[0]\nreset s_;"),
        ("delay[durationof({x x[0]; s s;})] s;", "delay[durationof({x x_[0]; s s_;})] s_;"),
    ],
)
def test_a_renamed_register_is_renamed_wherever_it_is_an_operand(line, expected):
    circuit = popqc.loads(f"OPENQASM 3; qubit[1] x; qubit s;\n{line}\n")
    written = popqc.dumps(circuit, dialect="standard")
    assert expected in re.sub(r" *\n\s*", "\n", written)
    assert popqc.loads(written).num_qubits == 2


@pytest.mark.parametrize(
    "declarations",
    [
        ["int n = 3;", "bit d;", "float f = 0.5;", "bit[2] e;", "bool last;"],
        ["output int n;", "output bit d;", "output bool last;"],
        ["input int k;", "input float a;", "input bool b;", "input angle w;"],
        ["int n;", "bit e;", "int m;"],
    ],
)
def test_inputs_and_outputs_keep_their_order(declarations):
    body = "m = int(e); n = m;" * ("int m;" in declarations)
    circuit = popqc.loads(f"{HEADER[3]}qubit q; {' '.join(declarations)} h q; h q; {body}")
    lines = popqc.dumps(popqc.optimize(circuit).circuit).split("\n")
    assert [line for line in lines if line in declarations] == declarations


def test_a_variable_that_popqc_makes_follows_the_programs_own():
    body = "input int n; qubit q; rz(n) q; int first = 1; bit second;"
    declared = re.findall(r"(?m)^(?:int|bit|float) (\w+)", rewritten(HEADER[3] + body))
    assert declared == ["first", "second", "_angle1"]


@pytest.mark.parametrize(("gates", "name"), [("h q[1];", "i"), ("h q[1]; h q[1];", "i_")])
def test_an_input_yields_to_the_gate_that_keeps_a_qubit_of_braket_in_use(gates, name):
    circuit = popqc.loads(f"OPENQASM 3; input float i; qubit[2] q; phaseshift(i) q[0]; {gates}")
    written = popqc.dumps(popqc.optimize(circuit).circuit)
    assert f"input float {name};" in written
    assert popqc.loads(written).num_qubits == 2
