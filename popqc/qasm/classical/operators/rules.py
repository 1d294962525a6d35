"""The types of operators and built-in functions, whether or not their operands are known.

`bool`, `int`, `uint`, `float` and `complex` follow C99's promotions and usual arithmetic
conversions, as the specification says. An `int` without a size is wider than any other integer.
"""

import operator
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from popqc.qasm.classical.syntax import Fault
from popqc.qasm.classical.values import (
    BOOL,
    COMPLEX,
    DURATION,
    FLOAT,
    INT,
    MACHINE_WIDTH,
    TIME_KINDS,
    WHOLE_KINDS,
    Type,
)

COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
SHIFTS = ("<<", ">>")
BITWISE = ("&", "|", "^")
_UNSIGNED = ("bool", "bit", "uint")
"""Their bitwise operations keep their width. With equal widths, the later kind prevails."""
_ON_COMPLEX_NUMBERS = ("exp", "log", "sqrt", "sin", "cos", "tan")


class Signature(NamedTuple):
    """The types that the two operands are converted to, and that of the result."""

    left: Type
    right: Type
    result: Type


@lru_cache(maxsize=1024)
def signature(symbol: str, left: Type, right: Type) -> Signature:
    kinds = {left.kind, right.kind}
    if left.element or right.element:
        raise Fault(f"'{symbol}' does not apply to arrays")
    if symbol in ("&&", "||") or (symbol in ("==", "!=") and kinds == {"bit", "bool"}):
        return Signature(BOOL, BOOL, BOOL)
    if not kinds.isdisjoint(TIME_KINDS):
        return _with_a_duration(symbol, left, right)
    if "angle" in kinds:
        return _with_an_angle(symbol, left, right)
    if symbol in SHIFTS + BITWISE and not kinds.issubset(WHOLE_KINDS):
        raise Fault(f"'{symbol}' needs bits or whole numbers")
    if symbol in SHIFTS:
        shifted = left if left.kind in _UNSIGNED else _promoted(left)
        return Signature(shifted, INT, shifted)
    if symbol in BITWISE and kinds.issubset(_UNSIGNED):
        common = max(left, right, key=lambda of: (of.bits, _UNSIGNED.index(of.kind)))
    else:
        common = _common(_promoted(left), _promoted(right))
    return Signature(common, common, BOOL if symbol in COMPARISONS else common)


def type_of_unary(symbol: str, operand: Type) -> Type:
    """The operand is converted to the same type."""
    if operand.element or (symbol == "~" and operand.kind not in (*WHOLE_KINDS, "angle")):
        raise Fault(f"'{symbol}' does not apply to {operand.text()}")
    if symbol == "!":
        return BOOL
    return operand if symbol == "~" and operand.kind != "int" else _promoted(operand)


def type_of_call(name: str, first: Type) -> Type:
    """Of a built-in function, from the type of its first argument."""
    on_bits = name in ("popcount", "rotl", "rotr")
    if first.kind not in (*WHOLE_KINDS, "angle", *(() if on_bits else ("float", "complex"))):
        raise Fault(f"'{name}' does not apply to {first.text()}")
    if on_bits:
        return Type("uint") if name == "popcount" else first
    return COMPLEX if first.kind == "complex" and name in _ON_COMPLEX_NUMBERS else FLOAT


def _promoted(of: Type) -> Type:
    """C's integer promotion. Bits count as an `int`, however many they are."""
    is_narrow = of.kind in WHOLE_KINDS and of.bits < MACHINE_WIDTH
    return INT if is_narrow or of.kind == "bit" else of


def _common(*types: Type) -> Type:
    """C's usual arithmetic conversions, of promoted types."""
    if any(of.kind == "complex" for of in types):
        return COMPLEX
    if floats := [of for of in types if of.kind not in WHOLE_KINDS]:
        widest = max(floats, key=lambda of: of.bits)
        return widest if widest.bits < MACHINE_WIDTH else FLOAT
    return INT if INT in types else max(types, key=lambda of: (of.bits, of.kind == "uint"))


def _with_an_angle(symbol: str, left: Type, right: Type) -> Signature:
    """An angle is scaled by whole numbers. Any other number that it meets is in radians."""
    angle = max(left, right, key=lambda of: (of.kind == "angle", of.bits))
    if symbol in ("*", "/", *SHIFTS) and right.kind in WHOLE_KINDS:
        return Signature(angle, INT, angle)
    if symbol == "*" and left.kind in WHOLE_KINDS:
        return Signature(INT, angle, angle)
    if symbol in SHIFTS:
        raise Fault(f"'{symbol}' needs a whole number on its right")
    if symbol == "/" and left.kind == right.kind:
        return Signature(angle, angle, Type("uint", angle.bits))
    if symbol in ("*", "/", "%", "**"):
        return Signature(FLOAT, FLOAT, FLOAT)
    return Signature(angle, angle, BOOL if symbol in COMPARISONS else angle)


def _with_a_duration(symbol: str, left: Type, right: Type) -> Signature:
    first, second = (DURATION if of.kind in TIME_KINDS else FLOAT for of in (left, right))
    if symbol in COMPARISONS:
        return Signature(first, second, BOOL)
    if first == second and symbol in ("+", "-", "/"):
        return Signature(first, second, FLOAT if symbol == "/" else DURATION)
    if first != second and (symbol == "*" or (symbol, first) == ("/", DURATION)):
        return Signature(first, second, DURATION)
    raise Fault(f"'{symbol}' does not apply to {left.text()} and {right.text()}")
