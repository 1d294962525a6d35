"""A program's gates and operations, with bodies in a form that Python code can transform."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from popqc.circuit import operations
from popqc.circuit.operations import Operation
from popqc.qasm._code import Opcode
from popqc.qasm._definitions import ANY_NUMBER, GLOBAL_PHASE, Definitions
from popqc.qasm.refusal import Excess

Step: TypeAlias = tuple[int, int, float, float]
"""An opcode, an index, and the two halves of a double-double."""

Expression: TypeAlias = tuple[Step, ...]

MOST_DERIVED_STEPS = 1_000_000
"""Bounds the code that modifiers and free parameters derive, which Python code builds."""

_STANDARD_NUMBERS = {operation: number for number, operation in enumerate(operations.STANDARD)}


class Statement(NamedTuple):
    gate: int
    arguments: tuple[Expression, ...]
    qubits: tuple[int, ...]


class Signature(NamedTuple):
    operation: int
    params: int
    qubits: int
    textual: bool
    cost: int


def step(opcode: Opcode, index: int = 0, value: float = 0.0) -> Step:
    return (opcode, index, value, 0.0)


def split_arguments(steps: Iterable[Step]) -> tuple[Expression, ...]:
    stack: list[list[Step]] = []
    for current in steps:
        if current[0] <= Opcode.FREE:
            stack.append([])
        elif current[0] < Opcode.NEGATE:
            second = stack.pop()
            stack[-1] += second
        stack[-1].append(current)
    return tuple(map(tuple, stack))


class GateTable:
    def __init__(self) -> None:
        self.definitions = Definitions()
        self.operations = _STANDARD_NUMBERS.copy()
        self._by_number = list(operations.STANDARD)
        self._leaves: dict[tuple[Operation, int, int], int] = {}
        self._steps_left = MOST_DERIVED_STEPS
        self.global_phase = self.definitions.add_leaf(GLOBAL_PHASE, 1, 0)
        self.reset = self.definitions.add_leaf(operations.RESET, 0, 1)
        self.barrier = self.definitions.add_leaf(operations.BARRIER, 0, ANY_NUMBER)

    def number_of(self, operation: Operation) -> int:
        if operation not in self.operations:
            self.operations[operation] = len(self._by_number)
            self._by_number.append(operation)
        return self.operations[operation]

    def operation(self, number: int) -> Operation:
        return self._by_number[number]

    def leaf(self, operation: Operation, params: int, qubits: int) -> int:
        key = (operation, params, qubits)
        if key not in self._leaves:
            self._leaves[key] = self.definitions.add_leaf(self.number_of(operation), params, qubits)
        return self._leaves[key]

    def signature(self, gate: int) -> Signature:
        return Signature(*self.definitions.describe(gate))

    def body(self, gate: int) -> list[Statement]:
        statements: list[Statement] = []
        arguments: list[Step] = []
        qubits: list[int] = []
        for current in self.definitions.body(gate):
            if current[0] == Opcode.APPLY:
                statements.append(Statement(current[1], split_arguments(arguments), tuple(qubits)))
                arguments, qubits = [], []
            elif current[0] == Opcode.OPERAND:
                qubits.append(current[1])
            else:
                arguments.append(current)
        return statements

    def define(self, params: int, qubits: int, body: Sequence[Statement]) -> int:
        steps: list[Step] = []
        for statement in body:
            steps += [current for argument in statement.arguments for current in argument]
            steps += [step(Opcode.OPERAND, qubit) for qubit in statement.qubits]
            steps.append(step(Opcode.APPLY, statement.gate))
        self.spend(len(steps))
        return self.definitions.add_body(params, qubits, steps)

    def spend(self, steps: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise Excess(
                "modifiers, kept gates and free parameters may expand definitions "
                f"by at most {MOST_DERIVED_STEPS:,} terms"
            )
