"""Angles that depend on free parameters, as linear forms.

A form is a constant plus multiples of *atoms*. An atom is a parameter, or any expression of
parameters that is not linear. Texts are in the notation of OpenQASM 2.
"""

import ast
import re
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple, Self

from popqc.support.angles import to_radians, to_units

FUNCTIONS = frozenset({"sin", "cos", "tan", "asin", "acos", "atan", "exp", "ln", "sqrt"})
NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_WIDEN = "angle[64]("
"""The cast that makes a narrow angle one that can be halved and added to."""
_CALL = re.compile(rf"(?<![\w.])(?:(?:{'|'.join(sorted(FUNCTIONS))})\s*\(|angle\[\d+]\()")
_LARGEST_FACTOR = 1 << 64
"""An expression with a larger one is an atom, so that no sum overflows a float."""
_LARGEST_RATIO = 1 << 20
"""A factor with a larger numerator or denominator is written as a decimal."""
_MOST_SUMMANDS = 32
"""A longer sum is written in bracketed groups, since most parsers recurse once for each summand."""


class Form(NamedTuple):
    terms: tuple[tuple[str, Fraction], ...] = ()
    """Each atom with its factor, which is not zero, in sorted order."""
    constant: int = 0
    """In units. It does not wrap."""

    @classmethod
    def of_atom(cls, atom: str) -> Self:
        return cls(((atom, Fraction(1)),))

    @classmethod
    def total(cls, summands: Iterable[tuple[Self, Fraction | float]]) -> Self:
        """The sum of these forms, each times its factor."""
        factors: dict[str, Fraction] = {}
        constant: Fraction | int = 0
        for form, factor in summands:
            if form.constant:
                constant += form.constant * Fraction(factor)
            for atom, own in form.terms:
                added = _product(own, factor)
                factors[atom] = factors[atom] + added if atom in factors else added
        return cls(tuple(sorted(term for term in factors.items() if term[1])), round(constant))

    @classmethod
    def parse(
        cls, text: str, parameters: Collection[str], narrow: Collection[str] = ()
    ) -> Self | None:
        """Read an expression. None if it depends on anything else, such as a variable.

        Arithmetic on the `narrow` angles among the parameters rounds, so it is not linear.
        """
        if not all(name in parameters for name in NAME.findall(_CALL.sub("(", text))):
            return None
        try:
            factors = _Parser(text).factors()
        except (ArithmeticError, RecursionError, MemoryError, SyntaxError):
            factors = {f"({text})": Fraction(1)}
        if narrow and any(_is_narrow(atom, narrow) for atom in factors):
            return cls.of_atom(f"{_WIDEN}{text})")
        constant = to_units(float(factors.pop(_ONE, 0)))
        return cls(tuple(sorted(term for term in factors.items() if term[1])), constant)

    def times(self, factor: Fraction | float) -> Self:
        return self.total([(self, factor)])

    def shifted(self, units: int) -> Self:
        return self._replace(constant=self.constant + units)

    def negated(self) -> Self:
        return type(self)(tuple((atom, -factor) for atom, factor in self.terms), -self.constant)

    def value(self, atoms: Mapping[str, int]) -> int:
        """In units, as the atoms' values are."""
        return self.constant + round(sum(factor * atoms[atom] for atom, factor in self.terms))

    @property
    def is_narrow(self) -> bool:
        """It depends on a narrow angle."""
        return any(atom.startswith(_WIDEN) for atom, _ in self.terms)

    @property
    def _is_signed_atom(self) -> bool:
        return len(self.terms) == 1 and abs(self.terms[0][1]) == 1 and not self.constant

    def __str__(self) -> str:
        """Write it with whole numbers as factors where they can be, as the type `angle` demands."""
        if self.is_narrow and self._is_signed_atom:  # That needs no cast.
            ((atom, factor),) = self.terms
            text = atom[len(_WIDEN) : -1]
            return text if factor == 1 else f"-({text})"
        parts = [_term_text(atom, factor) for atom, factor in self.terms]
        if self.constant or not parts:
            parts.append(number_text(to_radians(self.constant)))
        while len(parts) > _MOST_SUMMANDS:
            starts = range(0, len(parts), _MOST_SUMMANDS)
            parts = [f"({_sum_text(parts[start : start + _MOST_SUMMANDS])})" for start in starts]
        return _sum_text(parts)


def _is_narrow(atom: str, narrow: Collection[str]) -> bool:
    """Tell whether it is computed in a narrow type. A function's value or a widened one is not."""
    if _CALL.match(atom):
        return atom.startswith("angle[") and not atom.startswith(_WIDEN)
    return any(name in narrow for name in NAME.findall(atom))


def _sum_text(parts: list[str]) -> str:
    return parts[0] + "".join(part if part[0] == "-" else f"+{part}" for part in parts[1:])


def _product(value: Fraction, factor: Fraction | float) -> Fraction:
    """Exact. Fractions are slow, and most factors are 1."""
    return value if factor == 1 else value * Fraction(factor)


def number_text(value: float) -> str:
    """Always with a point, which OpenQASM 2 demands beside an exponent and 3 for a division."""
    text = repr(value)
    return text if "." in text else text.replace("e", ".0e")


def _term_text(atom: str, factor: Fraction) -> str:
    above, below = abs(factor).as_integer_ratio()
    if max(above, below) > _LARGEST_RATIO:
        return f"{number_text(float(factor))}*{atom}"
    text = f"{atom}/{below}" if below > 1 else atom
    if above > 1:  # The division comes first, since a product of the type `angle` wraps.
        text = f"{above}*({text})" if below > 1 else f"{above}*{text}"
    return text if factor > 0 else f"-{text}" if text == atom else f"-({text})"


_ONE = ""
"""The atom whose factor is the constant, in radians."""
_Factors = dict[str, Fraction]


class _Parser:
    """Python's expressions have the same syntax, once the names are made harmless."""

    def __init__(self, text: str) -> None:
        self._names = list(dict.fromkeys(NAME.findall(text)))
        numbers = {name: number for number, name in enumerate(self._names)}
        self._text = NAME.sub(lambda name: f"n{numbers[name[0]]}", text).replace("^", "**")

    def factors(self) -> _Factors:
        factors = self._of(ast.parse(self._text, mode="eval").body)
        if any(abs(float(factor)) > _LARGEST_FACTOR for factor in factors.values()):
            raise OverflowError
        return factors

    def _of(self, node: ast.expr) -> _Factors:
        match node:
            case ast.Constant(value=int(value) | float(value)):
                return {_ONE: Fraction(value)}
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return _scaled(self._of(operand), Fraction(-1))
            case ast.BinOp(left=left, op=operator, right=right):
                if linear := _combined(self._of(left), operator, self._of(right)):
                    return linear
        text = self._text[node.col_offset : node.end_col_offset].replace("**", "^")
        text = NAME.sub(lambda name: self._names[int(name[0][1:])], text)
        return {text if isinstance(node, ast.Name | ast.Call) else f"({text})": Fraction(1)}


def _combined(left: _Factors, operator: ast.operator, right: _Factors) -> _Factors | None:
    """None if that is not linear."""
    match operator:
        case ast.Add():
            return left | {atom: left.get(atom, 0) + factor for atom, factor in right.items()}
        case ast.Sub():
            return _combined(left, ast.Add(), _scaled(right, Fraction(-1)))
        case ast.Mult() if left.keys() == {_ONE}:
            return _scaled(right, left[_ONE])
        case ast.Mult() | ast.Div() if right.keys() == {_ONE}:
            return _scaled(left, right[_ONE] ** (1 if isinstance(operator, ast.Mult) else -1))
    return None


def _scaled(factors: _Factors, scale: Fraction) -> _Factors:
    return {atom: factor * scale for atom, factor in factors.items()}
