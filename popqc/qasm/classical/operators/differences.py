"""Warnings for known values that Braket's simulator or QDK computes otherwise.

popqc writes the value that the specification gives, so the output may then run otherwise on such a
reader than the input did. Each function returns None if the readers agree on these very operands.
"""

from collections.abc import Sequence

from popqc.qasm.classical.indexing import Index, places
from popqc.qasm.classical.operators.arithmetic import ON_WHOLES
from popqc.qasm.classical.values import BIT, BOOL, INT, Known, Value, exact_units

_ADVICE = "; the output has the value that the OpenQASM 3 specification gives"
_WIDEST_COARSE_ANGLE = 32
"""How a wider one is rounded does not show."""
BIT_ORDER = (
    "index 0 is the rightmost bit of a value, "
    f"but the leftmost to Braket, and in a string of bits to QDK{_ADVICE}"
)
WRAPPING = (
    "an integer wraps around, as -k does for a uint k, but Braket or QDK does not wrap it" + _ADVICE
)
OVERFLOW = "an int without a size exceeds 64 bits; popqc keeps them all, but QDK does not"
NEGATIVE_DIVISION = (
    "a quotient or a remainder of a negative number is taken towards zero, "
    f"but Braket rounds down, as QDK's mod does{_ADVICE}"
)
SIGN_BIT = (
    "the highest bit of a register is a sign only in an int of its size, "
    f"but to Braket it is in any int, and to QDK in none{_ADVICE}"
)
FRACTION = (
    f"a float that becomes an integer drops its fraction, but Braket or QDK may keep it{_ADVICE}"
)
ANGLE_ROUNDING = (
    "an angle is rounded to the nearest value of its size, with ties to even, "
    f"but QDK may round it otherwise{_ADVICE}"
)


def of_binary(symbol: str, left: Value, right: Value, result: Value) -> str | None:
    if not (isinstance(left, Known) and isinstance(right, Known) and isinstance(result, Known)):
        return None
    a, b, kind = left.value, right.value, result.type.kind
    divides = symbol == "%" or (symbol == "/" and kind == "int")
    if divides and kind in ("int", "float") and (a < 0) != (b < 0) and a % b:
        return NEGATIVE_DIVISION
    if result.type == INT and not -(1 << 63) <= result.value < 1 << 63:
        return OVERFLOW
    may_wrap = {left.type.kind, right.type.kind} <= {"int", "uint"} and kind != "float"
    may_wrap &= result.type != INT and symbol not in ("&&", "||")
    may_wrap |= symbol == "<<" and result.type in (BIT, BOOL)
    return WRAPPING if may_wrap and ON_WHOLES[symbol](a, b) != result.value else None


def of_unary(symbol: str, operand: Value, result: Value) -> str | None:
    if not (isinstance(operand, Known) and isinstance(result, Known)):
        return None
    return WRAPPING if result.type.kind == "uint" and (operand.value or symbol == "~") else None


def of_conversion(given: Value, result: Value) -> str | None:
    if not (isinstance(given, Known) and isinstance(result, Known)) or given.type == result.type:
        return None
    source, target = given.type.kind, result.type.kind
    if target == "array":
        return next(filter(None, map(of_conversion, given.value, result.value)), None)
    if (
        target == "angle"
        and source in ("angle", "float")
        and result.type.bits <= _WIDEST_COARSE_ANGLE
    ):
        below = exact_units(given, result.type).denominator
        return ANGLE_ROUNDING if below == 2 or (below > 1 and source == "angle") else None
    if target not in ("int", "uint") or source == "angle":
        return None
    if source == "bit" and target == "int" and given.type.width:
        return SIGN_BIT if given.value >> given.type.width - 1 else None
    if int(given.value) != result.value:
        return WRAPPING
    return FRACTION if given.value != result.value else None


def of_part(whole: Value, indices: Sequence[Index], result: Value) -> str | None:
    if not (isinstance(whole, Known) and isinstance(result, Known)) or whole.type.element:
        return None
    from_the_left = _mirrored(indices[0], whole.type.bits)
    other = sum((whole.value >> place & 1) << n for n, place in enumerate(from_the_left))
    return BIT_ORDER if other != result.value else None


def of_assignment(whole: Known, index: Index) -> str | None:
    """To a part of it."""
    width = whole.type.bits
    is_alike = whole.type.element or _mirrored(index, width) == list(places(index, width))
    return None if is_alike else BIT_ORDER


def _mirrored(index: Index, width: int) -> list[int]:
    """The bits that it selects if it counts from the left, beginning with the rightmost of them."""
    return [width - 1 - place for place in reversed(places(index, width))]
