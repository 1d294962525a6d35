"""A whole program: gate records, and the declarations that give them meaning."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple, Self

import numpy as np

from popqc._core import Kind, Marker
from popqc.circuit import library
from popqc.circuit._counting import Counter
from popqc.circuit._stretches import split_into_chunks
from popqc.circuit.census import PART, Census, take_census
from popqc.circuit.operations import (
    MEASURE,
    PHYSICAL,
    RESET,
    STANDARD,
    Declaration,
    Input,
    Operation,
    Register,
    Role,
)
from popqc.support.angles import TURN
from popqc.support.arrays import Indices, Records


class _Counts(NamedTuple):
    gates: int
    cx: int
    """Gates on more than one qubit. Once a circuit is lowered, all of those are CX."""
    non_clifford: int
    """Rotations by other than a multiple of π/2, counting those inside standard gates."""
    depth: int


class Stats(_Counts):
    """The size of a circuit. Measurements, resets, barriers and delays are not counted.

    It unpacks and compares as (gates, cx, non_clifford, depth).
    """

    two_qubit_depth: int = 0
    """The depth of the gates that `cx` counts, without the others."""

    def __new__(
        cls, gates: int, cx: int, non_clifford: int, depth: int, two_qubit_depth: int = 0
    ) -> Self:
        stats = super().__new__(cls, gates, cx, non_clifford, depth)
        stats.two_qubit_depth = two_qubit_depth
        return stats

    def to_dict(self) -> dict[str, int]:
        """All five figures."""
        return self._asdict() | {"two_qubit_depth": self.two_qubit_depth}


class Notes(NamedTuple):
    """What the reader has to say about a program's text."""

    gates_as_written: int | None = None
    """With a call of a definition or a modified gate as one. None if none was expanded."""
    warnings: tuple[str, ...] = ()
    has_phase: bool = False
    """It calls `gphase`."""
    called: frozenset[str] = frozenset()
    """In a Braket file, the gates that it calls, by popqc's names where it has one."""


class Variable(NamedTuple):
    """A classical variable as it is declared, as in `input angle[3] w;`."""

    name: str
    kind: str
    """The keyword of its type, such as `float`, `angle`, `uint`, `bit` or `array`."""
    width: int | None = None
    """None if it has no size, and for an array or a complex number."""
    direction: str | None = None
    """`input` or `output`, if it is declared as one."""

    @classmethod
    def declared_by(cls, text: str) -> Self | None:
        """None for any other line of `Program.variables`, such as a pragma or an `extern`."""
        if not (found := _DECLARATION.match(text)):
            return None
        direction, kind, width, name = found.groups()
        return cls(name, kind, int(width) if width else None, direction)


_DECLARATION = re.compile(r"(?:(input|output) )?(?!pragma)(\w+)(?:\[(\d+)]|\[.*?])? (\w+)(?: =|;)")
_NO_NOTES = Notes()
_HEADINGS = (Role.IF, Role.BLOCK, Role.VERBATIM)


@dataclass(frozen=True, eq=False)
class Program:
    gates: Records
    registers: tuple[Register, ...]
    phase: int = 0
    """The global phase, in units, beside the records. An RZ record is diag(1, e^iθ)."""
    version: int = 2
    operations: tuple[Operation, ...] = STANDARD
    declarations: tuple[Declaration, ...] = ()
    inputs: tuple[Input, ...] = ()
    variables: tuple[str, ...] = ()
    """As text: the declarations that are not plain, and the pragmas before any qubit."""
    dialect: str = "standard"
    notes: Notes = _NO_NOTES
    occupied: tuple[int, ...] = ()
    """The qubits that its text used, if those decide the size of its results."""
    declared_order: tuple[str, ...] = ()
    """The global names of its text in OpenQASM 3, whose order is that of inputs and outputs."""
    _censuses: dict[frozenset[str], Census] = field(default_factory=dict, repr=False)
    """Those that have been taken of `gates`, by the gates that they count as lowered."""

    @classmethod
    def bare(cls, gates: Records, qubits: int, phase: int = 0) -> Self:
        return cls(gates, (Register("q", qubits),), phase)

    @cached_property
    def qubits(self) -> int:
        return sum(register.size for register in self.registers if register.quantum)

    @cached_property
    def classical_variables(self) -> dict[str, Variable]:
        """By name, with their types: inputs of any type, registers of bits and all others."""
        found = [Variable.declared_by(text) for text in self.variables]
        for free in self.inputs:
            kind, _, width = free.type.removesuffix("]").partition("[")
            found.append(Variable(free.name, kind, int(width) if width else None, "input"))
        for bits in (register for register in self.registers if not register.quantum):
            size, direction = None if bits.scalar else bits.size, "output" if bits.output else None
            found.append(Variable(bits.name, "bit", size, direction))
        return {variable.name: variable for variable in found if variable}

    @property
    def input_types(self) -> dict[str, Variable]:
        """Those of them that are inputs. Only floats and angles are free parameters."""
        return {name: v for name, v in self.classical_variables.items() if v.direction == "input"}

    @property
    def stats(self) -> Stats:
        return self.stats_if_lowered(())

    @property
    def is_on_hardware(self) -> bool:
        """Its qubits are `$0` and on."""
        return any(register.name == PHYSICAL for register in self.registers)

    @property
    def standard_gates(self) -> frozenset[str]:
        """The names of the standard gates that occur outside of conditions."""
        return frozenset(library.GATES[number].name for number in self.census().standard_gates)

    def stats_if_lowered(self, names: Collection[str], jobs: int = 1) -> Stats:
        return Stats(*self.census(jobs, names).figures)

    def census(self, jobs: int = 1, lowered: Collection[str] = ()) -> Census:
        """It is taken once. Whoever has several jobs calls this before asking for the figures."""
        key = frozenset(lowered)
        if key not in self._censuses:
            is_gate = bytes(operation.role == Role.GATE for operation in self.operations)
            counter = partial(Counter, self.qubits, is_gate, [library.NUMBERS[n] for n in key])
            self._censuses[key] = take_census(self.chunks(PART), counter, jobs)
        return self._censuses[key]

    def chunks(self, length: int) -> list[Records]:
        """The records in parts of about this length, each of whole instructions and conditions."""
        return split_into_chunks(self.gates, length, self.has_blocks)

    @property
    def has_blocks(self) -> bool:
        return any(operation.role in _HEADINGS for operation in self.operations)

    @property
    def loops(self) -> list[int]:
        """The numbers of the operations that open one."""
        return [number for number, operation in enumerate(self.operations) if operation.is_loop]

    @property
    def written_phase(self) -> int:
        """The global phase beside the gates as they are written, with `rz` for RZ records."""
        return (self.phase + self.census().phase_of_writing) % TURN

    def with_gates(self, gates: Records, phase: int = 0) -> Self:
        """The old gates are e^(i·phase) times the new ones."""
        return replace(self, gates=gates, phase=(self.phase + phase) % TURN, _censuses={})


def nesting_depths(gates: Records) -> Indices:
    """For each record, how many blocks are open after it."""
    markers = np.where(gates["kind"] == Kind.MARK, gates["wire"], Marker.DIVIDE)
    depths: Indices = np.cumsum(markers == Marker.OPEN) - np.cumsum(markers == Marker.CLOSE)
    return depths


def qubits_in_use(program: Program) -> Indices:
    """By a gate, a measurement or a reset, in order."""
    gates, is_used = program.gates, np.zeros(program.qubits, bool)
    acts = np.array([operation.role == Role.GATE for operation in program.operations])
    acts[[MEASURE, RESET]] = True
    is_used[gates["wire"][gates["kind"] < Kind.CALL]] = True
    is_used[gates["arg"][gates["kind"] == Kind.CX]] = True
    calls = gates[(gates["kind"] == Kind.CALL) | (gates["kind"] == Kind.QUBIT)]
    begins = calls["kind"] == Kind.CALL
    is_used[calls["wire"][acts[calls["arg"][begins]][np.cumsum(begins) - 1]]] = True
    return np.flatnonzero(is_used)


def idle_qubits(program: Program) -> list[int]:
    """Those that its text `occupied`, and that are no longer in use."""
    idle = np.setdiff1d(program.occupied, qubits_in_use(program)) if program.occupied else ()
    return [int(qubit) for qubit in idle]


def open_to_rewriting(program: Program) -> np.ndarray:
    """For each record, whether it lies within blocks, none of which is verbatim."""
    verbatim = [
        n for n, operation in enumerate(program.operations) if operation.role == Role.VERBATIM
    ]
    inside: np.ndarray = (nesting_depths(program.gates) > 0) & ~within_blocks(program, verbatim)
    return inside


def within_blocks(program: Program, headings: list[int]) -> np.ndarray:
    """For each record, whether it lies within a block that one of these operations opens."""
    gates, inside = program.gates, np.zeros(len(program.gates), bool)
    if not headings:
        return inside
    depths = nesting_depths(gates)
    starts = np.flatnonzero((gates["kind"] == Kind.MARK) & np.isin(gates["arg"], headings))
    for depth in np.unique(depths[starts]):
        is_opening = np.zeros(len(gates), bool)
        is_opening[starts[depths[starts] == depth]] = True
        openings = np.cumsum(is_opening)
        inside |= openings != np.maximum.accumulate(np.where(depths < depth, openings, 0))
    return inside
