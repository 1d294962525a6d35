"""Writes an operation so that its text has the types of `rules`, in few brackets.

A literal has no width, and a formula may stand for a value of a wider type than its own. Such an
operand gets a cast wherever the operation would have other types without one.
"""

from popqc.qasm.classical.operators.rules import COMPARISONS, signature
from popqc.qasm.classical.values import (
    FLOAT,
    Type,
    Unknown,
    Value,
    operand_text,
    type_as_written,
    typed_text,
)

SUMS, _PRODUCTS = ("+", "-"), ("*", "/", "%")
_CHAINS = ("&", "|", "^", "&&", "||")


def operation(symbol: str, left: Value, right: Value, of: Type = FLOAT) -> Unknown:
    return Unknown(of, joined(symbol, left, right), operator=symbol)


def joined(symbol: str, left: Value, right: Value) -> str:
    """A sum, a product or a chain of one bitwise operator gets no brackets, however long it is."""
    tighter = _PRODUCTS if symbol in SUMS else ()
    alike = next((group for group in (SUMS, _PRODUCTS) if symbol in group), ())
    chained = (symbol,) if symbol in _CHAINS else alike
    first, second = (
        value.text if isinstance(value, Unknown) and value.operator in bare else operand_text(value)
        for value, bare in ((left, (*tighter, *chained)), (right, tighter))
    )
    return f"{first} {symbol} {second}"


def as_operands(symbol: str, left: Value, right: Value) -> tuple[Value, Value]:
    """With casts, if their texts alone would make it another operation."""
    if symbol in COMPARISONS and left.type.kind == right.type.kind == "uint":
        return left, right
    as_written = signature(symbol, type_as_written(left), type_as_written(right))
    is_alike = as_written == signature(symbol, left.type, right.type)
    return (left, right) if is_alike else (_typed(left), _typed(right))


def with_its_type(value: Value) -> str:
    """As an argument, which needs no brackets."""
    return value.text if type_as_written(value) == value.type else typed_text(value)


def _typed(value: Value) -> Value:
    is_lost = type_as_written(value) != value.type
    return Unknown(value.type, typed_text(value)) if is_lost else value
