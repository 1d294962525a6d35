"""Writes tagged rotations as gates with a free angle: *carriers*, with Cliffords around them.

The Cliffords are basic gates, which the next run cancels and translates. A rotation takes the
carrier that undoes its neighbours: between two h it becomes an rx, and between two CX an rzz.
"""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from popqc._core import RECORD, Kind, Marker
from popqc.circuit.free.forms import Form
from popqc.circuit.free.gates import PHASE
from popqc.circuit.operations import Operation, Role
from popqc.circuit.program import Program
from popqc.pipeline.free.tags import Tagged
from popqc.support.angles import TURN

_Record = tuple[int, int, int]
_H, _S, _SDG = (Kind.H, 0), (Kind.RZ, TURN // 4), (Kind.RZ, 3 * TURN // 4)
_ZERO, _QUARTER = Form(), Form(constant=TURN // 4)
_TO_AXIS = {"z": ((), ()), "x": ((_H,), (_H,)), "y": ((_H, _S), (_SDG, _H))}
"""The gates before and after a rotation about each axis that make it one about z."""


class Carrier(NamedTuple):
    name: str
    axes: str
    arguments: Callable[[Form], tuple[Form, ...]] = lambda angle: (angle,)
    is_phase_gate: bool = False
    """It has the phase θ/2 beside the rotation."""
    before: tuple[tuple[Kind, int], ...] = ()
    after: tuple[tuple[Kind, int], ...] = ()


CARRIERS = (
    *(Carrier(f"r{axes}", axes) for axes in ("z", "x", "y", "zz", "xx", "yy", "zx")),
    *(Carrier(name, "z", is_phase_gate=True) for name in ("p", "u1")),
    *(Carrier(name, "z", lambda a: (_ZERO, _ZERO, a), is_phase_gate=True) for name in ("u3", "u")),
    *(Carrier(name, "x", lambda a: (a, _QUARTER.negated(), _QUARTER)) for name in ("u3", "u")),
    *(Carrier(name, "y", lambda a: (a, _ZERO, _ZERO)) for name in ("u3", "u")),
    *(Carrier(name, "x", lambda a: (a, _ZERO)) for name in ("r", "prx")),
    *(Carrier(name, "y", lambda a: (a, _QUARTER)) for name in ("r", "prx")),
    Carrier("u2", "z", lambda a: (_ZERO, a.shifted(TURN // 2)), is_phase_gate=True, after=(_H,)),
    Carrier("gpi", "z", lambda a: (a.times(0.5),), before=((Kind.X, 0),)),
    Carrier("ms", "xx", lambda a: (_ZERO, _ZERO, a)),
)
"""In the order of preference."""


def has_carrier(names: Collection[str], qubits: int) -> bool:
    return any(len(carrier.axes) == qubits and carrier.name in names for carrier in CARRIERS)


def untagged(program: Program, tagged: Tagged, allowed: Collection[str]) -> Program:
    """Raises `Unexplained`. `allowed` are the names of gates that may have a free angle."""
    writer = _Writer(program, tagged, allowed)
    for place, (kind, _, angle) in enumerate(writer.records):
        if kind == Kind.RZ and (meaning := tagged.meaning(angle))[0].terms:
            writer.replace_rotation(place, *meaning)
        elif kind == Kind.RZ:  # Its tags may differ, although their forms have cancelled.
            writer.replace_by_constant(place, *meaning)
    return writer.program()


class _Writer:
    def __init__(self, program: Program, tagged: Tagged, allowed: Collection[str]) -> None:
        self.records: list[_Record] = program.gates.tolist()
        self._program = program
        self._carriers = [carrier for carrier in CARRIERS if carrier.name in allowed]
        self._two_qubit_carrier = next((c for c in self._carriers if len(c.axes) == 2), None)
        self._operations = {operation: n for n, operation in enumerate(program.operations)}
        self._new: list[Operation] = []
        self._replacements: dict[int, list[_Record]] = {}
        self._phases: list[tuple[Form, float]] = [(tagged.phase, 1)]
        self._neighbours = _neighbours(self.records)

    def program(self) -> Program:
        phase = Form.total(self._phases)
        records = [
            new
            for place, record in enumerate(self.records)
            for new in self._replacements.get(place, (record,))
        ]
        if phase.terms:
            number = self._number(Operation(PHASE, Role.STATEMENT, (phase._replace(constant=0),)))
            records.insert(0, (Kind.MARK, Marker.STATEMENT, number))
        program = self._program.with_gates(np.array(records, RECORD), phase.constant)
        return replace(program, operations=(*program.operations, *self._new))

    def replace_by_constant(self, place: int, form: Form, phase: int) -> None:
        rotation = (Kind.RZ, self.records[place][1], form.constant % TURN)
        self._replacements[place] = [rotation] if form.constant else []
        self._phases.append((Form(constant=phase - form.constant // 2), 1))

    def replace_rotation(self, place: int, form: Form, phase: int) -> None:
        self._phases.append((Form(constant=phase), 1))
        qubit = self.records[place][1]
        before, after = (self._next(place, qubit, step) for step in (-1, 1))
        if self._two_qubit_carrier and self._are_a_cx_pair(before, after, qubit):
            self._replacements |= {before: [], after: []}
            # In the place of the first CX, nothing on the control comes in between.
            self._replacements[place], place = [], before
            carrier, qubits = self._two_qubit_carrier, [self.records[before][2], qubit]
        else:
            carrier, qubits = self._one_qubit_carrier(before, after, qubit), [qubit]
        self._replacements[place] = self._carried(carrier, form, qubits)

    def _next(self, place: int, qubit: int, step: int) -> int:
        """The neighbour along the wire, or -1."""
        return self._neighbours.get((place, qubit, step), -1)

    def _kind(self, place: int) -> int:
        is_there = place >= 0 and self._replacements.get(place, True)
        return self.records[place][0] if is_there else Kind.TOMBSTONE

    def _are_a_cx_pair(self, before: int, after: int, target: int) -> bool:
        if self._kind(before) != Kind.CX or before in self._replacements or after < 0:
            return False
        _, wire, control = self.records[before]
        is_same = wire == target and self.records[after] == self.records[before]
        return is_same and self._next(before, control, 1) == after

    def _one_qubit_carrier(self, before: int, after: int, qubit: int) -> Carrier:
        axes = "zxy"
        if self._kind(before) == self._kind(after) == Kind.H:
            outer = (self._next(before, qubit, -1), self._next(after, qubit, 1))
            are_turns = all(self.records[p][::2] in (_S, _SDG) for p in outer) and min(outer) >= 0
            axes = "yxz" if are_turns else "xzy"
        return next(carrier for axis in axes for carrier in self._carriers if carrier.axes == axis)

    def _carried(self, carrier: Carrier, form: Form, qubits: list[int]) -> list[_Record]:
        if carrier.is_phase_gate:
            self._phases.append((form, -0.5))
        operation = Operation(carrier.name, arguments=carrier.arguments(form))
        call = [(Kind.CALL, qubits[0], self._number(operation))]
        before, after = (
            [
                (kind, qubit, angle)
                for axis, qubit in zip(carrier.axes, qubits, strict=True)
                for kind, angle in _TO_AXIS[axis][side]
            ]
            for side in range(2)
        )
        before += [(kind, qubits[0], angle) for kind, angle in carrier.before]
        after += [(kind, qubits[0], angle) for kind, angle in carrier.after]
        return [*before, *call, *((Kind.QUBIT, qubit, 0) for qubit in qubits[1:]), *after]

    def _number(self, operation: Operation) -> int:
        if operation not in self._operations:
            self._operations[operation] = len(self._program.operations) + len(self._new)
            self._new.append(operation)
        return self._operations[operation]


def _neighbours(records: list[_Record]) -> dict[tuple[int, int, int], int]:
    """From a place, a qubit and a direction to the next place with a record on that qubit."""
    found, last = {}, dict[int, int]()
    for place, (kind, wire, arg) in enumerate(records):
        for qubit in (wire, arg) if kind == Kind.CX else (wire,) if kind <= Kind.QUBIT else ():
            if qubit in last:
                found[place, qubit, -1], found[last[qubit], qubit, 1] = last[qubit], place
            last[qubit] = place
    return found
