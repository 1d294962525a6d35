"""Merges constant rotations into the free rotations about the same axis that stand next to them.

To a run a free gate is a fence, so translation leaves such neighbours: `h rz(a) h` comes out as
`rz sx rz rz(a) rz sx rz`, where five gates do.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from popqc._core import Kind
from popqc.circuit import library
from popqc.circuit.bases import AXES
from popqc.circuit.free.gates import free_gates, gates_of_variables
from popqc.circuit.operations import Operation
from popqc.circuit.program import Program, nesting_depths, open_to_rewriting
from popqc.circuit.public import Circuit
from popqc.report import Result
from popqc.support.angles import TURN, signed
from popqc.support.arrays import Indices, Records


def absorb_constants(result: Result, names: set[str], kept: Collection[str]) -> Result:
    """Merge into the free gates of these names. The phase stays exact."""
    given, report = result.circuit._program, result.report
    program = _absorbed(given, names.intersection(AXES).difference(kept))
    return Result(Circuit._wrap(program), replace(report, after=program.stats))


def _absorbed(program: Program, names: set[str]) -> Program:
    of_variables = gates_of_variables(program)
    free = {n: g for n, g in (free_gates(program) | of_variables).items() if g.name in names}
    free = {n: gate for n, gate in free.items() if not gate.angles[0].is_narrow}  # It takes a cast.
    gates = program.gates.copy()
    is_outside, arms = nesting_depths(gates) == 0, _arms(program)
    is_free = (gates["kind"] == Kind.CALL) & np.isin(gates["arg"], list(free))
    is_free &= is_outside | open_to_rewriting(program)
    numbers: dict[Operation, int] = {}
    neighbours, phase = _neighbours(gates), 0
    for place in np.flatnonzero(is_free).tolist():
        name, (form,) = free[number := int(gates["arg"][place])]
        found = [
            _take(gates, n, name) for n in neighbours[place] if n >= 0 and arms[n] == arms[place]
        ]
        if shift := sum(angle for angle, _ in found):
            angle = form.shifted(shift)
            merged = Operation(name, arguments=(str(angle) if number in of_variables else angle,))
            gates["arg"][place] = len(program.operations) + numbers.setdefault(merged, len(numbers))
        phase += sum(lacking for _, lacking in found) if is_outside[place] else 0
    absorbed = program.with_gates(gates[gates["kind"] != Kind.TOMBSTONE], phase)
    return replace(absorbed, operations=(*program.operations, *numbers))


def _arms(program: Program) -> Indices:
    """Number the stretches of blocks whose gates always run together. All else gets 0."""
    gates = program.gates
    passed = [n for n, operation in enumerate(program.operations) if operation.name == "assignment"]
    borders = np.cumsum((gates["kind"] == Kind.MARK) & ~np.isin(gates["arg"], passed))
    return np.where(nesting_depths(gates) > 0, borders, 0)


def _take(gates: Records, place: int, name: str) -> tuple[int, int]:
    """Remove the gate if it is a constant one of this name. Return its angle and the phase."""
    kind, _, arg = gates[place].tolist()
    if kind == Kind.RZ and name == "rz":
        gates["kind"][place] = Kind.TOMBSTONE
        return signed(arg), signed(arg) // 2
    if kind == Kind.CALL and arg == library.NUMBERS[name]:
        _, turns, fraction = gates[place + 1].tolist()
        gates["kind"][place : place + 2] = Kind.TOMBSTONE
        return signed(turns << 32) // (1 << 32) * TURN + fraction, 0
    return 0, 0


def _neighbours(gates: Records) -> Indices:
    """For each record, the places of the one before and the one after it on its wire, or -1."""
    on_wire, is_cx = np.flatnonzero(gates["kind"] <= Kind.QUBIT), gates["kind"] == Kind.CX
    places = np.concatenate([on_wire, np.flatnonzero(is_cx)])
    wires = np.concatenate([gates["wire"][on_wire], gates["arg"][is_cx]])
    order = np.lexsort((places, wires))
    places, is_linked = places[order], np.diff(wires[order]) == 0
    earlier, later = places[:-1][is_linked], places[1:][is_linked]
    found = np.full((len(gates), 2), -1)
    found[later, 0], found[earlier, 1] = earlier, later
    return found
