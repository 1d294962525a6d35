"""Warns of the gates of a result that miss its basis, are not counted, or may surprise."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from popqc._core import Kind
from popqc.circuit import library
from popqc.circuit.bases import Basis
from popqc.circuit.free.gates import has_casts
from popqc.circuit.operations import Operation, Role
from popqc.circuit.program import Program
from popqc.options import Options
from popqc.pipeline.phase import phase_statements
from popqc.qasm.vendors import Dialect

_MOST_NAMES = 20
_UNITARY = re.compile(r"#?pragma\s+braket\s+unitary\b")
_CAST = (
    "an angle of few bits, or one that has wrapped in a variable, needs a cast before it is "
    "divided or added to, and Qiskit does not read casts; declare it as a float to avoid that"
)
_PHASE_AS_GATES = (
    "Braket cannot read a gphase with a parameter, so it is written as a controlled gphase and an "
    "rz, which are not counted and may be outside the basis; --drop-phase leaves them out"
)


def basis_warning(basis: Basis, names: Counter[str]) -> list[str]:
    """Word one, unless there are no names."""
    return _warning(f"not translated, and so outside the basis {basis.name}", names)


def count_warning(names: Counter[str]) -> list[str]:
    """Word one, unless there are no names."""
    return _warning("counted as one gate each, without any gates or rotations within", names)


def _warning(fault: str, names: Counter[str]) -> list[str]:
    listed = [f"{name} ({count:,})" for name, count in names.most_common(_MOST_NAMES)]
    if len(names) > _MOST_NAMES:
        listed.append(f"and {len(names) - _MOST_NAMES:,} more names")
    return [f"{fault}: {', '.join(listed)}"] if listed else []


def warnings_about_input(given: Program, options: Options) -> Iterator[str]:
    """Explain why free gates of the input will be rewritten although the named basis has them."""
    yield from _about_ranges(given, options)
    yield from _about_expansion(given, options)


def _about_ranges(given: Program, options: Options) -> Iterator[str]:
    """Explain why a free gate is rewritten although the named basis has it."""
    basis = options.named_basis
    if basis is None or not (given.inputs or given.variables):
        return
    ranged = (
        {o.name for o in basis.offers if o.low < o.high} - basis.parametric_gates - options.kept
    )
    for name in sorted(ranged & {op.name for op in given.operations if op.arguments}):
        yield (
            f"the basis has {basis.item_of(name)}, and a free angle may leave that range, so each "
            f"free {name} is written in other gates; bind the parameters first, or keep {name} if "
            "they stay within it"
        )


def _about_expansion(given: Program, options: Options) -> Iterator[str]:
    """Explain why a free gate of a machine comes back as several, although the basis has it."""
    basis = options.named_basis
    if basis is None or not given.inputs:
        return
    present = {given.operations[number].name for number in given.census().called}
    for name in sorted(given.notes.called & library.VENDOR_GATES & basis.gates - present):
        yield (
            f"{name} was expanded when the file was read, so with a free angle it may come back as "
            f"several gates; to avoid that, keep {name}, or give popqc run --basis {basis.name}"
        )


def warnings_about_result(result: Program, options: Options, dialect: Dialect) -> Iterator[str]:
    """Name what misses the basis or the counts. A toolkit's fences are left to its bridge."""
    if has_casts(result):
        yield _CAST
    if dialect.controls_free_phase and phase_statements(result).any():
        yield _PHASE_AS_GATES
    called = {number: result.operations[number] for number in result.census().called}
    gates = {number: op for number, op in called.items() if op.role == Role.GATE}
    matrices = [number for number, op in called.items() if _UNITARY.match(op.text or "")]
    if basis := options.named_basis:
        outside = [
            n for n, op in gates.items() if _misses(basis, op) and op.name not in options.kept
        ]
        names = _count_calls(result, outside + matrices)
        if result.has_blocks:  # Only a verbatim one can hold an angle beyond the limits.
            places = basis.beyond_limits(basis.gates - options.kept, result.gates)
            calls = result.gates[places][result.gates["kind"][places] == Kind.CALL]
            names.update(result.operations[number].name for number in calls["arg"])
        yield from basis_warning(basis, names)
    hiding = [number for number, op in gates.items() if op.declared]
    if matrices:
        yield "the gates of '#pragma braket unitary' are not counted"
    yield from count_warning(_count_calls(result, hiding))


def _misses(basis: Basis, gate: Operation) -> bool:
    if gate.declared:  # In a verbatim box, a vendor's gate is declared.
        return gate.name not in basis.gates & library.VENDOR_GATES
    allowed = basis.parametric_gates if gate.arguments else basis.gates
    return gate.name in library.NUMBERS and allowed.isdisjoint(library.synonyms(gate.name))


def _count_calls(program: Program, numbers: list[int]) -> Counter[str]:
    """Count the calls of these operations, by name."""
    names = Counter[str]()
    if numbers:
        calls = program.gates["arg"][program.gates["kind"] == Kind.CALL].astype(np.intp)
        counts = np.bincount(calls).tolist()
        for number in numbers:
            names[program.operations[number].name] += counts[number]
    return names
