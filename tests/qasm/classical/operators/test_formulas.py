"""Formulas and durations do not grow in loops, and whatever is written can be read back."""

import math
import re

import openqasm3
import pytest
from qasm_support import HEADER

import popqc


def written(body):
    text = popqc.dumps(popqc.loads(f"{HEADER[3]}qubit[2] q; {body}"))
    openqasm3.parse(text)
    assert sorted(popqc.dumps(popqc.loads(text)).split("\n")) == sorted(text.split("\n"))
    return text


def test_a_ramp_has_multiples_of_its_input():
    body = (
        "input float a; float w = 0.0; for int i in [1:300] { w += a; rx(w) q[0]; cx q[0], q[1]; }"
    )
    angles = re.findall(r"rx\((.*)\)", written(body))
    assert angles == ["a", *(f"{n}*a" for n in range(2, 301))]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("duration d = 0ns; for int i in [1:300] { d += 10ns; } delay[d] q;", "delay[3000ns]"),
        ("duration d = 1us; for int i in [1:300] { d -= 0.1ns; } delay[d] q;", "delay[970ns]"),
        (
            "stretch g; duration d; for int i in [1:300] { d += g + 1dt; } delay[d] q;",
            "delay[300 * g + 300dt]",
        ),
        ("duration d = 1us; while (d > 0.5us) d -= 0.2us; delay[d] q;", "delay[400ns]"),
        ("rz(200ns/1us) q[0];", "rz(0.2)"),
        ("rz(200ns/100dt) q[0];", "_angle1 = 200ns / 100dt;"),
        ("input angle[4] a; angle[4] w; for int i in [1:300] w -= a; rz(w) q;", "rz(-(300*a))"),
        ("input float a; float w = a + 0.5; w -= a; rz(w) q;", "rz(0.5)"),
        ("input angle[3] a; angle w = a; rz(w / 2) q;", "rz(angle[64](a)/2)"),
        ("input angle[3] a; angle[8] k = pi/64; rz(a + k) q;", "rz(angle[8](a)+0.049"),
        ("input float a; angle[3] k = pi/4; rz(a + k) q;", "_angle1 = a + angle[3]("),
        ("input float a; const angle[3] k = 0; gate g(u) b { rz(u + k) b; } g(a) q;", "rz(a+0.0)"),
    ],
)
def test_what_a_formula_comes_to(body, expected):
    assert expected in written(body)


def test_a_formula_that_doubles_is_left_to_the_machine():
    text = written("input float a; float w = a; for int i in [1:30] { w = w*(1-w); } rz(w) q[0];")
    assert len(text) < 4000
    expected = 0.3
    for _ in range(30):
        expected *= 1 - expected
    [gate] = popqc.loads(text.replace("input float a;", "float a = 0.3;"))
    assert gate.params == pytest.approx((expected,))


@pytest.mark.parametrize("step", ["w = sin(w)", "w += cos(i * a)", "w = 0.9 * w + a", "w = -w / 3"])
def test_a_long_iteration_keeps_its_value(step):
    loop = f"float w = a; for int i in [1:200] {{ {step}; }}"
    text = written(f"input float a; {loop}").replace("input float a;", "float a = 0.3;")
    outputs = popqc.dumps(popqc.loads(text)), written(f"float a = 0.3; {loop}")
    found, expected = (float(re.search(r"float w = \(?([^);]*)", out)[1]) for out in outputs)
    assert math.isclose(found, expected, rel_tol=1e-9)


def test_the_parity_of_many_bits_gets_no_brackets():
    parity = " ^ ".join(f"c[{n}]" for n in range(150))
    assert f"if ({parity})" in written(f"bit[150] c; if ({parity}) x q[0];")


def test_a_duration_is_no_angle():
    with pytest.raises(popqc.QasmError, match="the duration 10ns is no angle"):
        written("rz(10ns) q;")


def test_a_gates_parameter_does_not_capture_an_input():
    with pytest.raises(popqc.QasmError, match="'a' is not defined"):
        written("input float a; const float k = a; gate g(a) b { rz(k) b; } g(1) q;")


@pytest.mark.parametrize(
    ("body", "angle"),
    [
        ("angle w = a; w += a; w /= 2; rx(w) q[0]; rx(-a) q[0];", "-a+angle[64](2*a)/2"),
        ("angle w = -a; rx(w/2) q[0]; rx(a/2) q[0];", "a/2+angle[64](-a)/2"),
        ("angle w = a; rx(w/2) q[0]; rx(a/2) q[0];", "a"),
    ],
)
def test_an_angle_wraps_in_a_variable_before_it_is_divided(body, angle):
    result = popqc.optimize(popqc.loads(written(f"input angle a; {body}")))
    assert re.findall(r"rx\((.*)\)", popqc.dumps(result.circuit)) == [angle]
