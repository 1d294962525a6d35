"""A whole program: gate records, and the declarations that give them meaning."""

from collections.abc import Collection
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from popqc.circuit import _counting, library
from popqc.circuit.operations import STANDARD, Declaration, Input, Operation, Register, Role
from popqc.records import TURN, Gates


class Stats(NamedTuple):
    """The size of a circuit. Measurements, resets, barriers and delays are not counted."""

    gates: int
    cx: int
    """Gates on more than one qubit. Once a circuit is lowered, all of those are CX."""
    non_clifford: int
    """Rotations by other than a multiple of π/2, counting those inside standard gates."""
    depth: int


@dataclass(frozen=True, eq=False)
class Program:
    gates: Gates
    registers: tuple[Register, ...]
    phase: int = 0
    """The global phase, in units, beside the records. An RZ record is diag(1, e^iθ)."""
    version: int = 2
    operations: tuple[Operation, ...] = STANDARD
    declarations: tuple[Declaration, ...] = ()
    inputs: tuple[Input, ...] = ()

    @classmethod
    def bare(cls, gates: Gates, qubits: int, phase: int = 0) -> Self:
        return cls(gates, (Register("q", qubits),), phase)

    @cached_property
    def qubits(self) -> int:
        return sum(register.size for register in self.registers if register.quantum)

    @cached_property
    def stats(self) -> Stats:
        return self.stats_if_lowered(())

    def count_gates(self) -> int:
        """`stats.gates`, found more quickly when there are only basic gates."""
        calls = _counting.called_operations(self.gates, len(self.operations))
        return self.stats.gates if calls or self.operations != STANDARD else len(self.gates)

    @cached_property
    def standard_gates(self) -> frozenset[str]:
        """The names of the standard gates that occur outside of conditions."""
        return frozenset(
            library.GATES[number].name for number in _counting.standard_gates(self.gates)
        )

    def stats_if_lowered(self, names: Collection[str]) -> Stats:
        lowered = [library.NUMBERS[name] for name in names]
        return Stats(*_counting.count(self.gates, self.qubits, self._is_gate, lowered))

    @property
    def written_phase(self) -> int:
        """The global phase beside the gates as they are written, with `rz` for RZ records."""
        return (self.phase + _counting.phase_of_writing(self.gates)) % TURN

    def with_gates(self, gates: Gates, phase_shed: int = 0) -> Self:
        return replace(self, gates=gates, phase=(self.phase + phase_shed) % TURN)

    def with_phase_less(self, phase: int) -> Self:
        shifted = copy(self)  # Unlike `replace`, this keeps the counts.
        object.__setattr__(shifted, "phase", (self.phase - phase) % TURN)
        return shifted

    @property
    def _is_gate(self) -> bytes:
        return bytes(operation.role == Role.GATE for operation in self.operations)
