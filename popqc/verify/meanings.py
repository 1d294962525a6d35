"""What an operation does, in a form that can be compared between two programs."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping
from random import Random

from popqc.circuit import library
from popqc.circuit.free.gates import bound, free_gates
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
    does so term by term, and for all values.
    """

    def bind(program: Program, other: Program) -> Program:
        names, free, values = _common_input_names(program, other), free_gates(program), {}
        for gate in free.values():
            for atom, _ in (term for angle in gate.angles for term in angle.terms):
                if atom not in values:
                    values[atom] = Random(_renamed(atom, names)).getrandbits(64)
        return bound(program, free, values)

    return bind(first, second), bind(second, first)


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
