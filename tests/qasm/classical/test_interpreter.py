import re
from pathlib import Path

import numpy as np
import openqasm3
import pytest
from qasm_support import HEADER, matrix
from qiskit.quantum_info import Operator

import popqc
from popqc.qasm.text import source
from popqc.verify.finding import Verdict
from popqc.verify.programs import compare_programs

PROGRAMS = Path(__file__).parents[2] / "programs"
CASES = sorted(path.stem for path in PROGRAMS.glob("*.qasm") if ".plain" not in path.name)


def written(body, **options):
    circuit = popqc.loads(f"{HEADER[3]}qubit[3] q; bit[2] c; {body}")
    text = popqc.dumps(popqc.optimize(circuit, **options).circuit if options else circuit)
    openqasm3.parse(text)
    return " ".join(text.split("bit[2] c;\n", 1)[1].split())


def verdict(first, second):
    return compare_programs(
        popqc.loads(first)._program, popqc.loads(second)._program, 1e-12, 60
    ).verdict


@pytest.mark.parametrize("case", CASES)
def test_a_case_comes_out_as_its_comment_says(case, monkeypatch):
    text = (PROGRAMS / f"{case}.qasm").read_text()
    result = popqc.optimize(popqc.loads(text))
    out, plain = popqc.dumps(result.circuit), PROGRAMS / f"{case}.plain.qasm"
    assert result.report.after.gates <= int(re.search(r"at most (\d+)", text)[1])
    assert verdict(plain.read_text() if plain.exists() else text, out) == Verdict.EQUAL
    monkeypatch.setattr(source, "CHUNK", 3)
    assert popqc.load(PROGRAMS / f"{case}.qasm", jobs=1) == popqc.loads(text)


@pytest.mark.parametrize(
    ("declaration", "value"),
    [
        ("int v = -7 / 2", "(-3)"),
        ("int v = -7 % 4", "(-3)"),
        ("int[4] v = 7 + 2", "(-7)"),
        ("uint[4] v = 0xF + 0b10 + 0o1", "2"),
        ("uint[8] v = ~uint[8](1) >> 1", "127"),
        ("int v = 2 ** 3 ^ 1", "9"),
        ("int v = int(-2.9)", "(-2)"),
        ('int v = int[2](bit[2]("10"))', "(-2)"),
        ('uint v = popcount("1011") + uint[4](rotl("1001", 1))', "6"),
        ("uint[4] v = 0; v[1:2] = 3; v[-1] = 1", "14"),
        ("uint[4] v = 15; v[1:2][0] = 0", "13"),
        ("bool v = 1 < 2 && !(3 == 4)", "true"),
        ("float v = floor(2.5) + mod(7, 4) + 1 / 2.0", "5.5"),
        ("float[32] v = 0.1", "0.10000000149011612"),
        ("angle[2] v = 3 * pi / 2; v += pi", "angle[2](1.5707963267948966)"),
        ("angle[4] v = pi; v /= 4; v <<= 1", "angle[4](1.5707963267948966)"),
        ("float v = real((1 + 2im) * 1im)", "(-2.0)"),
        (
            "array[int, 2, 2] v = {{1, 2}, {3, 4}}; v[0] = v[1]; v[1, 0] = sizeof(v)",
            "{{3, 4}, {2, 4}}",
        ),
    ],
)
def test_a_global_variable_keeps_its_final_value(declaration, value):
    assert written(f"{declaration};").partition(" = ")[2] == f"{value};"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("output int n; int m = 2; n = m + 1;", "output int n; n = 3;"),
        ("x q[2:-1:1]; h q[:1];", "x q[2]; x q[1]; h q[0]; h q[1];"),
        ("let d = c[1] ++ c[0]; d = measure q[0:1];", "c[1] = measure q[0]; c[0] = measure q[1];"),
        (
            "const float w = 0.5; gate g a { for int i in [1:2] rx(i * w) a; } g q[0];",
            "rx(0.5) q[0]; rx(1.0) q[0];",
        ),
        ("int ms = 1; if (c[0]) ms = 2;", "int ms_1; ms_1 = 1; if (c[0]) { ms_1 = 2; }"),
        (
            "extern f(int) -> float; rx(f(2)) q[0];",
            "extern f(int) -> float; float _angle1; _angle1 = f(2); rx(_angle1) q[0];",
        ),
        (
            "input int n; for int i in [1:n] h q[0];",
            "input int n; for int _i1 in [1:n] { h q[0]; }",
        ),
        ("delay[1ns] q[2:1]; barrier q[2:1]; x q[0];", "x q[0];"),
        ("const float w = pi / 4; gphase(w) q; gphase(w) q[0:1];", "gphase(pi/2);"),
        ("@note one\nx q[0];", "@note one x q[0];"),
        ("box [2 * 10ns] { delay[3dt] q[0:1]; }", "box[2 * 10ns] { delay[3dt] q[0],q[1]; }"),
    ],
)
def test_what_is_written(body, expected):
    assert written(body) == expected


@pytest.mark.parametrize("fence", ["if (c[0]) end;", "\n#pragma noise q[0]\n", "box { h q[0]; }"])
def test_no_gate_passes(fence):
    assert written(f"h q[0]; {fence} h q[0];", level=2).count("h q[0];") == 2 + ("box" in fence)


def test_gates_by_a_variable_do_not_merge():
    body = "extern f() -> float; float v = f(); rz(v) q[0]; v = f(); rz(-v) q[0];"
    assert written(body, level=2).count("rz(") == 2


def test_a_verbatim_box_keeps_its_very_gates():
    box = "box { h q[0]; h q[0]; }"
    found = written(f"\n#pragma braket verbatim\n{box} {box}", basis="ibm")
    assert found == f"#pragma braket verbatim {box} box {{ }}"


def test_an_integer_division_in_an_angle_gets_a_warning():
    report = popqc.optimize(popqc.loads(f"{HEADER[3]}qubit q; rz(1/2) q;")).report
    assert (report.after.gates, "1/2 is 0" in report.warnings[0]) == (0, True)


def test_so_does_one_in_a_power():
    result = popqc.optimize(popqc.loads(f"{HEADER[3]}qubit q; pow(1/2) @ x q;"))
    assert "1/2 is 0" in result.report.warnings[0]


@pytest.mark.parametrize(
    "gate", ["x", "z", "h", "id", "sdg", "rz(2*pi)", "ry(4)", "U(1,2,3)", "inv @ t"]
)
@pytest.mark.parametrize("exponent", [0.5, -0.3, 1.25])
def test_a_fractional_power_is_on_the_principal_branch(gate, exponent):
    def unitary(call):
        return matrix(popqc.dumps(popqc.loads(f"{HEADER[3]}qubit[1] q; {call} q[0];")))

    values, vectors = np.linalg.eig(unitary(gate))
    phases = np.where(np.isclose(values, -1), np.pi, np.angle(values))
    expected = vectors @ np.diag(np.exp(1j * exponent * phases)) @ np.linalg.inv(vectors)
    assert Operator(unitary(f"pow({exponent}) @ {gate}")) == Operator(expected)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("while (c[0]) { x q[0]; if (c[1]) break; }", "while (c[0]) { if (c[1]) break; x q[0]; }"),
        ("while (c[0]) { x q[0]; }", "if (c[0]) { x q[0]; }"),
        ("if (c[0]) x q[0]; c[0] = 1;", "c[0] = 1; if (c[0]) x q[0];"),
        ("c[0] = measure q[0]; c[1] = c[0];", "c[1] = c[0]; c[0] = measure q[0];"),
        ("int v = 1;", "int v = 2;"),
        ("int v = 1; bit b;", "bit b; int v = 1;"),
        ("x q[0]; if (c[0]) end;", "if (c[0]) end; x q[0];"),
    ],
)
def test_verify_does_not_call_other_flows_equal(first, second):
    texts = (f"{HEADER[3]}qubit[3] q; bit[2] c; {body}" for body in (first, second))
    assert verdict(*texts) != Verdict.EQUAL


@pytest.mark.parametrize(
    ("body", "column", "cause"),
    [
        ("for int i in [0:3] { x q[i]; }", 22, "the index 3 is out of range"),
        ("const int n = 1; n = 2;", 18, "cannot be assigned to"),
        ("int n = 1 / 0;", 1, "no finite, real value"),
        ("int n = ;", 9, "unexpected ';'"),
        ("int q;", 1, "already declared"),
        ("def f(qubit a) {} f q[0];", 19, "is a subroutine"),
        ("@note\nx q;", 1, "has to stay one"),
        ("defcal x $0 {}", 1, "pulse-level"),
    ],
)
def test_faults_name_their_place(body, column, cause):
    with pytest.raises(popqc.QasmError, match=cause) as caught:
        written(f"\n{body}")
    assert (caught.value.line, caught.value.column) == (4, column)


TABLE = "array[float, 2] a = {0.1, 0.2};"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("input int[32] n; if (int[32](n * 0.5) == 1) x q[0];", "if (int[32](n * 0.5) == 1)"),
        ("input uint[2] n; if (uint[2](n + n) == 0) x q[0];", "if (uint[2](n + n) == 0)"),
        (
            "input int n; def f(int m) -> int { return m * 0.5; } float v = f(n);",
            "_result1 = _m1 * 0.5; v = _result1;",
        ),
        ("input int n; uint[4] w = 9; if ((w << n) == 2) x q[0];", "(uint[4](9) << n) == 2"),
        ("input uint[4] n; uint[4] w = 9; int v = w + n;", "v = 9 + n;"),
        ("input uint n; uint w = 9; int v = w - n;", "v = uint(9) - n;"),
        ("input int n; uint[4] w = 9; int v = w + n;", "v = 9 + n;"),
        ("input int n; uint[4] w = 9; if (w[n]) x q[0];", "if (uint[4](9)[n])"),
        ("input int n; uint[4] w = 9; int v = rotl(w, n);", "rotl(uint[4](9), n)"),
        ("input float a; complex w = (1 - 2im) * a;", "w = (1.0 + -2.0im) * a;"),
        (
            f"{TABLE} rz(a[uint[1](c[0])]) q[0]; rx(a[1]) q[0];",
            f"{TABLE} float _angle1; _angle1 = a[uint[1](c[0])]; rz(_angle1) q[0]; rx(0.2) q[0];",
        ),
        (
            f"input int n; {TABLE} float v = a[n]; a[0] = 3; v = a[n];",
            "_table1 = {3.0, 0.2}; v = a[n]; v = _table1[n]; a[0] = 3.0; a[1] = 0.2;",
        ),
        ("input float a; angle b = a; if (b > pi) x q[0];", "b = a; if (b > 3.14"),
        ("input angle a; angle[2] b = a; rz(b) q[0];", "angle[2] b; b = a; rz(b) q[0];"),
        ("input angle[8] a; def f(angle w) { gphase(w); } f(2 * a);", "gphase(2*a);"),
        (
            "def m(qubit a, bit f) -> bit { if (f) x a; return measure a; }"
            "box { bit b = 1; b = m(q[0], b); }",
            "_b1 = 1; _f1 = _b1;",
        ),
        (
            "int n = 1; if (c[0]) end; n = 2; if (c[1]) end; x q[n];",
            "int n = 1; if (c[0]) { end; } if (c[1]) { n = 2; end; } x q[2]; n = 2;",
        ),
        ("int k; if (c[0]) end; k = 0;", "int k; if (c[0]) { end; } k = 0;"),
        ("int k = 1; if (c[0]) end; k = int(c[1]);", "int k = 1; if (c[0]) { end; } k ="),
        ("def stop(bit b) { if (b) end; } while (true) stop(c[0]);", "while (true) {"),
        (f"def f(qubit a) -> int {{ h a; return 0; }}{TABLE} a[f(q[0])] += 1;", "}; h q[0];$"),
        ("input angle a; float f = float(a); crx(f + f) q[0], q[1];", "f = float(a); crx(f+f)"),
        ("input angle a; angle[2] v = a; ctrl(2) @ p(v) q[0], q[1], q[2];", "angle[64](v)/4"),
        ("array[int, 2, 3] a; a[0, 0] = int(c[0]); array[int, 2] b = a[0:1, -1];", "a[0:1, 2];"),
        (f"extern g() -> int; {TABLE} array[float, 2, 2] m; m[g()] = a;", "m[g()] = a;$"),
        (
            "extern g() -> int; def f() -> int { gphase(g()); return 1; } int r = g() + f();",
            "_operand1 = g(); _angle1 = g();",
        ),
        ("array[duration, 2] d; d[0] += 1ns; delay[d[0]] q[0];", "d[0] += 1ns; delay[d[0]] q[0];"),
        ("input duration d; stretch g = 2 * d;", "stretch g = 2 * d;"),
        ("ctrl @ pow(0.5) @ gphase(-pi) q[0];", "p(pi/2) q[0];"),
    ],
)
def test_types_and_values_survive_beside_what_is_not_known(body, expected):
    assert expected in written(body) + "$"
    text = f"{HEADER[3]}qubit[3] q; bit[2] c; {body}"
    assert verdict(text, popqc.dumps(popqc.loads(text))) == Verdict.EQUAL


def test_local_variables_get_distinct_names():
    calls = "def f(int a) { if (a) gphase(1); } def g(int a1) { if (a1) gphase(1); }"
    text = written(f"input int n; {calls} box {{ g(n); {'f(n);' * 11} }}")
    declared = re.findall(r"int (_\w+);", text)
    assert len(set(declared)) == len(declared) == 12


@pytest.mark.parametrize(
    ("body", "counter"),
    [
        ("for int _v in [0:n] x q[0];", "_v"),
        ("input float _v; float w = _v; for int _v in [0:n] rz(w) q[0];", "__v1"),
        ("def f(int m) { for int _v in [0:m] gphase(1); } f(n);", "__v1"),
        ("for int _v1 in [0:n] { int v = n; if (v < _v1) x q[0]; }", "_v1"),
    ],
)
def test_the_variable_of_a_loop_hides_no_other(body, counter):
    text = written(f"input int n; {body}")
    assert f"for int {counter} in" in text
    assert f"int {counter};" not in text


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("input int n; box { int k = n; } int _k1;", "needs the name '_k1'"),
        ("input int n; box { int k = n; } qubit _k1;", "needs the name '_k1'"),
        ("gate g(w) a { for float u in {w, -w} { x a; } }", "must come to calls alone"),
        ("def f(qubit a) { return measure a; } qubit q; f(q);", "has no type for one"),
        ("input int n; bit[3] c; bit b = c[0:n][-1];", "'n' has to be known"),
        ("extern t(int) -> int;", "an extern cannot be called 't'"),
        ("bit c; duration d = 1ns; if (c) d = 2ns; stretch g = d;", "cannot depend on 'd'"),
    ],
)
def test_what_the_output_could_not_say_is_refused(body, cause):
    with pytest.raises(popqc.QasmError, match=cause):
        popqc.loads(f"OPENQASM 3; {body}")


def test_a_fractional_power_does_not_use_the_programs_own_gates():
    own = "gate u3(a, b, c) r { } gate z r { U(0, 0, pi) r; }"
    circuit = popqc.loads(f"OPENQASM 3; {own} qubit[2] q; ctrl @ pow(0.5) @ z q[0], q[1];")
    np.testing.assert_allclose(matrix(popqc.dumps(circuit)), np.diag([1, 1, 1, 1j]), atol=1e-12)


@pytest.mark.parametrize("argument", ["list", "list[0:1]"])
@pytest.mark.parametrize(
    "write",
    ["a[0] = 1;", "a[1] += 1;", "a[0] = measure q[0];", "if (c[0]) a[0][1] = 1;", "set(a);"],
)
def test_a_readonly_array_cannot_be_written(write, argument):
    own = "def set(mutable array[int[8], 2] b) { b[0] = 7; }"
    own += f"def f(readonly array[int[8], 2] a) {{ {write} }}"
    with pytest.raises(popqc.QasmError, match="'a' is a readonly array"):
        written(f"{own} array[int[8], 2] list = {{1, 2}}; f({argument});")


def test_a_readonly_array_can_be_read_and_hidden():
    body = "int n = a[1]; { int a = 5; a += 1; n += a; } return n;"
    own = f"def f(readonly array[int, 2] a) -> int {{ {body} }}"
    text = written(f"{own} array[int, 2] list = {{1, 2}}; list[0] = f(list);")
    assert text == "array[int, 2] list = {8, 2};"


def test_an_array_that_changes_between_lookups_is_not_written_out_each_time():
    body = "array[float, 1000] a; for int i in [0:999] { a[i] = i; rx(a[k]) q; }"
    text = popqc.dumps(popqc.loads(f"{HEADER[3]}input int k; qubit q; {body}"))
    assert len(text) < 300_000
    assert re.search(r"a\[999] = 999.0;\n(\w+) = a\[k];\nrx\(\1\) q;\n$", text)
