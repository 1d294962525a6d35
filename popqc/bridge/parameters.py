"""A toolkit's angles as linear forms, and back."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeAlias

from popqc.circuit.free.forms import Form
from popqc.circuit.operations import Input
from popqc.support.angles import TURN, signed, to_radians, to_units

Angle: TypeAlias = Any
"""In radians: a number, or an expression of the toolkit that can be added and scaled."""


class Parameters(ABC):
    """Each parameter, and each expression that is not linear, is an input of its own: an atom."""

    def __init__(self) -> None:
        self._names: dict[Angle, str] = {}
        self._atoms: dict[str, Angle] = {}
        self._given: dict[Form, Angle] = {}  # So that an angle that stays is the same object.

    @abstractmethod
    def is_free(self, angle: Angle) -> bool:
        """Tell whether the result has to hold for any value of it."""

    @abstractmethod
    def _linear(self, angle: Angle) -> Form | None:
        """A free angle as a sum of atoms. None makes it one atom."""

    def _times(self, factor: Fraction, atom: Angle) -> Angle:
        return float(factor) * atom

    def number(self, angle: Angle) -> float | None:
        """None if it is free, or is not a real number."""
        with suppress(TypeError):
            if not self.is_free(angle) and math.isfinite(value := float(angle)):
                return value
        return None

    def inputs(self) -> tuple[Input, ...]:
        return tuple(Input("float", name) for name in self._atoms)

    def form_of(self, angle: Angle) -> Form:
        """Give the angle's form, and remember it for `angle_of`."""
        form = self._form_of(angle)
        if not form.terms and self.is_free(angle):  # As in `0 * gamma`.
            self._name_of(angle)
        else:
            self._given.setdefault(form, angle)
        return form

    def angle_of(self, form: Form | str) -> Angle:
        assert isinstance(form, Form), "only what is read from OpenQASM is text"
        if form not in self._given:
            self._given[form] = self._evaluate(form, self._atoms)
        return self._given[form]

    def total_phase(self, phases: Iterable[Angle | Form]) -> Form:
        """Add them up, without whole turns."""
        total = Form.total((p if isinstance(p, Form) else self._form_of(p), 1) for p in phases)
        return total._replace(constant=signed(total.constant % TURN))

    def plus(self, angle: Angle, form: Form) -> Angle:
        return self._sum([angle, *self._terms(form, self._atoms)])

    def _form_of(self, angle: Angle) -> Form:
        if self.is_free(angle):
            return self._linear(angle) or self._atom(angle)
        return Form(constant=to_units(float(angle)))

    def _evaluate(self, form: Form, atoms: Mapping[str, Angle]) -> Angle:
        return self._sum(self._terms(form, atoms))

    def _terms(self, form: Form, atoms: Mapping[str, Angle]) -> list[Angle]:
        terms = [atoms[a] if f == 1 else self._times(f, atoms[a]) for a, f in form.terms]
        return terms + [to_radians(form.constant)] * bool(form.constant or not terms)

    def _sum(self, terms: list[Angle]) -> Angle:
        """Add in pairs. An addition copies its operands, and a deep expression overflows stacks."""
        half = len(terms) // 2
        return self._sum(terms[:half]) + self._sum(terms[half:]) if half else terms[0]

    def _atom(self, atom: Angle) -> Form:
        return Form.of_atom(self._name_of(atom))

    def _name_of(self, atom: Angle) -> str:
        name = self._names.setdefault(atom, f"p{len(self._names)}")
        self._atoms.setdefault(name, atom)
        return name
