"""The types of operations are the specification's, whether or not the operands are known."""

import random

import pytest
from qasm_support import HEADER

import popqc


def written(body):
    return popqc.dumps(popqc.loads(f"{HEADER[3]}qubit[2] q; bit[2] c; {body}"))


def value_of(body):
    return written(body).partition(" v = ")[2].partition(";")[0]


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("uint[8] a = 200; uint[8] b = 100; int v = a + b;", "300"),
        ("uint[8] a = 200; uint[8] b = 100; uint[8] v = a + b;", "44"),
        ("uint[8] a = 200; uint[8] b = 100; int v = b - a;", "(-100)"),
        ("uint[4] a = 9; int v = a * a / a;", "9"),
        ("uint[8] a = 3; int v = -a;", "(-3)"),
        ("int[8] a = -128; int v = -a;", "128"),
        ("int[8] a = -1; uint[8] b = 1; bool v = a < b;", "true"),
        ("int[8] a = -1; uint[16] b = 0; int v = a ^ b;", "(-1)"),
        ("int[8] a = 100; int v = a << 1;", "200"),
        ("uint[8] a = 200; int v = a << 1;", "144"),
        ("int[64] a = -1; uint[64] b = 1; bool v = a < b;", "false"),
        ("uint a = 1; uint b = 2; bool v = a - b > 0;", "true"),
        ("uint a = 1; uint b = 2; int v = a - b;", "(-1)"),
        ("uint a = 1; int v = (a - 3) / 2;", "(-1)"),
        ("uint[8] a = 200; a += a; int v = a;", "144"),
        ("float[32] a = 0.1; float v = a * 3;", "0.30000001192092896"),
        ("float[32] a = 0.1; float v = a * 3.0;", "0.30000000447034836"),
        ("complex[float[32]] a = 0.1im; float v = imag(a);", "0.10000000149011612"),
        ("int a = 2; bool v = a == true;", "false"),
        ('const bit[2] a = "10"; bool v = a == true;', "true"),
        ('const bit[2] a = "10"; bool v = false != a;', "true"),
        ("float v = 200ns / 1us;", "0.2"),
        ("duration d = 3dt; float v = (d + 1dt) / 8dt;", "0.5"),
        ("bool v = 0.1us + 200ns == 0.3us;", "true"),
    ],
)
def test_a_known_value(body, value):
    assert value_of(body) == value


@pytest.mark.parametrize(
    ("given", "bits"),
    [
        ("angle[3](pi/4)", 0),
        ("angle[3](3*pi/4)", 2),
        ("angle[3](7*pi/4)", 0),
        ("angle[4](3*pi/8)", 1),
        ("pi/4", 0),
        ("3*pi/4", 2),
        ("-pi/4", 0),
        ("float[32](pi/4)", 0),
    ],
)
def test_a_tie_between_two_angles_goes_to_the_even_one(given, bits):
    assert value_of(f"angle[2] a = {given}; int v = uint[2](bit[2](a));") == str(bits)


@pytest.mark.parametrize(
    ("body", "gates"),
    [
        ("uint[8] a = 200; uint[8] b = 100; if (a + b > 255) x q[0];", ["x"]),
        ("angle[3] a = pi/4; angle[2] b = a; rx(b) q[0];", []),
        ('{ bit[2] d = "10"; if (d == true) x q[0]; }', ["x"]),
    ],
)
def test_the_gates_that_are_left(body, gates):
    assert [gate.name for gate in popqc.optimize(popqc.loads(written(body))).circuit] == gates


@pytest.mark.parametrize(
    ("test", "expected"),
    [
        ("c == true", "c != 0"),
        ("true != c", "c == 0"),
        ("c == b", "bool(c) == b"),
        ("b && c == false", "b && (c == 0)"),
    ],
)
def test_a_measured_register_is_true_if_any_bit_is(test, expected):
    assert f"if ({expected})" in written(f"input bool b; if ({test}) x q[0];")


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("n /= k;", "n /= uint(2);"),
        ("n /= 2;", "n /= 2;"),
        ("if (n < k) x q[0];", "if (n < uint(2))"),
        ("if (m < k) x q[0];", "if (m < 2)"),
    ],
)
def test_a_known_operand_keeps_a_type_that_matters(statement, expected):
    assert expected in written(f"output int[64] n; input uint m; const uint k = 2; {statement}")


@pytest.mark.parametrize(
    "expression", ["1.5 & n", "~f", "n << f", "1ns + f", "1ns * 1ns", "f / 1ns", "popcount(f)"]
)
@pytest.mark.parametrize("operands", ["input int n; input float f;", "int n = 1; float f = 1;"])
def test_the_same_operations_are_refused(expression, operands):
    with pytest.raises(popqc.QasmError, match=r"does not apply to|needs bits or whole numbers"):
        written(f"{operands} bool v = bool({expression});")


WHOLES = ["int", "int[4]", "int[64]", "uint", "uint[4]", "uint[8]", "uint[64]"]
FAMILIES = [
    (WHOLES, "+ - * / % & | ^ < ==", ["3", "7", "-2", "13"]),
    ([*WHOLES[:5], "float", "float[32]"], "+ - * / <", ["3", "7", "5"]),
    (["angle[3]", "angle[5]", "angle"], "+ - < ==", ["0.8", "2.4", "5.9"]),
]


def random_expression(rng, symbols, depth):
    if depth == 0:
        return rng.choice("abd")
    left, symbol = random_expression(rng, symbols, depth - 1), rng.choice(symbols[:-2])
    if symbol in "/%" or rng.random() < 0.3:
        return f"({rng.choice(['', '-'])}{left} {rng.choice('*/')} {rng.choice('23')})"
    return f"({left} {symbol} {random_expression(rng, symbols, rng.randrange(depth))})"


@pytest.mark.parametrize("seed", range(150))
def test_an_expression_means_the_same_when_an_operand_gets_known_later(seed):
    """The output is read again, with a value in place of its input."""
    rng = random.Random(seed)
    types, symbols, values = FAMILIES[seed % len(FAMILIES)]
    (of, first), *others = ((rng.choice(types), rng.choice(values)) for _ in range(3))
    is_free = of.startswith(("float", "angle")) and seed % 2 and of != "float[32]"
    known = "".join(f"{t} {name} = {v};" for name, (t, v) in zip("bd", others, strict=True))
    left, right = (random_expression(rng, symbols.split(), depth) for depth in (3, 1))
    results = f"float v = {left}; bool w = {left} {rng.choice('<>')} {right};"
    hidden = f"input {of} a;" if is_free else f"{of} a; if (c[0]) a = {first};"
    later = written(f"{hidden} {known} {results}")
    later = later.replace(f"input {of} a;", f"{of} a = {first};").replace("if (c[0])", "if (true)")
    expected, found = (
        dict(line.removesuffix(";").split(" = ") for line in text.split("\n") if " = " in line)
        for text in (
            written(f"{of} a = {first}; {known} {results}"),
            popqc.dumps(popqc.loads(later)),
        )
    )
    number = float(expected["float v"].strip("()"))
    assert float(found["float v"].strip("()")) == pytest.approx(number, rel=1e-6 if is_free else 0)
    assert found["bool w"] == expected["bool w"]
