"""Makes a program of a toolkit's instructions, once they are read as standard gates or fences."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from popqc._core import RECORD, Kind, Marker
from popqc.bridge.parameters import Angle, Parameters
from popqc.circuit.free.gates import PHASE
from popqc.circuit.lowering.program import as_calls
from popqc.circuit.operations import END, STANDARD, Operation, Register, Role
from popqc.circuit.program import Program, Stats
from popqc.circuit.public import Gate, append_records
from popqc.support.angles import TURN, to_units


class Action(NamedTuple):
    """A standard gate, or `PHASE` on no qubit. Unlike a `Gate`, it may have free angles."""

    name: str
    qubits: tuple[int, ...]
    angles: tuple[Angle, ...] = ()


class Reading(NamedTuple):
    """What one of a toolkit's instructions does."""

    instruction: Any
    qubits: tuple[int, ...]
    actions: Sequence[Action] | None = None
    """None for a fence."""
    is_gate: bool = True
    """As a fence, it counts in the statistics."""
    is_conditioned: bool = False
    """Its actions are under a classical condition, where their phase cannot be observed."""

    @property
    def is_expanded(self) -> bool:
        """It is one gate to the user, and another number of them to popqc."""
        gates = sum(action.name != PHASE for action in self.actions or ())
        return bool(self.qubits) and self.actions is not None and gates != 1


class Encoder:
    """Fences keep their order, so their records need no classical bits or variables."""

    def __init__(self, readings: Iterable[Reading], qubits: int, parameters: Parameters) -> None:
        self.fences: dict[str, Reading] = {}
        """By the name of the operation that stands for each."""
        self.free_phases: list[Angle] = []
        """The program lacks these."""
        self.conditions: dict[str, Reading] = {}
        """By the name of the operation that opens the block of each."""
        self._readings, self._qubits, self._parameters = list(readings), qubits, parameters
        self._free_numbers: dict[Operation, int] = {}
        self._operations = list(STANDARD)
        self._records: list[tuple[int, int, int]] = []
        self._phase = 0
        for reading in self._readings:
            self._add(reading)
        self.program = Program(
            np.array(self._records, RECORD),
            (Register("q", qubits + 1),),  # The last is for the operations that have none.
            self._phase % TURN,
            operations=tuple(self._operations),
            inputs=parameters.inputs(),
        )

    def stats_if_unexpanded(self) -> Stats | None:
        """With each instruction as one gate. None if the program has them so."""
        if not any(reading.is_expanded for reading in self._readings):
            return None
        whole = (r._replace(actions=None) if r.is_expanded else r for r in self._readings)
        stats = Encoder(whole, self._qubits, self._parameters).program.stats
        return Stats(**stats.to_dict() | {"non_clifford": self.program.stats.non_clifford})

    def _add(self, reading: Reading) -> None:
        angles = (angle for action in reading.actions or () for angle in action.angles)
        if reading.actions is None or not all(map(self._is_angle, angles)):
            self._add_fence(reading)
        elif reading.is_conditioned:
            self._add_block(reading, reading.actions)
        else:
            self._add_actions(reading.actions)

    def _add_block(self, reading: Reading, actions: Sequence[Action]) -> None:
        number, start, phase = len(self._operations), len(self._records), self._phase
        self._operations.append(Operation(str(number), Role.BLOCK))
        self.conditions[str(number)] = reading
        self._add_actions([action for action in actions if action.name != PHASE])
        calls = as_calls(np.array(self._records[start:], RECORD), self._qubits).tolist()
        opening, closing = (Kind.MARK, Marker.OPEN, number), (Kind.MARK, Marker.CLOSE, END)
        self._records[start:], self._phase = [opening, *calls, closing], phase

    def _add_actions(self, actions: Sequence[Action]) -> None:
        for action in actions:
            if any(map(self._parameters.is_free, action.angles)):
                self._add_free(action)
            elif action.name == PHASE:
                self._phase += to_units(float(action.angles[0]))
            else:
                gate = Gate(action.name, action.qubits, tuple(map(float, action.angles)))
                self._phase += append_records(gate, self._qubits, self._records)

    def _is_angle(self, angle: Angle) -> bool:
        return self._parameters.number(angle) is not None or self._parameters.is_free(angle)

    def _add_free(self, action: Action) -> None:
        if action.name == PHASE:
            self.free_phases += action.angles
            return
        free = Operation(action.name, arguments=tuple(map(self._parameters.form_of, action.angles)))
        if free not in self._free_numbers:
            self._free_numbers[free] = len(self._operations)
            self._operations.append(free)
        self._add_call(self._free_numbers[free], action.qubits)

    def _add_fence(self, reading: Reading) -> None:
        number = len(self._operations)
        role = Role.GATE if reading.qubits and reading.is_gate else Role.DIRECTIVE
        self._operations.append(Operation(str(number), role))
        self.fences[str(number)] = reading
        self._add_call(number, reading.qubits or (self._qubits,))

    def _add_call(self, number: int, qubits: tuple[int, ...]) -> None:
        first, *others = qubits
        self._records += [(Kind.CALL, first, number), *((Kind.QUBIT, q, 0) for q in others)]
