"""The standard gates and global phases of a program whose angles depend on its free parameters."""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from popqc._core import RECORD, Kind
from popqc.circuit import library
from popqc.circuit.free.forms import Form
from popqc.circuit.program import Program
from popqc.support.angles import TURN

PHASE = "gphase"
_BITS_OF_A_FLOAT = 53
_THROUGH_RZZ: dict[str, Callable[..., library.Body]] = {
    "rxx": lambda theta: library.conjugate(library.h(0) + library.h(1), library.rzz(theta)),
    "ryy": lambda theta: library.conjugate(library.Y_TO_Z, library.rzz(theta)),
}


class FreeGate(NamedTuple):
    name: str
    """That of a standard gate, or `PHASE`."""
    angles: tuple[Form, ...]

    def parts(self, *, through_rzz: bool = False) -> Iterator[tuple[library.Part, Form]]:
        """Yield its lowering, with the angle of each part.

        With `through_rzz`, a rotation on two qubits is lowered as an `rzz` between Cliffords.
        """
        for part, fixed, factors in _linear_parts(self.name, through_rzz):
            shares = [(self.angles[position], factor) for position, factor in factors.items()]
            yield part, Form.total([(fixed, 1), *shares]) if shares else fixed


@cache
def _linear_parts(
    name: str, through_rzz: bool
) -> list[tuple[library.Part, Form, dict[int, float]]]:
    """Each part, its angle with all parameters zero, and the factors that are not zero."""
    standard, half_turn = library.GATES[library.NUMBERS[name]], Form(constant=TURN // 2)
    body = _THROUGH_RZZ.get(name, standard.body) if through_rzz else standard.body
    return [
        (part, half_turn.times(part.angle), {i: f for i, f in enumerate(factors) if f})
        for part, factors in library.linear_form(body, standard.params)
    ]


def free_gates(program: Program) -> dict[int, FreeGate]:
    """Find those that depend on inputs alone, by the number of the operation."""
    return _gates_of(program, {free.name for free in program.inputs})


def gates_of_variables(program: Program) -> dict[int, FreeGate]:
    """Find those that depend on other variables, whose values may change from gate to gate."""
    if not program.variables:
        return {}
    free, found = free_gates(program), _gates_of(program, program.classical_variables.keys())
    return {number: gate for number, gate in found.items() if number not in free}


def _gates_of(program: Program, parameters: Collection[str]) -> dict[int, FreeGate]:
    if not parameters:
        return {}
    angles = (v for v in program.classical_variables.values() if v.kind == "angle")
    narrow = {angle.name for angle in angles if angle.width and angle.width < _BITS_OF_A_FLOAT}
    found = {}
    for number, operation in enumerate(program.operations):
        is_standard = operation.name in library.NUMBERS or operation.name == PHASE
        if is_standard and operation.arguments and not operation.declared:
            forms = [
                Form.parse(given, parameters, narrow) if isinstance(given, str) else given
                for given in operation.arguments
            ]
            if None not in forms:
                found[number] = FreeGate(operation.name, tuple(f for f in forms if f is not None))
    return found


def has_casts(program: Program) -> bool:
    """Tell whether a gate that it calls has to widen a narrow angle."""
    if not any(variable.kind == "angle" for variable in program.classical_variables.values()):
        return False
    gates, called = free_gates(program) | gates_of_variables(program), program.census().called
    texts = (text for n in gates.keys() & set(called) for text in program.operations[n].arguments)
    return any("angle[" in str(text) for text in texts)


def bound(
    program: Program, free: Mapping[int, FreeGate], value: Callable[[str, int], int]
) -> Program:
    """Put numbers into its free gates, and drop their global phases.

    `value` takes an atom and the place of the gate, and gives an angle in units.
    """
    gates = program.gates
    is_free = np.isin(gates["kind"], (Kind.CALL, Kind.MARK)) & np.isin(gates["arg"], list(free))
    is_phase = is_free & (gates["kind"] == Kind.MARK)
    gates, starts = gates[~is_phase], np.flatnonzero(is_free[~is_phase])
    places, params = [], []
    for start, origin in zip(
        starts.tolist(), np.flatnonzero(is_free & ~is_phase).tolist(), strict=True
    ):
        name, angles = free[int(gates["arg"][start])]
        gates["arg"][start] = library.NUMBERS[name]
        for angle in angles:
            atoms = {atom: value(atom, origin) for atom, _ in angle.terms}
            places.append(start + library.GATES[library.NUMBERS[name]].qubits)
            params.append((Kind.PARAM, *divmod(angle.value(atoms) % (2 * TURN), TURN)))
    return program.with_gates(np.insert(gates, np.array(places, int), np.array(params, RECORD)))
