"""A long literal is read as the reference parser would read it whole."""

import pytest
from qasm_support import HEADER

import popqc
from popqc.qasm.classical.syntax import parse
from popqc.qasm.text import arrays

ROW = ", ".join(["1", "(-2)", "2.5", "(-1.5e-07)", "pi / 2", "true", "float[32](0.1)", "-3 "] * 60)


def outcome(literal):
    parse.cache_clear()
    try:
        return popqc.dumps(popqc.loads(f"{HEADER[3]}array[float, 2, 480] a = {literal};"))
    except popqc.QasmError as error:
        return str(error)


@pytest.mark.parametrize(
    ("literal", "is_read"),
    [
        ("{{ROW}, {ROW}}", True),
        ("{ {ROW,} ,\n{ROW} }", True),
        ("{{ROW}, {mod(7, 4) + ROW}}", True),
        ("{{ROW} {ROW}}", False),
        ("{{ROW}, {ROW}}, {1}", False),
        ("{{ROW}, {ROW,, 1}}", False),
        ("{{ROW}, {ROW 4}}", False),
        ("{{ROW}, {b = ROW}}", False),
        ("{{ROW}, {ROW}", False),
        ("{{ROW}, {ROW, 1}}", False),
    ],
)
def test_the_outcome_is_the_same(literal, is_read, monkeypatch):
    literal = literal.replace("ROW", ROW)
    found = outcome(literal)
    monkeypatch.setattr(arrays, "_SHORTEST", 1 << 30)
    assert (found, found.startswith("OPENQASM")) == (outcome(literal), is_read)


def test_a_long_literal_is_split():
    head, literal = arrays.split_declaration(f"array[int, 2, 480] a = {{{{{ROW}}}, {{{ROW}}}}};")
    assert (head, [len(row) for row in literal]) == ("array[int, 2, 480] a = ", [480, 480])
