"""Arguments that stay text."""

import pytest
from qasm_support import (
    program,
    rewritten,
    statements,
)

import popqc
from popqc.verify.finding import Verdict
from popqc.verify.programs import compare_programs


@pytest.mark.parametrize(
    ("given", "written"),
    [
        ("w/2", "w/2"),
        ("0.25*w", "w/4"),
        ("w*-3", "-(3*w)"),
        ("w/-0.5", "-(2*w)"),
        ("1.0*(w+1)", "w+1.0"),
        ("-w/2", "-(w/2)"),
        ("-w*-0.5", "w/2"),
        ("- -w/2", "w/2"),
        ("2*(w/3)", "2*(w/3)"),
        ("w-(w-1)", "w-(w-1.0)"),
        ("(w**2)**3", "(w**2.0)**3.0"),
        ("0*w", "0*w"),
        ("0.3*w", "0.3*w"),
        ("2/w", "2.0/w"),
        ("w*1e300", "w*1.0e+300"),
    ],
)
def test_factors_are_whole_where_they_can_be(given, written):
    once = rewritten(program(f"input float w; rz({given}) q[0];", 3))
    assert statements(once) == [f"rz({written}) q[0];"]
    assert rewritten(once) == once


@pytest.mark.parametrize(
    ("body", "argument", "written"),
    [
        ("t/2", "w", "angle[64](w)/2"),
        ("-0.5*t", "w", "-(angle[64](w)/2)"),
        ("t+0.25", "-w", "angle[64](-w)+0.25"),
        ("t/2", "w/2", "angle[64](w/2)/2"),
        ("t/4", "3*w+v", "angle[64](3*w+v)/4"),
        ("-3*t", "w", "-(3*w)"),
        ("t", "w/2", "w/2"),
        ("t", "-w/2", "(-w)/2"),
        ("t", "w*0.5", "angle[64](w)/2"),
        ("t/2", "sin(w)", "sin(w)/2"),
        ("t/2", "wide", "wide/2"),
        ("t/2", "n", "_angle1/2"),
    ],
)
def test_a_definition_does_not_round_its_argument(body, argument, written):
    inputs = "input angle[3] w; input angle[3] v; input angle wide; input int n;"
    once = rewritten(program(f"{inputs} gate g(t) a {{ rz({body}) a; }} g({argument}) q[0];", 3))
    assert once.endswith(f"rz({written}) q[0];\n")
    assert rewritten(once) == once
    assert ("float _angle1;" in once) == (argument == "n")


@pytest.mark.parametrize("call", ["ctrl(2) @ rz", "ctrl @ crx", "negctrl(2) @ inv @ p"])
@pytest.mark.parametrize("source", ["input angle[3] w;", "angle[3] w; if (c[0]) w = pi/4;"])
def test_a_modifier_does_not_halve_a_narrow_angle(call, source):
    once = rewritten(program(f"{source} {call}(w) q[0],q[1],q[2];", 3))
    assert "angle[64](w)/" in once
    assert "w/" not in once
    assert rewritten(once) == once


@pytest.mark.parametrize("basis", ["auto", "ibm-cz"])
def test_widened_angles_merge_and_are_verified(basis):
    calls = "gate g(t) a { rz(t/2) a; } g(w) q[0]; rz(w) q[0]; rz(w) q[0]; g(w/2) q[0]; t q[0];"
    circuit = popqc.loads(program(f"input angle[3] w; {calls}", 3))
    output = popqc.loads(popqc.dumps(popqc.optimize(circuit, basis=basis).circuit))
    assert output.stats().gates == 1
    assert compare_programs(circuit._program, output._program, 1e-12, 60).verdict == Verdict.EQUAL


def test_a_flat_dialect_refuses_a_cast():
    circuit = popqc.loads(program("input angle[3] w; ctrl(2) @ p(w) q[0],q[1],q[2];", 3))
    with pytest.raises(popqc.OptionError, match="cannot express the cast"):
        popqc.dumps(circuit, dialect="cirq")


def nested_definitions(count, angle):
    links = (f"gate g{n + 1}(t) a {{ g{n}({angle}) a; }}" for n in range(count))
    return f"input float w; gate g0(t) a {{ rz(t) a; }} {' '.join(links)}"


@pytest.mark.parametrize("call", ["g{}(w) q[0];", "box {{ g{}(w) q[0]; }}"])
@pytest.mark.parametrize("angle", ["sin(sin(t))", "1/(1+t)", "t+1+2+3+4"])
@pytest.mark.parametrize("count", [60, 94, 99, 101, 200])
def test_a_deep_angle_is_refused_or_read_back(count, angle, call):
    text = program(nested_definitions(count, angle) + call.format(count), 3)
    try:
        once = popqc.dumps(popqc.loads(text))
    except popqc.QasmError as error:
        once = error
    if isinstance(once, str):
        assert popqc.dumps(popqc.loads(once)) == once
    else:
        assert count > 60
        assert "may be nested at most" in str(once)


def test_a_long_sum_is_written_as_it_was_read():
    angle = "+".join(["w"] * 20_000)
    assert f"rz({angle})" in popqc.dumps(
        popqc.loads(program(f"input float w; rz({angle}) q[0];", 3))
    )
