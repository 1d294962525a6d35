"""What an operation does, in a form that can be compared between two programs."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Hashable, Mapping
from functools import cache
from hashlib import sha256
from random import Random

import numpy as np

from popqc._core import Kind
from popqc.circuit import library
from popqc.circuit.free.forms import NAME
from popqc.circuit.free.gates import PHASE, bound, free_gates, gates_of_variables
from popqc.circuit.operations import Call, Declaration, Operation
from popqc.circuit.program import Program

_SYNONYMS = {name: library.synonyms(name)[0] for name in library.NUMBERS}
"""One name for all that are the same gate, such as `cp` and `cu1`."""


def meanings(program: Program, other: Program) -> list[Hashable]:
    """One for each operation. If two programs share a meaning, those operations do the same."""
    inputs = _common_input_names(program, other)
    declarations = {declaration.name: declaration for declaration in program.declarations}
    called = {operation.name for operation in program.operations if operation.declared}
    definitions = {name: _definitions_behind(name, declarations) for name in called}
    return [
        (_canonical(operation, inputs), definitions[operation.name] if operation.declared else None)
        for operation in program.operations
    ]


def with_generic_angles(first: Program, second: Program) -> tuple[Program, Program]:
    """Give each atom of their free gates a random angle, which is the same in both.

    Rotations by different linear forms of such angles all but never cancel. So what collapses then
    does so term by term, and for all values. A variable gets a new angle wherever it may change.
    """

    def bind(program: Program, other: Program) -> Program:
        names, of_variables = _common_input_names(program, other), gates_of_variables(program)
        varying = program.classical_variables.keys() - names.keys()
        places, histories = _histories(program) if of_variables else ([], [""])

        @cache
        def generic(atom: str, history: str) -> int:
            return Random(_renamed(atom, names) + history).getrandbits(64)

        def value(atom: str, place: int) -> int:
            varies = not varying.isdisjoint(NAME.findall(atom))
            return generic(atom, histories[bisect(places, place)] if varies else "")

        return bound(program, free_gates(program) | of_variables, value)

    return bind(first, second), bind(second, first)


def _histories(program: Program) -> tuple[list[int], list[str]]:
    """List the places of its classical statements and the borders of its blocks.

    Also list a digest of those so far, before the first and after each.
    """
    gates, operations = program.gates, program.operations
    with_text = [number for number, operation in enumerate(operations) if operation.text]
    is_text = (gates["kind"] == Kind.CALL) & np.isin(gates["arg"], with_text)
    places, histories = [], [""]
    for place in np.flatnonzero(is_text | (gates["kind"] == Kind.MARK)).tolist():
        if (operation := operations[gates["arg"][place]]).name != PHASE:
            places.append(place)
            histories.append(sha256(f"{histories[-1]}{operation}".encode()).hexdigest())
    return places, histories


def _renamed(text: str, names: Mapping[str, str]) -> str:
    return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), text)


def _definitions_behind(name: str, declarations: Mapping[str, Declaration]) -> Hashable:
    """The gate's own body, and the bodies of all gates that it calls, directly or not."""
    bodies: dict[str, tuple[Call, ...] | None] = {}
    waiting = [name]
    while waiting:
        name = waiting.pop()
        if name in declarations and name not in bodies:
            bodies[name] = body = _body_by_position(declarations[name])
            waiting += [call.operation.name for call in body or () if call.operation.declared]
    return frozenset(bodies.items())


def _body_by_position(declaration: Declaration) -> tuple[Call, ...] | None:
    """A call binds parameters by their position, so that takes the place of their names."""
    if declaration.body is None:
        return None
    positions = {name: f"#{position}" for position, name in enumerate(declaration.params)}
    return tuple(
        Call(_canonical(call.operation, positions), call.qubits) for call in declaration.body
    )


def _canonical(operation: Operation, names: Mapping[str, str]) -> Operation:
    """Undo what writing may have changed in a gate with free parameters."""
    arguments = tuple(_renamed(str(given), names) for given in operation.arguments)
    name = operation.name if operation.declared else _SYNONYMS.get(operation.name, operation.name)
    return operation._replace(name=name, arguments=arguments)


def _common_input_names(program: Program, other: Program) -> dict[str, str]:
    """Each input's type and name, without the `_` that a reserved name gains when it is written.

    The `_` stays where either program has two names that differ by nothing else.
    """
    ambiguous = _shared_stems(program) | _shared_stems(other)
    names = {}
    for type_, name in program.inputs:
        stem = name.rstrip("_")
        names[name] = f"({type_} {name if stem in ambiguous else stem})"
    return names


def _shared_stems(program: Program) -> set[str]:
    uses = Counter(name.rstrip("_") for _, name in program.inputs)
    return {stem for stem, count in uses.items() if count > 1}
