"""Pairs up the fences of two whole programs, so that they can be compared."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from popqc._core import Kind, Marker
from popqc.circuit.lowering import lower
from popqc.circuit.operations import Operation
from popqc.circuit.program import Program
from popqc.records import Gates
from popqc.verify.equivalence import Finding, Verdict


class _Fence(NamedTuple):
    """One instruction, or a condition with its whole block."""

    content: tuple[Hashable, ...]
    places: list[int]
    """Of its records that hold a qubit."""
    bits: set[int]


class Paired(NamedTuple):
    """Two lowered programs. A fence record holds only a qubit and, in `arg`, its pair's number."""

    first: Gates
    second: Gates
    qubits: int


def pair_up(first: Program, second: Program) -> Paired | Finding:
    """Return a finding if the programs' shapes already settle what can be said."""
    if first.qubits != second.qubits:
        return Finding(Verdict.DIFFERENT, f"{first.qubits} qubits against {second.qubits}")
    programs = [lower(program)[0] for program in (first, second)]
    fences = [list(_fences(program)) for program in programs]
    if Counter(f.content for f in fences[0]) != Counter(f.content for f in fences[1]):
        what = "their measurements, resets, barriers, conditions or opaque gates do not pair up"
        return Finding(Verdict.UNDECIDED, what)
    if _by_bit(fences[0]) != _by_bit(fences[1]):
        return Finding(Verdict.UNDECIDED, "they use a classical bit in different orders")
    numbers: dict[Hashable, int] = {}
    a, b = (_numbered(p.gates, f, numbers) for p, f in zip(programs, fences, strict=True))
    return Paired(a, b, first.qubits)


def _fences(program: Program) -> Iterator[_Fence]:
    classical = [register for register in program.registers if not register.quantum]
    first_bits = dict(
        zip(classical, accumulate((r.size for r in classical), initial=0), strict=False)
    )
    declarations = {declaration.name: declaration.body for declaration in program.declarations}
    places = np.flatnonzero(program.gates["kind"] >= Kind.CALL)
    content: list[Hashable] = []
    fence, depth = _Fence((), [], set()), 0
    for place, (kind, wire, arg) in zip(
        places.tolist(), program.gates[places].tolist(), strict=True
    ):
        if content and not depth and kind in (Kind.CALL, Kind.MARK):
            yield fence._replace(content=tuple(content))
            fence, content = _Fence((), [], set()), []
        meaning: Hashable = arg
        if kind in (Kind.CALL, Kind.MARK):
            operation: Operation = program.operations[arg]
            meaning = (operation._replace(condition=None), declarations.get(operation.name))
            if test := operation.condition:
                start = first_bits[test.register] + (test.bit or 0)
                tested = range(start, start + (test.register.size if test.bit is None else 1))
                meaning = (tested, test.value, test.negated)
                fence.bits.update(tested)
        depth += Marker.DIVIDE - wire if kind == Kind.MARK else 0
        content.append((kind, wire, meaning))
        fence.places.extend([place] * (kind <= Kind.QUBIT))
        fence.bits.update([wire] * (kind == Kind.BIT))
    if content:
        yield fence._replace(content=tuple(content))


def _by_bit(fences: list[_Fence]) -> dict[int, list[Hashable]]:
    uses: dict[int, list[Hashable]] = defaultdict(list)
    for fence in fences:
        for bit in fence.bits:
            uses[bit].append(fence.content)
    return uses


def _numbered(gates: Gates, fences: list[_Fence], numbers: dict[Hashable, int]) -> Gates:
    """Equal fences pair up in order. A block that uses a qubit twice holds it once."""
    gates, seen = gates.copy(), Counter[Hashable]()
    kept = gates["kind"] < Kind.CALL
    for fence in fences:
        seen[fence.content] += 1
        for wire, place in {int(gates["wire"][place]): place for place in fence.places}.items():
            key = (fence.content, seen[fence.content], wire)
            gates[place] = (Kind.CALL, wire, numbers.setdefault(key, len(numbers)))
            kept[place] = True
    return gates[kept]
