"""The classical types of OpenQASM 3, and what an expression can come to."""

import math
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from popqc.circuit.free.forms import number_text
from popqc.qasm.classical.operators import sums
from popqc.qasm.classical.sequences import Elements, Operands
from popqc.qasm.classical.syntax import Fault

MACHINE_WIDTH = 64
"""Of a `uint` or an `angle` without a size."""
MOST_BITS = 4096
"""Of a whole number."""
WHOLE_KINDS = ("int", "uint", "bit", "bool")
TIME_KINDS = ("duration", "stretch")


class Type(NamedTuple):
    kind: str
    width: int | None = None
    """For an array, its length."""
    element: "Type | None" = None

    @property
    def bits(self) -> int:
        return self.width or (1 if self.kind in ("bit", "bool") else MACHINE_WIDTH)

    @property
    def elements(self) -> int:
        """In all its dimensions."""
        return (self.width or 0) * self.element.elements if self.element else 1

    def text(self) -> str:
        if self.element:
            inner = self.element.text()
            base, _, lengths = inner.removeprefix("array[").partition(", ")
            return f"array[{base}, {self.width}{f', {lengths}' if lengths else ']'}"
        if self.width is None:
            return self.kind
        return (
            f"complex[float[{self.width}]]"
            if self.kind == "complex"
            else f"{self.kind}[{self.width}]"
        )


BOOL, BIT, INT, FLOAT = Type("bool"), Type("bit"), Type("int"), Type("float")
COMPLEX, DURATION = Type("complex"), Type("duration")


class Known(NamedTuple):
    """Bits and angles are held as unsigned numbers, and an array as `Elements` that are `Known`."""

    type: Type
    value: Any

    @property
    def number(self) -> Any:
        """An angle is in radians."""
        if self.type.element:
            raise Fault("expected a number, but this is an array")
        is_angle = self.type.kind == "angle"
        return self.value / (1 << self.type.bits) * math.tau if is_angle else self.value

    @property
    def text(self) -> str:
        kind, width, _ = self.type
        if kind == "array":
            return f"{{{', '.join(element.text for element in self.value)}}}"
        if kind == "bool":
            return "true" if self.value else "false"
        if kind == "bit" and width:
            return f'"{self.value:0{width}b}"'
        if kind == "complex":
            return f"({number_text(self.value.real)} + {number_text(self.value.imag)}im)"
        if kind == "angle":
            return f"{self.type.text()}({number_text(self.number)})"
        text = number_text(self.value) if kind == "float" else str(self.value)
        return f"({text})" if text[0] == "-" else text


class Unknown(NamedTuple):
    """An expression that has a value only when the program runs."""

    type: Type
    text: str
    varies: bool = True
    """If not, it is a formula of free parameters or of durations, which holds anywhere."""
    operator: str = ""
    """Its outermost one, or `unary`. With one, it may need brackets to be an operand."""
    terms: sums.Terms | None = None
    """Of a formula that is a sum of multiples."""
    written_type: Type | None = None
    """Of a formula that stands for an angle, if its text has another type."""
    has_wrapped: bool = False
    """It is an angle that was stored in a variable, which has reduced it modulo 2π."""


class Wires(NamedTuple):
    """Qubits, or the bits behind an alias, as plain operands such as `q[3]`."""

    operands: Sequence[str]
    scalar: bool
    quantum: bool = True

    @classmethod
    def of_register(cls, name: str, size: int | None, *, quantum: bool) -> "Wires":
        return cls((name,) if size is None else Operands(name, size), size is None, quantum)


Value: TypeAlias = Known | Unknown


@dataclass(eq=False)
class Variable:
    name: str
    type: Type
    value: Value | None
    """None once the output has it, under the name `written`."""
    written: str | None = None
    site: object = None
    """For a local one, its declaration. All that come from it share one variable of the output."""
    constant: bool = False
    is_set: bool = True
    open_blocks: int = 0
    """Around its declaration."""
    number: int = 0
    """Counts the variables that can change, in the order in which they were made."""

    @property
    def identity(self) -> tuple[object, Type]:
        """Of its variable in the output."""
        return self.site or self, self.type

    def bits(self) -> Wires:
        """For one of bits that the output has."""
        return Wires.of_register(str(self.written), self.type.width, quantum=False)


def as_formula_of(value: Unknown, of: Type) -> Unknown | None:
    """None unless it is a formula that stays one in this type, which must not wrap or round it."""
    if value.varies:
        return None
    if of.kind == value.type.kind == "angle" and value.type.bits <= of.bits:
        written = type_as_written(value)
        return value._replace(type=of, written_type=None if written == of else written)
    kinds = {of.kind, value.type.kind}
    return value._replace(type=of) if kinds == {"float"} or kinds <= set(TIME_KINDS) else None


def type_as_written(value: Value) -> Type:
    """That of its text. The literal of a number has lost its width and its sign."""
    if isinstance(value, Unknown):
        return value.written_type or value.type
    if value.type.kind in ("int", "uint") or value.type == BIT:
        return INT
    return FLOAT if value.type.kind == "float" else value.type


def operand_text(value: Value) -> str:
    return f"({value.text})" if isinstance(value, Unknown) and value.operator else value.text


def typed_text(value: Value) -> str:
    """As an operand whose type matters."""
    if type_as_written(value) == value.type:
        return operand_text(value)
    text = value.text.strip("()") if isinstance(value, Known) else value.text
    return f"{value.type.text()}({text})"


def zero(of: Type) -> Value:
    if of.kind == "duration":
        return Unknown(of, "0.0ns", varies=False, terms=())
    if of.element:
        return Known(of, Elements.of((zero(of.element),) * (of.width or 0)))
    return converted(Known(INT, 0), of)


def converted(known: Known, to: Type) -> Known:
    """By the specification's rules for casts."""
    given, value = known
    if to.element or given.element:
        if not to.element or not given.element or len(value) != to.width:
            raise Fault(f"cannot convert {given.text()} to {to.text()}")
        return Known(to, Elements.of(converted(element, to.element) for element in value))
    if to.kind == "bool":
        return Known(to, int(value != 0))
    if to.kind == "complex":
        parts = complex(known.number).real, complex(known.number).imag
        return Known(to, complex(*(_rounded(part, to.width) for part in parts)))
    if (
        given.kind == "complex"
        or to.kind in TIME_KINDS
        or (given.kind, to.kind) == ("float", "bit")
    ):
        raise Fault(f"cannot convert {given.text()} to {to.text()}")
    if to.kind == "float":
        return Known(to, _rounded(float(known.number), to.width))
    if to.kind == "angle" and given.kind != "bit":  # `round` takes a tie to the even neighbour.
        value = round(exact_units(known, to))
    elif to == INT and (given.kind, given.bits) == ("uint", MACHINE_WIDTH):
        value = wrapped(value, Type("int", MACHINE_WIDTH))  # So `int(uint(-1))` is -1.
    return Known(to, wrapped(int(value), to))


def exact_units(known: Known, angle: Type) -> Fraction:
    """An angle or a number of radians, in units of that type's lowest bit.

    For a float, a full turn is 2π as its own type has it.
    """
    given, value = known
    if given.kind == "angle":
        return Fraction(value << angle.bits, 1 << given.bits)
    turn = _rounded(math.tau, given.width if given.kind == "float" else None)
    return Fraction(value / turn) * (1 << angle.bits)


def _rounded(value: float, width: int | None) -> float:
    code = {16: "e", 32: "f"}.get(width or 0)
    rounded: float = struct.unpack(code, struct.pack(code, value))[0] if code else value
    if not math.isfinite(rounded):
        raise Fault("this expression has no finite, real value")
    return rounded


def wrapped(value: int, to: Type) -> int:
    """Its lowest bits, as a value of that type."""
    if to == INT:
        if value.bit_length() > MOST_BITS:
            raise Fault(f"a whole number may have at most {MOST_BITS:,} bits")
        return value
    offset = 1 << to.bits - 1 if to.kind == "int" else 0
    return (value + offset) % (1 << to.bits) - offset
