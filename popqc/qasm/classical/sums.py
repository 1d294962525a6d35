"""Sums of free parameters and of durations, held as terms so that a loop can add to them.

A term is an atom with its factor. An atom is a name, a unit of time, or the text of an expression
that is not linear.
"""

from fractions import Fraction
from typing import TypeAlias

from popqc.circuit.free.forms import Form, number_text

Terms: TypeAlias = tuple[tuple[str, Fraction], ...]
"""No factor is zero, and no atom comes twice."""

_ONE = "1"
_TIME_UNITS = ("1ns", "1dt")
_NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9}
_LARGEST_WHOLE_FACTOR = 1 << 20
"""`Form` writes a larger one as a float."""
_MOST_EXACT_BITS = 128
"""A longer fraction is rounded to a float, so that a loop cannot make it grow."""


def atom(text: str) -> Terms:
    return ((text, Fraction(1)),)


def number(value: float) -> Terms:
    return scaled(atom(_ONE), Fraction(value))


def duration(amount: float, unit: str) -> Terms:
    """The amount counts as the decimal that it was written as."""
    exact = Fraction(repr(amount)) * _NANOSECONDS.get(unit, 1)
    return scaled(atom("1ns" if unit in _NANOSECONDS else "1dt"), exact)


def scaled(terms: Terms, scale: Fraction) -> Terms:
    products = ((text, _short(factor * scale)) for text, factor in terms)
    return tuple(term for term in products if term[1])


def added(left: Terms, right: Terms) -> Terms:
    factors = dict(left)
    for text, factor in right:
        factors[text] = _short(factors.get(text, 0) + factor)
    return tuple(term for term in factors.items() if term[1])


def combined(symbol: str, left: Terms, right: Terms) -> Terms | None:
    """None if the result is not linear."""
    if symbol in ("+", "-"):
        return added(left, right if symbol == "+" else scaled(right, Fraction(-1)))
    if symbol == "*" and (scale := constant(left)) is not None:
        return scaled(right, scale)
    if symbol in ("*", "/") and (scale := constant(right)) is not None:
        return scaled(left, scale if symbol == "*" else 1 / scale)
    return None


def constant(terms: Terms) -> Fraction | None:
    """Its value, if it is a number."""
    return ratio(terms, atom(_ONE))


def ratio(above: Terms, below: Terms) -> Fraction | None:
    """None unless both are multiples of one number or one unit of time."""
    if len(above) > 1 or len(below) > 1:
        return None
    factors = dict(above), dict(below)
    for unit in (_ONE, *_TIME_UNITS):
        if all(given.keys() <= {unit} for given in factors):
            return factors[0].get(unit, Fraction(0)) / factors[1].get(unit, 0)
    return None


def sign(terms: Terms) -> int | None:
    """Of a duration. None if that depends on the machine or on a parameter."""
    signs = {(1 if factor > 0 else -1) if text in _TIME_UNITS else None for text, factor in terms}
    return None if len(signs) > 1 else next(iter(signs), 0)


def with_whole_factors(terms: Terms | None) -> Terms | None:
    """The same terms, if their text scales by whole numbers only, as the type `angle` demands."""
    factors = (abs(factor) for text, factor in terms or () if text != _ONE)
    return terms if all(factor <= _LARGEST_WHOLE_FACTOR for factor in factors) else None


def sum_text(terms: Terms) -> str:
    """Plain numbers and durations come last. There must be a term."""
    plain = [term for term in terms if term[0] in (_ONE, *_TIME_UNITS)]
    others = tuple(term for term in terms if term[0] not in (_ONE, *_TIME_UNITS))
    parts = [str(Form(others))] if others else []
    for text, factor in plain:
        amount = number_text(float(factor))
        parts.append(amount if text == _ONE else amount.removesuffix(".0") + text[1:])
    return parts[0] + "".join(part if part[0] == "-" else f"+{part}" for part in parts[1:])


def _short(factor: Fraction) -> Fraction:
    bits = max(part.bit_length() for part in factor.as_integer_ratio())
    return factor if bits <= _MOST_EXACT_BITS else Fraction(float(factor))
