"""Qiskit's parameter expressions as angles."""

import math
from contextlib import suppress
from typing import Any

from popqc.bridge.parameters import Angle, Parameters
from popqc.circuit.free.forms import Form
from popqc.support.angles import to_units

_MOST_SUMMANDS = 64


def is_free(angle: Angle) -> bool:
    """An expression such as `0 * gamma` is a number, but the user will still bind gamma."""
    return bool(getattr(angle, "parameters", None))


class QiskitParameters(Parameters):
    def is_free(self, angle: Angle) -> bool:
        return is_free(angle)

    def _linear(self, angle: Angle) -> Form | None:
        parameters = sorted(angle.parameters, key=lambda parameter: parameter.name)
        with suppress(ArithmeticError, RuntimeError, TypeError):
            factors = [self.number(angle.gradient(parameter)) for parameter in parameters]
            if None not in factors:
                constant = self._value(angle, 0.0)
                terms = [(self._atom(p), f or 0) for p, f in zip(parameters, factors, strict=True)]
                if constant is not None and self._agrees(angle, factors, constant):
                    return Form.total([*terms, (Form(constant=to_units(constant)), 1)])
        return None

    def _sum(self, terms: list[Angle]) -> Angle:
        """Add one term at a time, and a long sum in groups.

        Qiskit takes seconds to add two sums of fifty terms, but does not look into a product.
        """
        first, *others = terms
        if len(others) > _MOST_SUMMANDS:
            starts = range(0, len(others), _MOST_SUMMANDS)
            groups = (others[start : start + _MOST_SUMMANDS] for start in starts)
            others = [2 * sum(0.5 * term for term in group) for group in groups]
        return sum(others, first)

    def _agrees(self, angle: Angle, factors: list[Any], constant: float) -> bool:
        """A gradient can be constant although the expression jumps, as that of `sign` is."""
        for value in (-1.25, 0.75):
            found, expected = self._value(angle, value), constant + value * sum(factors)
            if found is None or not math.isclose(found, expected, abs_tol=1e-9):
                return False
        return True

    def _value(self, angle: Angle, of_each: float) -> float | None:
        return self.number(angle.bind(dict.fromkeys(angle.parameters, of_each)))
