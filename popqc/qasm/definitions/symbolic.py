"""Calls whose arguments stay text: those with a free parameter, and those of opaque gates."""

from collections.abc import Iterator, Sequence
from functools import cache

from popqc.circuit.operations import Call, Operation, Role
from popqc.qasm.definitions._code import Opcode, arity_of, fold
from popqc.qasm.definitions._definitions import (
    COMPOSITE,
    CONTROLLED_THETA,
    GLOBAL_PHASE,
    shows_phase_of_u,
)
from popqc.qasm.definitions.rendering import FreeName, of_a_definition, render
from popqc.qasm.definitions.table import (
    Expression,
    GateTable,
    Statement,
    Step,
    step,
)
from popqc.qasm.text.nesting import DEEPEST_EVALUATED, height
from popqc.qasm.text.refusal import Excess

LONGEST_EXPRESSION = 10_000
"""The steps that one definition may add to an angle, once constants have been folded."""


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
            steps.append(of_a_definition(current) if operands else current)
        if len(steps) > longest:
            raise Excess(f"a definition may add at most {LONGEST_EXPRESSION:,} terms to an angle")
    return tuple(steps)


def _is_constant(arguments: Sequence[Expression]) -> bool:
    return all(len(argument) == 1 and _is_number(argument[0]) for argument in arguments)


class Specializer:
    """Expands calls by substituting code for parameters, where the parser would use numbers."""

    def __init__(self, table: GateTable, input_names: Sequence[FreeName]) -> None:
        self._table, self._input_names = table, input_names
        self.specialize = cache(self._specialize)
        self.phase_of_u_shows = False
        """As the parser's, for the calls that are expanded here."""

    def _specialize(self, gate: int, arguments: tuple[Expression, ...], is_evaluated: bool) -> int:
        """Return a gate without parameters that stands for this call.

        With `is_evaluated`, its arguments have to be fit for the reference parser.
        """
        signature = self._table.signature(gate)
        if signature.operation == CONTROLLED_THETA:
            self._note_theta(arguments)
            return self._table.define(0, 0, [])
        if signature.operation == GLOBAL_PHASE:
            texts = _texts(arguments, self._input_names, is_evaluated)
            return self._table.leaf(Operation("gphase", Role.STATEMENT, texts), 0, 0)
        if signature.operation != COMPOSITE:
            texts = _texts(arguments, self._input_names, is_evaluated)
            operation = self._table.operation(signature.operation)._replace(arguments=texts)
            return self._table.leaf(operation, 0, signature.qubits)
        body = []
        for call in self._bound_body(gate, arguments):
            if self._table.signature(call.gate).textual or not _is_constant(call.arguments):
                inner = self.specialize(call.gate, call.arguments, is_evaluated)
                call = Statement(inner, (), call.qubits)
            body.append(call)
        return self._table.define(0, signature.qubits, body)

    def flatten(self, gate: int, params: Sequence[str]) -> tuple[Call, ...]:
        """Expand a composite to calls of leaves, in terms of its own parameters."""
        arguments = tuple((step(Opcode.FREE, index),) for index in range(len(params)))
        whole = Statement(gate, arguments, tuple(range(self._table.signature(gate).qubits)))
        self._table.spend(self._table.signature(gate).cost)
        return tuple(self._leaves(whole, [FreeName(name) for name in params]))

    def _leaves(self, call: Statement, names: Sequence[FreeName]) -> Iterator[Call]:
        operation = self._table.signature(call.gate).operation
        if operation == COMPOSITE:
            for inner in self._bound_body(call.gate, call.arguments):
                qubits = tuple(call.qubits[qubit] for qubit in inner.qubits)
                yield from self._leaves(inner._replace(qubits=qubits), names)
        elif operation == GLOBAL_PHASE:
            yield Call(Operation("gphase", arguments=_texts(call.arguments, names)), ())
        elif operation == CONTROLLED_THETA:
            self._note_theta(call.arguments)
        else:
            texts = _texts(call.arguments, names)
            yield Call(self._table.operation(operation)._replace(arguments=texts), call.qubits)

    def _note_theta(self, arguments: Sequence[Expression]) -> None:
        _, _, theta, _ = arguments[0][0]
        self.phase_of_u_shows |= not _is_constant(arguments) or shows_phase_of_u(theta)

    def _bound_body(self, gate: int, arguments: Sequence[Expression]) -> Iterator[Statement]:
        for call in self._table.body(gate):
            bound = tuple(substitute(argument, arguments) for argument in call.arguments)
            self._table.spend(sum(map(len, bound)))
            yield call._replace(arguments=bound)


def _texts(
    arguments: Sequence[Expression], names: Sequence[FreeName], is_evaluated: bool = False
) -> tuple[str, ...]:
    """Raises `Excess` for one that could not be read back. A cast is always evaluated."""
    texts = tuple(render(argument, names) for argument in arguments)
    for text in texts:
        if (is_evaluated or "[" in text) and height(text) > DEEPEST_EVALUATED:
            raise Excess(
                "within a block or with a cast, an angle may be nested at most "
                f"{DEEPEST_EVALUATED} deep, counting each operator of a chain"
            )
    return texts
