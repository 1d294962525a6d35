"""Arithmetic of free parameters and of durations, whose result holds anywhere in the program."""

from fractions import Fraction

from popqc.circuit.free.forms import number_text
from popqc.qasm.classical.operators import sums
from popqc.qasm.classical.operators.rules import COMPARISONS, Signature, signature
from popqc.qasm.classical.operators.spelling import (
    SUMS,
    joined,
    operation,
)
from popqc.qasm.classical.values import (
    BOOL,
    FLOAT,
    INT,
    MACHINE_WIDTH,
    WHOLE_KINDS,
    Known,
    Type,
    Unknown,
    Value,
    converted,
    operand_text,
    type_as_written,
    zero,
)

_MOST_SUMMANDS = 32
"""A longer sum is written in bracketed groups, since parsers recurse once for each summand."""
_LARGEST_RATIO = 1 << 20
"""A factor with a larger numerator or denominator is written as a decimal, if its type allows."""


def is_formula(symbol: str, left: Value, right: Value, of: Type) -> bool:
    """Whether it is arithmetic of real numbers: no free float is rounded to a narrow angle."""
    if symbol not in (*SUMS, "*", "/", "**") or of.kind not in ("float", "angle", "duration"):
        return False
    is_narrow = of.kind == "angle" and of.bits < MACHINE_WIDTH
    return not is_narrow or all(
        isinstance(v, Known) or v.type.kind == "angle" for v in (left, right)
    )


def binary(symbol: str, left: Value, right: Value, types: Signature) -> Unknown:
    """Its numbers are plain ones, as in the arguments of a plain call."""
    of, operands = types.result, [_as_plain_number(left), _as_plain_number(right)]
    written = signature(symbol, *map(type_as_written, operands)).result
    if of.kind != "angle":
        written = of
    elif written != of and _would_round(symbol, operands, written):
        operands = [v if isinstance(v, Known) else widened(v, of) for v in operands]
        written = of
    has_wrapped = any(isinstance(v, Unknown) and v.has_wrapped for v in operands)
    if symbol == "/" and of.kind == "angle" and has_wrapped:
        operands[0] = _reduced(operands[0])
    terms = None
    if all(isinstance(v, Known) or _has_type(v, of) for v in operands):
        if of.kind != "angle":
            terms = sums.combined(symbol, *map(terms_of, operands))
        elif symbol != "/":  # It would drop the remainder.
            terms = sums.combined(symbol, *map(_terms_as, operands, types))
    text = joined(symbol, *operands)
    return Unknown(of, text, False, symbol, terms, None if written == of else written, has_wrapped)


def _reduced(angle: Value) -> Value:
    """Cast a wide sum or multiple, so that no pass divides it as if it were a real number."""
    if isinstance(angle, Known) or not angle.operator or angle.type.bits < MACHINE_WIDTH:
        return angle
    return _with_cast(angle, angle.type)


def of_two_durations(symbol: str, left: Value, right: Value) -> Known | None:
    """Their ratio or their comparison. None if that depends on the machine or on a parameter."""
    first, second = terms_of(left), terms_of(right)
    if symbol == "/":
        ratio = sums.ratio(first, second)
        return None if ratio is None else Known(FLOAT, float(ratio))
    sign = sums.sign(sums.added(first, sums.scaled(second, Fraction(-1))))
    return None if sign is None else Known(BOOL, int(COMPARISONS[symbol](sign, 0)))


def collected(formula: Unknown) -> Value:
    """With its like terms added up, so that it does not grow when a loop adds to it."""
    of, terms = formula.type, formula.terms
    if terms is None or not formula.operator:
        return formula
    if not terms:
        return zero(of)
    if (number := sums.constant(terms)) is not None:
        return converted(Known(FLOAT, float(number)), of)
    parts = [(factor < 0, _multiple(atom, abs(factor), of)) for atom, factor in terms]
    while len(parts) > _MOST_SUMMANDS:
        starts = range(0, len(parts), _MOST_SUMMANDS)
        parts = [(False, _total(parts[start : start + _MOST_SUMMANDS])) for start in starts]
    total = _total(parts)
    has_wrapped = of.kind == "angle" and bool(total.operator)
    return formula._replace(text=total.text, operator=total.operator, has_wrapped=has_wrapped)


def terms_of(value: Value) -> sums.Terms:
    """A formula that is no sum is one atom."""
    if isinstance(value, Known):
        return sums.number(value.number)
    if value.terms is None:
        return sums.single(sums.Atom(value.text, value.operator))
    return value.terms


def _terms_as(value: Value, of: Type) -> sums.Terms:
    return terms_of(converted(value, of) if isinstance(value, Known) else value)


def _would_round(symbol: str, operands: list[Value], written: Type) -> bool:
    """Whether the operation loses something in the type that its text has."""
    adds_a_number = symbol in SUMS and any(type_as_written(v).kind != "angle" for v in operands)
    return symbol == "/" or (adds_a_number and written.kind == "angle")


def widened(value: Unknown, to: Type) -> Unknown:
    """With a cast to that angle, unless its text has the type already."""
    return value if type_as_written(value) == to else _with_cast(value, to)


def _with_cast(value: Unknown, to: Type) -> Unknown:
    return Unknown(to, f"angle[{to.bits}]({value.text})", varies=False)


def _has_type(value: Unknown, of: Type) -> bool:
    """Whether its terms can be terms of a sum of that type."""
    return type_as_written(value) == of if of.kind == "angle" else value.type.kind != "angle"


def _as_plain_number(value: Value) -> Value:
    if isinstance(value, Unknown):
        return value
    return Known(INT if value.type.kind in WHOLE_KINDS else FLOAT, value.number)


def _multiple(atom: sums.Atom, factor: Fraction, of: Type) -> Unknown:
    if atom == sums.ONE:
        return Unknown(of, number_text(float(factor)))
    if atom in sums.TIME_UNITS:
        return Unknown(of, number_text(float(factor)).removesuffix(".0") + atom.text[1:])
    term, (above, below) = Unknown(of, atom.text, operator=atom.operator), factor.as_integer_ratio()
    if of.kind != "angle" and max(above, below) > _LARGEST_RATIO:
        return operation("*", Known(FLOAT, float(factor)), term)
    term = term if above == 1 else operation("*", Known(INT, above), term)
    return term if below == 1 else operation("/", term, Known(INT, below))


def _total(parts: list[tuple[bool, Unknown]]) -> Unknown:
    """Each summand comes with whether it is subtracted."""
    (is_negative, total), *rest = parts
    if is_negative:
        total = Unknown(total.type, f"-{operand_text(total)}", operator="unary")
    for is_negative, part in rest:
        total = operation("-" if is_negative else "+", total, part)
    return total
