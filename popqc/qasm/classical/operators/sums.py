"""Sums of free parameters and of durations, held as terms so that a loop can add to them.

A term is an atom with its factor. An atom is a name, a unit of time, or the text of an expression
that is not linear.
"""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias


class Atom(NamedTuple):
    text: str
    operator: str = ""
    """Its outermost one."""


Terms: TypeAlias = tuple[tuple[Atom, Fraction], ...]
"""No factor is zero, and no atom comes twice."""

ONE, TIME_UNITS = Atom("1"), (Atom("1ns"), Atom("1dt"))
_NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9}
_MOST_EXACT_BITS = 128
"""A longer fraction is rounded to a float, so that a loop cannot make it grow."""


def single(atom: Atom) -> Terms:
    return ((atom, Fraction(1)),)


def number(value: float) -> Terms:
    return scaled(single(ONE), Fraction(value))


@lru_cache(maxsize=256)
def duration(amount: float, unit: str) -> Terms:
    """The amount counts as the decimal that it was written as."""
    exact = Fraction(repr(amount)) * _NANOSECONDS.get(unit, 1)
    return scaled(single(TIME_UNITS[unit == "dt"]), exact)


def scaled(terms: Terms, scale: Fraction) -> Terms:
    products = ((atom, _short(factor * scale)) for atom, factor in terms)
    return tuple(term for term in products if term[1])


def added(left: Terms, right: Terms) -> Terms:
    factors = dict(left)
    for atom, factor in right:
        factors[atom] = _short(factors.get(atom, 0) + factor)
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
    return ratio(terms, single(ONE))


def ratio(above: Terms, below: Terms) -> Fraction | None:
    """None unless both are multiples of one number or one unit of time."""
    if len(above) > 1 or len(below) > 1:
        return None
    factors = dict(above), dict(below)
    for unit in (ONE, *TIME_UNITS):
        if all(given.keys() <= {unit} for given in factors):
            return factors[0].get(unit, Fraction(0)) / factors[1].get(unit, 0)
    return None


def sign(terms: Terms) -> int | None:
    """Of a duration. None if that depends on the machine or on a parameter."""
    signs = {(1 if factor > 0 else -1) if atom in TIME_UNITS else None for atom, factor in terms}
    return None if len(signs) > 1 else next(iter(signs), 0)


def _short(factor: Fraction) -> Fraction:
    bits = max(part.bit_length() for part in factor.as_integer_ratio())
    return factor if bits <= _MOST_EXACT_BITS else Fraction(float(factor))
