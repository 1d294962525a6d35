"""Writes the code of an angle with free parameters as text, in time linear in its length.

A gate's parameter has the machine's precision. So where a definition divides an argument that is a
narrow angle, or adds a number to it, that argument is first cast to a wide one.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from popqc.circuit.free import forms
from popqc.qasm.definitions._code import Opcode
from popqc.qasm.definitions._expressions import DEEPEST_BRACKETS
from popqc.qasm.definitions.table import FUNCTION_NAMES, Expression, Step
from popqc.qasm.text.refusal import Excess

WIDE_ANGLE = 64
"""The bits of an angle that is not narrow."""
DEEPEST_ANGLE = DEEPEST_BRACKETS - 10
"""Optimizing may put a few more brackets around it, and the output has to be read back."""

# How tightly a term binds, from the least.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_OPERATORS = {
    Opcode.ADD: ("+", _SUM),
    Opcode.SUBTRACT: ("-", _SUM),
    Opcode.MULTIPLY: ("*", _PRODUCT),
    Opcode.DIVIDE: ("/", _PRODUCT),
    Opcode.POWER: ("^", _POWER),
}
_LARGEST_WHOLE_FACTOR = 2**53

_Pieces: TypeAlias = "str | tuple[_Pieces, ...]"
"""A text that has not been joined yet."""


class FreeName(NamedTuple):
    """A free parameter, a variable or a cast."""

    text: str
    is_narrow: bool = False
    """It is an angle of fewer bits than `WIDE_ANGLE`."""


class _Term(NamedTuple):
    pieces: _Pieces
    binding: int
    depth: int = 0
    """Of its brackets, signs and powers, as the reader counts them."""
    value: float | None = None
    """Only a number has one."""
    opposite: "_Term | None" = None
    """For a negation, what it negates."""
    is_narrow: bool = False
    """Its text has the type of a narrow angle."""
    is_real: bool = False
    """It stands for a real number, whatever the type of its text."""

    def within(self, binding: int) -> "_Term":
        return self if self.binding >= binding else self.bracketed()

    def bracketed(self, head: str = "") -> "_Term":
        return _Term((head, "(", self.pieces, ")"), _ATOM, self.depth + 1)

    def widened(self) -> "_Term":
        return self.bracketed(f"angle[{WIDE_ANGLE}]") if self.is_narrow else self


def of_a_definition(operation: Step) -> Step:
    """The same operation, marked as one on a gate's parameters and not on the call's arguments."""
    opcode, _, high, low = operation
    return opcode, 1, high, low


def render(expression: Expression, names: Sequence[FreeName]) -> str:
    """Write in OpenQASM 2 notation, with `names` for the free parameters."""
    stack: list[_Term] = []
    for code, index, value, _ in expression:
        opcode = Opcode(code)
        if opcode == Opcode.NUMBER:
            is_negative = math.copysign(1, value) < 0
            binding = _SUM if is_negative else _ATOM
            term = _Term(_number_text(value), binding, is_negative, value, is_real=not index)
        elif opcode == Opcode.FREE:
            term = _Term(names[index].text, _ATOM, is_narrow=names[index].is_narrow)
        elif opcode == Opcode.NEGATE:
            term = _negated(stack.pop())
        elif opcode in FUNCTION_NAMES:
            term = stack.pop().bracketed(FUNCTION_NAMES[opcode])
        else:
            right, left = stack.pop(), stack.pop()
            term = _binary(opcode, left, right, is_of_a_definition=bool(index))
        stack.append(term)
    if stack[0].depth > DEEPEST_ANGLE:
        raise Excess(f"an angle with a free parameter may be nested at most {DEEPEST_ANGLE} deep")
    return _joined(stack[0].pieces)


def _number_text(value: float) -> str:
    if not math.isfinite(value):
        raise Excess("with these arguments, an expression has no finite, real value")
    return forms.number_text(value)


def _joined(pieces: _Pieces) -> str:
    texts, waiting = [], [pieces]
    while waiting:
        if isinstance(piece := waiting.pop(), str):
            texts.append(piece)
        else:
            waiting += reversed(piece)
    return "".join(texts)


def _negated(term: _Term) -> _Term:
    if term.opposite:
        return term.opposite
    inner = term.within(_ATOM)
    return _Term(
        ("-", inner.pieces), _SUM, inner.depth + 1, None, term, term.is_narrow, term.is_real
    )


def _binary(opcode: Opcode, left: _Term, right: _Term, is_of_a_definition: bool) -> _Term:
    is_sum = opcode in (Opcode.ADD, Opcode.SUBTRACT)
    is_real = is_of_a_definition or any(
        term.is_real and (term.is_narrow or not is_sum) for term in (left, right)
    )
    if scaled := _whole_scaling(opcode, left, right, is_real):
        return scaled
    if is_real and is_sum and left.is_narrow != right.is_narrow:
        left, right = left.widened(), right.widened()
    is_narrow = is_sum and (left.is_narrow or right.is_narrow)
    return _operation(opcode, left, right, is_narrow, is_real)


def _operation(opcode: Opcode, left: _Term, right: _Term, is_narrow: bool, is_real: bool) -> _Term:
    symbol, binding = _OPERATORS[opcode]
    # Readers differ on how powers group, so a power within a power is bracketed on either side.
    left, right = left.within(_ATOM if binding == _POWER else binding), right.within(binding + 1)
    depth = max(left.depth, right.depth + (binding == _POWER))
    pieces = (left.pieces, symbol, right.pieces)
    return _Term(pieces, binding, depth, is_narrow=is_narrow, is_real=is_real)


def _whole_scaling(opcode: Opcode, left: _Term, right: _Term, is_real: bool) -> _Term | None:
    """Print a product or a quotient with a whole number, if it can be: `w*-0.5` as `-(w/2)`.

    OpenQASM 3 scales an angle by unsigned integers only. The sign goes outside, because an angle
    wraps: there, `(-w)/2` is π - w/2.
    """
    if opcode == Opcode.MULTIPLY and left.value is not None:
        left, right = right, left
    if opcode not in (Opcode.MULTIPLY, Opcode.DIVIDE) or right.value is None:
        return None
    size, divides = abs(right.value), opcode == Opcode.DIVIDE
    if 0 < size < 1 and math.frexp(size)[0] == 0.5:  # Only a power of two has an exact inverse.
        size, divides = 1 / size, not divides
    if size > _LARGEST_WHOLE_FACTOR or size % 1:
        return None
    whole, negative = _Term(str(int(size)), _ATOM), right.value < 0
    if left.opposite and (is_real or not (divides and left.is_narrow)):
        left, negative = left.opposite, not negative
    if size == 1:
        scaled = left
    elif divides:
        left = left.widened() if is_real else left
        scaled = _operation(Opcode.DIVIDE, left, whole, left.is_narrow, is_real)
    else:
        scaled = _operation(Opcode.MULTIPLY, whole, left, left.is_narrow, is_real)
    return _negated(scaled) if negative else scaled
