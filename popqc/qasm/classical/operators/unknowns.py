"""Operators, casts and built-in functions with an operand that is not known."""

from fractions import Fraction

from popqc.qasm.classical.operators import formulas, sums
from popqc.qasm.classical.operators.rules import COMPARISONS, Signature
from popqc.qasm.classical.operators.spelling import (
    as_operands,
    operation,
    with_its_type,
)
from popqc.qasm.classical.values import (
    BOOL,
    DURATION,
    INT,
    Known,
    Type,
    Unknown,
    Value,
    as_formula_of,
    converted,
    operand_text,
    typed_text,
)
from popqc.qasm.dialects import FUNCTIONS


def binary(symbol: str, left: Value, right: Value, types: Signature) -> Value:
    """The result is known after all if it is a ratio or a comparison of plain durations."""
    if not any(isinstance(value, Unknown) and value.varies for value in (left, right)):
        if types.left == types.right == DURATION != types.result:
            if known := formulas.of_two_durations(symbol, left, right):
                return known
        elif formulas.is_formula(symbol, left, right, types.result):
            return formulas.binary(symbol, left, right, types)
    if symbol in COMPARISONS and types.left == BOOL and any(v.type.bits > 1 for v in (left, right)):
        return _register_with_a_bool(symbol, left, right)
    return operation(symbol, *as_operands(symbol, left, right), types.result)


def unary(symbol: str, operand: Unknown, of: Type) -> Unknown:
    if symbol != "-" or operand.varies:
        return Unknown(of, symbol + typed_text(operand), operator="unary")
    terms = sums.scaled(formulas.terms_of(operand), Fraction(-1))
    return operand._replace(text=f"-{operand_text(operand)}", operator="unary", terms=terms)


def cast(value: Unknown, to: Type) -> Unknown:
    if formula := as_formula_of(value, to):
        return formulas.widened(formula, to) if to.kind == "angle" else formula
    if value.type == to and (to == BOOL or not value.operator):
        return value
    return Unknown(to, f"{to.text()}({with_its_type(value)})")


def call(name: str, arguments: list[Value], of: Type) -> Unknown:
    first, *rest = arguments
    if name in FUNCTIONS.values() and isinstance(first, Unknown) and not first.varies:
        return Unknown(of, f"{name}({first.text})", varies=False)
    return Unknown(of, f"{name}({', '.join([with_its_type(first), *(v.text for v in rest)])})")


def _register_with_a_bool(symbol: str, left: Value, right: Value) -> Unknown:
    """Readers differ on this comparison, so the text spells out that any bit makes it true."""
    register, truth = (left, right) if left.type.kind == "bit" else (right, left)
    if isinstance(truth, Known):
        symbol = "!=" if (symbol == "==") == bool(truth.value) else "=="
        return operation(symbol, register, Known(INT, 0), BOOL)
    is_set = converted(register, BOOL) if isinstance(register, Known) else cast(register, BOOL)
    return operation(symbol, is_set, truth, BOOL)
