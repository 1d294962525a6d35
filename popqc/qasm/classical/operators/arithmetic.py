"""Applies operators, casts and built-in functions. What is not known becomes a text."""

import cmath
import math
import operator
from collections.abc import Callable
from typing import Any

from popqc.qasm.classical.operators import unknowns
from popqc.qasm.classical.operators.rules import COMPARISONS, signature, type_of_call, type_of_unary
from popqc.qasm.classical.syntax import Fault
from popqc.qasm.classical.values import (
    COMPLEX,
    FLOAT,
    INT,
    MOST_BITS,
    Known,
    Type,
    Unknown,
    Value,
    converted,
    wrapped,
)
from popqc.qasm.dialects import FUNCTIONS


def _quotient(a: int, b: int) -> int:
    """Towards zero, as in C."""
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


_ON_REALS: dict[str, Callable[[Any, Any], Any]] = {
    **COMPARISONS,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": math.fmod,
    "**": operator.pow,
}
ON_WHOLES = _ON_REALS | {
    "/": _quotient,
    "%": lambda a, b: a - b * _quotient(a, b),
    "&&": operator.and_,
    "||": operator.or_,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<<": operator.lshift,
    ">>": operator.rshift,
}
_MATHS: dict[str, Callable[[Any], Any]] = {
    **{name: getattr(math, name.replace("arc", "a")) for name in FUNCTIONS.values()},
    "ceiling": math.ceil,
    "floor": math.floor,
    "real": lambda z: z.real,
    "imag": lambda z: z.imag,
}
OPERATOR_OF = {"mod": "%", "pow": "**"}
"""The built-in functions that are operators by another name."""
BUILT_IN = frozenset({*_MATHS, *FUNCTIONS, *OPERATOR_OF, "popcount", "rotl", "rotr"})


def binary(symbol: str, left: Value, right: Value) -> Value:
    types = signature(symbol, left.type, right.type)
    if isinstance(left, Unknown) or isinstance(right, Unknown):
        return unknowns.binary(symbol, left, right, types)
    a, b = _as_operand(left, types.left), _as_operand(right, types.right)
    if types.left.kind in ("float", "complex"):
        return _result(_ON_REALS[symbol](a, b), types.result)
    if symbol == "**" and b < 0:  # The specification leaves this open.
        return _result(a**b, FLOAT)
    if symbol in ("**", "<<") and b > MOST_BITS and abs(a) > (symbol == "**"):
        raise Fault(f"a whole number may have at most {MOST_BITS:,} bits")
    return _result(ON_WHOLES[symbol](a, b), types.result)


def unary(symbol: str, operand: Value) -> Value:
    of = type_of_unary(symbol, operand.type)
    if isinstance(operand, Unknown):
        return unknowns.unary(symbol, operand, of)
    value = _as_operand(operand, of)
    return _result(not value if symbol == "!" else ~value if symbol == "~" else -value, of)


def cast(value: Value, to: Type) -> Value:
    return converted(value, to) if isinstance(value, Known) else unknowns.cast(value, to)


def built_in(name: str, arguments: list[Value]) -> Value:
    name = FUNCTIONS.get(name, name)
    wanted = 2 if name in (*OPERATOR_OF, "rotl", "rotr") else 1
    if len(arguments) != wanted:
        raise Fault(f"this function takes {wanted} argument{'s' * (wanted > 1)}")
    if name in OPERATOR_OF:
        return binary(OPERATOR_OF[name], *arguments)
    of = type_of_call(name, arguments[0].type)
    known = [argument for argument in arguments if isinstance(argument, Known)]
    if len(known) < wanted:
        return unknowns.call(name, arguments, of)
    if name in _MATHS:
        function = getattr(cmath, name) if of == COMPLEX else _MATHS[name]
        return _result(function(known[0].number), of)
    width = known[0].type.bits
    bits = known[0].value % (1 << width)
    if name == "popcount":
        return _result(bits.bit_count(), of)
    left = (known[1].value if name == "rotl" else -known[1].value) % width
    return _result((bits << left | bits >> width - left) % (1 << width), of)


def _as_operand(known: Known, of: Type) -> Any:
    """Its value in that type. An `int` holds that of any whole number."""
    return known.value if of in (INT, known.type) else converted(known, of).value


def _result(value: Any, of: Type) -> Known:
    """An angle is given by its bits. A power of floats may turn out to be complex."""
    if isinstance(value, complex):
        return Known(COMPLEX, value)
    if of.kind == "float":
        return converted(Known(FLOAT, value), of)
    return Known(of, wrapped(int(value), of))
