"""Calls whose arguments stay text: those with a free parameter, and those of opaque gates."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from popqc.circuit.free import forms
from popqc.circuit.operations import Call, Operation, Role
from popqc.qasm.definitions._code import Opcode, arity_of, fold
from popqc.qasm.definitions._definitions import (
    COMPOSITE,
    CONTROLLED_THETA,
    GLOBAL_PHASE,
    shows_phase_of_u,
)
from popqc.qasm.definitions.table import (
    FUNCTION_NAMES,
    Expression,
    GateTable,
    Statement,
    Step,
    step,
)
from popqc.qasm.text.refusal import Excess

LONGEST_EXPRESSION = 10_000
"""The steps that one definition may add to an angle, once constants have been folded."""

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


def _is_number(current: Step) -> bool:
    return current[0] == Opcode.NUMBER


def substitute(expression: Expression, arguments: Sequence[Expression]) -> Expression:
    """Put `arguments` in place of the formal parameters, and fold what becomes constant."""
    steps: list[Step] = []
    longest = len(expression) + sum(map(len, arguments)) + LONGEST_EXPRESSION
    for current in expression:
        opcode, index, _, _ = current
        operands = arity_of(opcode)
        if opcode == Opcode.FORMAL:
            steps += arguments[index]
        elif operands and _is_number(steps[-operands]) and _is_number(steps[-1]):
            steps[-operands:] = [fold(opcode, steps[-operands], steps[-1])]
        else:
            steps.append(current)
        if len(steps) > longest:
            raise Excess(f"a definition may add at most {LONGEST_EXPRESSION:,} terms to an angle")
    return tuple(steps)


def number_text(value: float) -> str:
    if not math.isfinite(value):
        raise Excess("with these arguments, an expression has no finite, real value")
    return forms.number_text(value)


class _Term(NamedTuple):
    text: str
    binding: int
    value: float | None = None
    """Only a number has one."""
    opposite: "_Term | None" = None
    """For a negation, what it negates."""

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


def render(expression: Expression, names: Sequence[str]) -> str:
    """Write in OpenQASM 2 notation, with `names` for the free parameters."""
    stack: list[_Term] = []
    for code, index, value, _ in expression:
        opcode = Opcode(code)
        if opcode == Opcode.NUMBER:
            term = _Term(number_text(value), _SUM if math.copysign(1, value) < 0 else _ATOM, value)
        elif opcode == Opcode.FREE:
            term = _Term(names[index], _ATOM)
        elif opcode == Opcode.NEGATE:
            term = _negated(stack.pop())
        elif opcode in FUNCTION_NAMES:
            term = _Term(f"{FUNCTION_NAMES[opcode]}({stack.pop().text})", _ATOM)
        else:
            right, left = stack.pop(), stack.pop()
            term = _whole_scaling(opcode, left, right) or _operation(opcode, left, right)
        stack.append(term)
    return stack[0].text


def _negated(term: _Term) -> _Term:
    return term.opposite or _Term(f"-{term.within(_ATOM)}", _SUM, opposite=term)


def _operation(opcode: Opcode, left: _Term, right: _Term) -> _Term:
    symbol, binding = _OPERATORS[opcode]
    # Readers differ on how powers group, so a power within a power is bracketed on either side.
    left_text = left.within(_ATOM if opcode == Opcode.POWER else binding)
    return _Term(left_text + symbol + right.within(binding + 1), binding)


def _whole_scaling(opcode: Opcode, left: _Term, right: _Term) -> _Term | None:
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
    if left.opposite:
        left, negative = left.opposite, not negative
    if size == 1:
        scaled = left
    elif divides:
        scaled = _operation(Opcode.DIVIDE, left, whole)
    else:
        scaled = _operation(Opcode.MULTIPLY, whole, left)
    return _negated(scaled) if negative else scaled


def _is_constant(arguments: Sequence[Expression]) -> bool:
    return all(len(argument) == 1 and _is_number(argument[0]) for argument in arguments)


class Specializer:
    """Expands calls by substituting code for parameters, where the parser would use numbers."""

    def __init__(self, table: GateTable, input_names: Sequence[str]) -> None:
        self._table, self._input_names = table, input_names
        self.specialize = cache(self._specialize)
        self.phase_of_u_shows = False
        """As the parser's, for the calls that are expanded here."""

    def _specialize(self, gate: int, arguments: tuple[Expression, ...]) -> int:
        """Return a gate without parameters that stands for this call."""
        signature = self._table.signature(gate)
        if signature.operation == CONTROLLED_THETA:
            self._note_theta(arguments)
            return self._table.define(0, 0, [])
        if signature.operation == GLOBAL_PHASE:
            text = render(arguments[0], self._input_names)
            return self._table.leaf(Operation("gphase", Role.STATEMENT, (text,)), 0, 0)
        if signature.operation != COMPOSITE:
            operation = self._with_text(signature.operation, arguments, self._input_names)
            return self._table.leaf(operation, 0, signature.qubits)
        body = []
        for call in self._bound_body(gate, arguments):
            if self._table.signature(call.gate).textual or not _is_constant(call.arguments):
                call = Statement(self.specialize(call.gate, call.arguments), (), call.qubits)
            body.append(call)
        return self._table.define(0, signature.qubits, body)

    def flatten(self, gate: int, params: Sequence[str]) -> tuple[Call, ...]:
        """Expand a composite to calls of leaves, in terms of its own parameters."""
        arguments = tuple((step(Opcode.FREE, index),) for index in range(len(params)))
        whole = Statement(gate, arguments, tuple(range(self._table.signature(gate).qubits)))
        self._table.spend(self._table.signature(gate).cost)
        return tuple(self._leaves(whole, params))

    def _leaves(self, call: Statement, names: Sequence[str]) -> Iterator[Call]:
        operation = self._table.signature(call.gate).operation
        if operation == COMPOSITE:
            for inner in self._bound_body(call.gate, call.arguments):
                qubits = tuple(call.qubits[qubit] for qubit in inner.qubits)
                yield from self._leaves(inner._replace(qubits=qubits), names)
        elif operation == GLOBAL_PHASE:
            yield Call(Operation("gphase", arguments=(render(call.arguments[0], names),)), ())
        elif operation == CONTROLLED_THETA:
            self._note_theta(call.arguments)
        else:
            yield Call(self._with_text(operation, call.arguments, names), call.qubits)

    def _note_theta(self, arguments: Sequence[Expression]) -> None:
        _, _, theta, _ = arguments[0][0]
        self.phase_of_u_shows |= not _is_constant(arguments) or shows_phase_of_u(theta)

    def _bound_body(self, gate: int, arguments: Sequence[Expression]) -> Iterator[Statement]:
        for call in self._table.body(gate):
            bound = tuple(substitute(argument, arguments) for argument in call.arguments)
            self._table.spend(sum(map(len, bound)))
            yield call._replace(arguments=bound)

    def _with_text(
        self, operation: int, arguments: Sequence[Expression], names: Sequence[str]
    ) -> Operation:
        texts = tuple(render(argument, names) for argument in arguments)
        return self._table.operation(operation)._replace(arguments=texts)
