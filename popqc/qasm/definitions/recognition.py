"""Tells when a program's definition of a machine's gate is the standard gate of that name.

No include file has `ecr` or `r`, so every tool writes its own definition. Expanded, those would
hide which gates the program is in. A definition is taken for the standard gate if both have the
same matrix up to a constant phase, and the calls then keep that phase.

The matrices are compared at a few arbitrary angles. That decides it, because a body qualifies only
if its angles are linear in the parameters, with factors that are small multiples of 1/4.
"""

import cmath
import math
from collections.abc import Collection, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from popqc.circuit import library
from popqc.qasm.definitions._code import Opcode, arity_of
from popqc.qasm.definitions._definitions import COMPOSITE, CONTROLLED_THETA, GLOBAL_PHASE
from popqc.qasm.definitions.table import PI, Expression, GateTable, Statement, step

_RECOGNIZED = ("r", "rxx", "ryy", "rzz", "rzx", "ecr", "iswap", "cx")
_LONGEST_BODY = 200  # In gates after lowering.
_DEEPEST_BODY = 4
_LARGEST_TERM = 100
_SAMPLES = (
    (0.0, 0.0, 0.0),
    (0.7310585786, -2.0794415417, 0.9159655942),
    (-2.6180339887, 1.2020569032, -1.6066951524),
)
_ROUNDING = 1e-14
_EIGHTH_TURN = math.pi / 4

_Linear = NDArray[np.float64]
"""A constant, and then the factors of three parameters, which is the most that these gates have."""


class _Unfit(Exception):
    """The body is not of the kind that can be compared."""


def recognize(table: GateTable, name: str, gate: int, native: Collection[str]) -> int:
    """Return the gate that calls of this definition are to use: `gate`, or a stand-in for it.

    Of the vendors' gates, only those in `native` are recognized.
    """
    name = name.rstrip("_")  # The writer appends those where a name is taken.
    if name not in _RECOGNIZED and name not in native:
        return gate
    number, own = library.NUMBERS[name], table.signature(gate)
    standard = library.GATES[number]
    if (own.params, own.qubits) != (standard.params, standard.qubits) or own.cost > _LONGEST_BODY:
        return gate
    eighths = _phase_between(table, gate, standard)
    if eighths is None:
        return gate
    formals = tuple((step(Opcode.FORMAL, index),) for index in range(own.params))
    phase = (*PI, step(Opcode.NUMBER, value=eighths / 4), step(Opcode.MULTIPLY))
    call = Statement(number, formals, tuple(range(own.qubits)))
    return table.stand_in(gate, [call, Statement(table.global_phase, (phase,), ())])


def _phase_between(table: GateTable, gate: int, standard: library.StandardGate) -> int | None:
    """The eighths of a turn by which the definition exceeds the standard gate, if it is that."""
    formals = list(np.eye(4)[1:])
    try:
        calls = list(_leaves(table, gate, formals, range(standard.qubits), _DEEPEST_BODY))
    except _Unfit:
        return None
    if standard.name == "cx" and all(call[0] != library.NUMBERS["cu3"] for call in calls):
        return None  # Only the one of `ctrl @ U` counts. Any other may be in a machine's gates.
    eighths = None
    for sample in _SAMPLES:
        own = _matrix([part for call in calls for part in _lowered(*call, sample)], standard.qubits)
        angles = (angle / math.pi for angle in sample[: standard.params])
        expected = _matrix(standard.body(*angles), standard.qubits)
        if eighths is None:
            eighths = round(cmath.phase(np.vdot(expected, own)) / _EIGHTH_TURN)
        if not np.abs(own - cmath.rect(1, eighths * _EIGHTH_TURN) * expected).max() < _ROUNDING:
            return None
    return eighths


def _leaves(
    table: GateTable, gate: int, arguments: Sequence[_Linear], qubits: Sequence[int], depth: int
) -> Iterator[tuple[int, Sequence[_Linear], Sequence[int]]]:
    """The calls of standard gates and of `gphase` that a call expands to."""
    operation = table.signature(gate).operation
    if operation == GLOBAL_PHASE or 0 <= operation < len(library.GATES):
        if any(np.any(4 * argument[1:] % 1) for argument in arguments):
            raise _Unfit
        yield operation, arguments, qubits
        return
    if operation == CONTROLLED_THETA and not arguments[0].any():
        return
    if operation != COMPOSITE or depth == 0:
        raise _Unfit
    for call in table.body(gate):
        values = [_evaluate(argument, arguments) for argument in call.arguments]
        yield from _leaves(table, call.gate, values, [qubits[q] for q in call.qubits], depth - 1)


def _evaluate(expression: Expression, arguments: Sequence[_Linear]) -> _Linear:
    stack: list[_Linear] = []
    for opcode, index, value, _ in expression:
        if opcode == Opcode.NUMBER:
            stack.append(np.array([value, 0, 0, 0]))
        elif opcode == Opcode.FORMAL:
            stack.append(arguments[index])
        elif opcode == Opcode.NEGATE:
            stack.append(-stack.pop())
        elif arity_of(opcode) == 2:
            stack[-2:] = [_combine(opcode, *stack[-2:])]
        else:
            raise _Unfit
        if not np.abs(stack[-1]).max() < _LARGEST_TERM:
            raise _Unfit
    return stack[0]


def _combine(opcode: int, left: _Linear, right: _Linear) -> _Linear:
    if opcode in (Opcode.ADD, Opcode.SUBTRACT):
        return left + right if opcode == Opcode.ADD else left - right
    if opcode == Opcode.MULTIPLY and right[1:].any():
        left, right = right, left
    constant = float(right[0])
    if right[1:].any() or opcode == Opcode.POWER:
        raise _Unfit
    if opcode == Opcode.MULTIPLY:
        return left * constant
    if abs(constant) < 1 / _LARGEST_TERM:
        raise _Unfit
    return left / constant


def _lowered(
    operation: int, arguments: Sequence[_Linear], qubits: Sequence[int], angles: Sequence[float]
) -> library.Body:
    values = [float(argument @ (1, *angles)) / math.pi for argument in arguments]
    body = library.phase if operation == GLOBAL_PHASE else library.GATES[operation].body
    return [part._replace(qubits=tuple(qubits[q] for q in part.qubits)) for part in body(*values)]


def _matrix(body: library.Body, qubits: int) -> NDArray[np.complex128]:
    states = np.arange(1 << qubits)
    matrix = np.eye(1 << qubits, dtype=np.complex128)
    for name, operands, angle in body:
        bits = [states >> qubit & 1 for qubit in operands]
        if name in ("p", "phase"):
            matrix *= np.exp(1j * math.pi * angle * (bits[0][:, None] if bits else 1))
        elif name == "h":
            signs = 1 - 2 * bits[0][:, None]
            matrix = (signs * matrix + matrix[states ^ 1 << operands[0]]) / math.sqrt(2)
        else:
            matrix = matrix[states ^ (bits[0] if name == "cx" else 1) << operands[-1]]
    return matrix
