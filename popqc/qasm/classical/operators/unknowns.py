"""Writes operations whose operands are not all known, in texts that have the types of `rules`.

A literal has no width, and a formula may stand for a value of a wider type than its own. Such an
operand gets a cast wherever the operation would have other types without one.
"""

import operator
from fractions import Fraction

from popqc.circuit.free.forms import number_text
from popqc.qasm.classical.operators import sums
from popqc.qasm.classical.operators.rules import COMPARISONS, Signature, signature
from popqc.qasm.classical.values import (
    BOOL,
    DURATION,
    FLOAT,
    INT,
    MACHINE_WIDTH,
    WHOLE_KINDS,
    Known,
    Type,
    Unknown,
    Value,
    as_formula_of,
    converted,
    operand_text,
    type_as_written,
    typed_text,
    zero,
)
from popqc.qasm.dialects import FUNCTIONS

_SUMS, _PRODUCTS = ("+", "-"), ("*", "/", "%")
_CHAINS = ("&", "|", "^", "&&", "||")
_MOST_SUMMANDS = 32
"""A longer sum is written in bracketed groups, since parsers recurse once for each summand."""
_LARGEST_RATIO = 1 << 20
"""A factor with a larger numerator or denominator is written as a decimal, if its type allows."""
_BY_SIGN = dict(
    zip(
        COMPARISONS,
        (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne),
        strict=True,
    )
)


def binary(symbol: str, left: Value, right: Value, types: Signature) -> Value:
    """The result is known after all if it is a ratio or a comparison of plain durations."""
    if not any(isinstance(value, Unknown) and value.varies for value in (left, right)):
        if types.left == types.right == DURATION != types.result:
            if known := _of_two_durations(symbol, _terms(left), _terms(right)):
                return known
        elif _is_formula(symbol, left, right, types.result):
            return _formula(symbol, left, right, types)
    if symbol in COMPARISONS and types.left == BOOL and any(v.type.bits > 1 for v in (left, right)):
        return _register_with_a_bool(symbol, left, right)
    return _operation(symbol, *as_operands(symbol, left, right), types.result)


def as_operands(symbol: str, left: Value, right: Value) -> tuple[Value, Value]:
    """With casts, if their texts alone would make it another operation."""
    if symbol in COMPARISONS and left.type.kind == right.type.kind == "uint":
        return left, right
    as_written = signature(symbol, type_as_written(left), type_as_written(right))
    is_alike = as_written == signature(symbol, left.type, right.type)
    return (left, right) if is_alike else (_typed(left), _typed(right))


def unary(symbol: str, operand: Unknown, of: Type) -> Unknown:
    if symbol != "-" or operand.varies:
        return Unknown(of, symbol + typed_text(operand), operator="unary")
    terms = sums.scaled(_terms(operand), Fraction(-1))
    return operand._replace(text=f"-{operand_text(operand)}", operator="unary", terms=terms)


def cast(value: Unknown, to: Type) -> Unknown:
    if formula := as_formula_of(value, to):
        return formula
    if value.type == to and (to == BOOL or not value.operator):
        return value
    return Unknown(to, f"{to.text()}({_with_its_type(value)})")


def call(name: str, arguments: list[Value], of: Type) -> Unknown:
    first, *rest = arguments
    if name in FUNCTIONS.values() and isinstance(first, Unknown) and not first.varies:
        return Unknown(of, f"{name}({first.text})", varies=False)
    return Unknown(of, f"{name}({', '.join([_with_its_type(first), *(v.text for v in rest)])})")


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
    return formula._replace(text=total.text, operator=total.operator)


def _multiple(atom: sums.Atom, factor: Fraction, of: Type) -> Unknown:
    if atom == sums.ONE:
        return Unknown(of, number_text(float(factor)))
    if atom in sums.TIME_UNITS:
        return Unknown(of, number_text(float(factor)).removesuffix(".0") + atom.text[1:])
    term, (above, below) = Unknown(of, atom.text, operator=atom.operator), factor.as_integer_ratio()
    if of.kind != "angle" and max(above, below) > _LARGEST_RATIO:
        return _operation("*", Known(FLOAT, float(factor)), term)
    term = term if above == 1 else _operation("*", Known(INT, above), term)
    return term if below == 1 else _operation("/", term, Known(INT, below))


def _total(parts: list[tuple[bool, Unknown]]) -> Unknown:
    """Each summand comes with whether it is subtracted."""
    (is_negative, total), *rest = parts
    if is_negative:
        total = Unknown(total.type, f"-{operand_text(total)}", operator="unary")
    for is_negative, part in rest:
        total = _operation("-" if is_negative else "+", total, part)
    return total


def _operation(symbol: str, left: Value, right: Value, of: Type = FLOAT) -> Unknown:
    return Unknown(of, _joined(symbol, left, right), operator=symbol)


def _with_its_type(value: Value) -> str:
    return value.text if type_as_written(value) == value.type else typed_text(value)


def _typed(value: Value) -> Value:
    is_lost = type_as_written(value) != value.type
    return Unknown(value.type, typed_text(value)) if is_lost else value


def _joined(symbol: str, left: Value, right: Value) -> str:
    """A sum, a product or a chain of one bitwise operator gets no brackets, however long it is."""
    tighter = _PRODUCTS if symbol in _SUMS else ()
    alike = next((group for group in (_SUMS, _PRODUCTS) if symbol in group), ())
    chained = (symbol,) if symbol in _CHAINS else alike
    first, second = (
        value.text if isinstance(value, Unknown) and value.operator in bare else operand_text(value)
        for value, bare in ((left, (*tighter, *chained)), (right, tighter))
    )
    return f"{first} {symbol} {second}"


def _register_with_a_bool(symbol: str, left: Value, right: Value) -> Unknown:
    """Readers differ on this comparison, so the text spells out that any bit makes it true."""
    register, truth = (left, right) if left.type.kind == "bit" else (right, left)
    if isinstance(truth, Known):
        symbol = "!=" if (symbol == "==") == bool(truth.value) else "=="
        return _operation(symbol, register, Known(INT, 0), BOOL)
    is_set = converted(register, BOOL) if isinstance(register, Known) else cast(register, BOOL)
    return _operation(symbol, is_set, truth, BOOL)


def _of_two_durations(symbol: str, left: sums.Terms, right: sums.Terms) -> Known | None:
    if symbol == "/":
        ratio = sums.ratio(left, right)
        return None if ratio is None else Known(FLOAT, float(ratio))
    sign = sums.sign(sums.added(left, sums.scaled(right, Fraction(-1))))
    return None if sign is None else Known(BOOL, int(_BY_SIGN[symbol](sign, 0)))


def _is_formula(symbol: str, left: Value, right: Value, of: Type) -> bool:
    """Whether it is arithmetic of real numbers: no free float is rounded to a narrow angle."""
    if symbol not in (*_SUMS, "*", "/", "**") or of.kind not in ("float", "angle", "duration"):
        return False
    is_narrow = of.kind == "angle" and of.bits < MACHINE_WIDTH
    return not is_narrow or all(
        isinstance(v, Known) or v.type.kind == "angle" for v in (left, right)
    )


def _formula(symbol: str, left: Value, right: Value, types: Signature) -> Unknown:
    """Its numbers are plain ones, as in the arguments of a plain call."""
    of, operands = types.result, [_as_plain_number(left), _as_plain_number(right)]
    written = signature(symbol, *map(type_as_written, operands)).result
    if of.kind != "angle":
        written = of
    elif written != of and _would_round(symbol, operands, written):
        operands, written = [_widened(value, of) for value in operands], of
    terms = None
    if all(isinstance(v, Known) or _has_type(v, of) for v in operands):
        if of.kind != "angle":
            terms = sums.combined(symbol, *map(_terms, operands))
        elif symbol != "/":  # It would drop the remainder.
            terms = sums.combined(symbol, *map(_terms_as, operands, types))
    text = _joined(symbol, *operands)
    return Unknown(of, text, False, symbol, terms, None if written == of else written)


def _would_round(symbol: str, operands: list[Value], written: Type) -> bool:
    """Whether the operation loses something in the type that its text has."""
    adds_a_number = symbol in _SUMS and any(type_as_written(v).kind != "angle" for v in operands)
    return symbol == "/" or (adds_a_number and written.kind == "angle")


def _widened(value: Value, to: Type) -> Value:
    if isinstance(value, Known) or type_as_written(value) == to:
        return value
    return Unknown(to, f"{to.text()}({value.text})", varies=False)


def _has_type(value: Unknown, of: Type) -> bool:
    """Whether its terms can be terms of a sum of that type."""
    return type_as_written(value) == of if of.kind == "angle" else value.type.kind != "angle"


def _as_plain_number(value: Value) -> Value:
    if isinstance(value, Unknown):
        return value
    return Known(INT if value.type.kind in WHOLE_KINDS else FLOAT, value.number)


def _terms_as(value: Value, of: Type) -> sums.Terms:
    return _terms(converted(value, of) if isinstance(value, Known) else value)


def _terms(value: Value) -> sums.Terms:
    if isinstance(value, Known):
        return sums.number(value.number)
    return (
        sums.single(sums.Atom(value.text, value.operator)) if value.terms is None else value.terms
    )
