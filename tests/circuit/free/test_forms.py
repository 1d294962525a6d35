from fractions import Fraction

import pytest

from popqc.circuit.free.forms import Form
from popqc.support.angles import to_units

NAMES = {"a", "b", "lambda", "θ"}


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("2*(a-b/4)+a", "3*a-(b/2)"),
        ("-(a)+0.5", "-a+0.5"),
        ("0.3*lambda-θ*1.0e-3", "0.3*lambda-0.001*θ"),
        ("a-a", "0.0"),
        ("sin(a)*2-sin(a)+a*b+(a+1.0)^2.0", "((a+1.0)^2.0)+(a*b)+sin(a)"),
        ("2.0/a", "(2.0/a)"),
    ],
)
def test_like_terms_are_gathered(text, written):
    assert str(Form.parse(text, NAMES)) == written
    assert Form.parse(written, NAMES) == Form.parse(text, NAMES)


def test_a_variable_is_not_a_parameter():
    assert Form.parse("a+v", NAMES) is None


def test_its_value():
    assert Form((("a", Fraction(3, 2)),), to_units(1)).value({"a": 10}) == to_units(1) + 15


def test_a_variable_may_have_the_name_of_a_function():
    assert Form.parse("a+ln", NAMES) is None
    assert str(Form.parse("a+ln(a)", NAMES)) == "a+ln(a)"


@pytest.mark.parametrize("text", ["a+1.0e300", "1.0e200*(1.0e200*a)"])
def test_an_expression_with_huge_numbers_is_an_atom(text):
    assert Form.parse(text, NAMES) == Form.of_atom(f"({text})")
