"""Names the gates of a result that miss its basis, or whose insides are not counted."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from popqc._core import Kind
from popqc.circuit import library
from popqc.circuit.bases import Basis
from popqc.circuit.operations import Operation, Role
from popqc.circuit.program import Program
from popqc.options import Options

_MOST_NAMES = 20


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


def warnings_about(result: Program, options: Options) -> Iterator[str]:
    """Yield those for a program. A toolkit's fences are left to its bridge, which knows them."""
    called = {number: result.operations[number] for number in result.census().called}
    gates = {number: op for number, op in called.items() if op.role == Role.GATE}
    if basis := options.named_basis:
        outside = [
            n for n, op in gates.items() if _misses(basis, op) and op.name not in options.kept
        ]
        names = _count_calls(result, outside)
        if result.has_blocks:  # Only a verbatim one can hold an angle beyond the limits.
            places = basis.beyond_limits(basis.gates - options.kept, result.gates)
            calls = result.gates[places][result.gates["kind"][places] == Kind.CALL]
            names.update(result.operations[number].name for number in calls["arg"])
        yield from basis_warning(basis, names)
    hiding = [number for number, op in gates.items() if op.declared]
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
