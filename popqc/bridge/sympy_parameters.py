"""SymPy's expressions as angles. Cirq and pytket use them, and count in half turns."""

import math
from fractions import Fraction

import sympy

from popqc.bridge.parameters import Angle, Parameters
from popqc.circuit.free.forms import Form
from popqc.support.angles import to_units

_LARGEST_DENOMINATOR = 1 << 20
_DIGITS = 15
"""Rounding to these takes away what the way through radians has added."""


class SympyParameters(Parameters):
    """π stays a symbol, so that a symbol in half turns is one atom, and comes back as it was."""

    def is_free(self, angle: Angle) -> bool:
        return _has_symbols(angle)

    def _linear(self, angle: Angle) -> Form | None:
        summands = []
        for term, factor in sympy.expand_mul(angle).as_coefficients_dict().items():
            if self.is_free(term):
                exact = Fraction(factor.p, factor.q) if factor.is_Rational else float(factor)
                summands.append((self._atom(term), exact))
            elif (constant := self.number(term * factor)) is not None:
                summands.append((Form(constant=to_units(constant)), 1))
            else:
                return None
        return Form.total(summands)

    def _times(self, factor: Fraction, atom: Angle) -> Angle:
        is_ratio = factor.denominator <= _LARGEST_DENOMINATOR
        return (sympy.Rational(factor) if is_ratio else float(factor)) * atom

    def _sum(self, terms: list[Angle]) -> Angle:
        return sympy.Add(*terms) if len(terms) > 1 else terms[0]


def from_half_turns(value: Angle) -> Angle:
    return value * (sympy.pi if _has_symbols(value) else math.pi)


def to_half_turns(angle: Angle) -> Angle:
    if not _has_symbols(angle):
        return round(float(angle) / math.pi, _DIGITS)
    terms = sympy.Add.make_args(sympy.expand_mul(angle))
    constant = to_half_turns(sum(term for term in terms if not _has_symbols(term)))
    return sympy.Add(*(term / sympy.pi for term in terms if _has_symbols(term)), constant or 0)


def _has_symbols(value: Angle) -> bool:
    return bool(getattr(value, "free_symbols", None))
