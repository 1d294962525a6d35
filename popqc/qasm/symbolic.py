"""Calls whose arguments stay text: those with a free parameter, and those of opaque gates."""

import math
from collections.abc import Container, Iterator, Sequence
from functools import cache

from popqc.circuit.operations import Call, Operation
from popqc.qasm._code import Opcode, fold
from popqc.qasm._definitions import COMPOSITE, GLOBAL_PHASE
from popqc.qasm._expressions import LONGEST_EXPRESSION
from popqc.qasm.dialects import FUNCTION_NAMES
from popqc.qasm.refusal import Excess
from popqc.qasm.table import Expression, GateTable, Statement, Step, step

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_OPERATORS = {
    Opcode.ADD: ("+", _SUM),
    Opcode.SUBTRACT: ("-", _SUM),
    Opcode.MULTIPLY: ("*", _PRODUCT),
    Opcode.DIVIDE: ("/", _PRODUCT),
    Opcode.POWER: ("^", _POWER),
}


def substitute(expression: Expression, arguments: Sequence[Expression]) -> Expression:
    """Put `arguments` in place of the formal parameters, and fold what becomes constant."""
    steps: list[Step] = []
    for current in expression:
        operands = 0 if current[0] <= Opcode.FREE else 1 if current[0] >= Opcode.NEGATE else 2
        if current[0] == Opcode.FORMAL:
            steps += arguments[current[1]]
        elif operands and steps[-1][0] == steps[-operands][0] == Opcode.NUMBER:
            steps[-operands:] = [fold(current[0], steps[-operands], steps[-1])]
        else:
            steps.append(current)
        if len(steps) > LONGEST_EXPRESSION:
            raise Excess(f"an expression may have at most {LONGEST_EXPRESSION:,} terms")
    return tuple(steps)


def number_text(value: float) -> str:
    """Always with a point, which OpenQASM 2 demands beside an exponent and 3 for a division."""
    if not math.isfinite(value):
        raise Excess("with these arguments, an expression has no finite, real value")
    text = repr(value)
    return text if "." in text else text.replace("e", ".0e")


def render(expression: Expression, names: Sequence[str]) -> str:
    """Write in OpenQASM 2 notation, with `names` for the free parameters."""
    stack: list[tuple[str, int]] = []

    def operand(at_least: int) -> str:
        text, binding = stack.pop()
        return text if binding >= at_least else f"({text})"

    for code, index, value, _ in expression:
        opcode = Opcode(code)
        if opcode == Opcode.NUMBER:
            stack.append((number_text(value), _SUM if math.copysign(1, value) < 0 else _ATOM))
        elif opcode == Opcode.FREE:
            stack.append((names[index], _ATOM))
        elif opcode == Opcode.NEGATE:
            stack.append((f"-{operand(_ATOM)}", _SUM))
        elif opcode in FUNCTION_NAMES:
            stack.append((f"{FUNCTION_NAMES[opcode][0]}({operand(_SUM)})", _ATOM))
        else:
            symbol, binding = _OPERATORS[opcode]
            right = operand(binding + 1)
            stack.append((f"{operand(binding + (binding == _POWER))}{symbol}{right}", binding))
    return stack[0][0]


def formal_names(prefix: str, count: int, taken: Container[str]) -> tuple[str, ...]:
    """Names for the parameters or qubits of a definition, which hide no gate that it may call."""
    while any(f"{prefix}{index}" in taken for index in range(count)):
        prefix += "_"
    return tuple(f"{prefix}{index}" for index in range(count))


def _is_constant(arguments: Sequence[Expression]) -> bool:
    return all(len(argument) == 1 and argument[0][0] == Opcode.NUMBER for argument in arguments)


class Specializer:
    def __init__(self, table: GateTable, input_names: Sequence[str]) -> None:
        self._table, self._input_names = table, input_names
        self.specialize = cache(self._specialize)

    def _specialize(self, gate: int, arguments: tuple[Expression, ...]) -> int:
        """Return a gate without parameters that stands for this call."""
        signature = self._table.signature(gate)
        if signature.operation == GLOBAL_PHASE:
            return self._table.define(0, 0, [])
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
        """Spell out a composite as calls of leaves, in terms of its own parameters."""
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
        else:
            yield Call(self._with_text(operation, call.arguments, names), call.qubits)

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
