"""The output bases: which gates each has, and how a lowered program is put into one."""

from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from popqc._core import GATE, Kind, Marker
from popqc.circuit import library
from popqc.circuit._lowering import lower
from popqc.circuit.program import Program
from popqc.errors import OptionError
from popqc.records import TURN, Gates, Pairs, signed, to_radians
from popqc.rewrite._bases import express

BASES = {
    "nam": frozenset({"h", "x", "cx", "rz"}),
    "clifford+t": frozenset({"h", "x", "y", "z", "s", "sdg", "t", "tdg", "cx"}),
    "ibm": frozenset({"rz", "sx", "x", "cx"}),
    "ibm-cz": frozenset({"rz", "sx", "x", "cz"}),
    "u3": frozenset({"u3", "u", "cx"}),
}
"""`u`, which is also written `U`, is the same gate as `u3`."""

_STRETCH = 1 << 17  # Records that are spelled at a time, to bound the scratch memory.


def choose(names: Collection[str]) -> str:
    """The first basis that holds all of these gates, or else `nam`."""
    return next((basis for basis, gates in BASES.items() if gates.issuperset(names)), "nam")


def stray_angle(gates: Gates, basis: str) -> int | None:
    """An angle that the basis cannot express, if there is one."""
    if basis != "clifford+t":
        return None
    angles = gates["arg"][gates["kind"] == Kind.RZ]
    return next(map(int, angles[angles % (TURN // 8) != 0]), None)


def check_angles(gates: Gates, basis: str) -> None:
    if (angle := stray_angle(gates, basis)) is not None:
        raise OptionError(
            f"the basis {basis} cannot express a rotation by {to_radians(signed(angle))!r}, "
            "which is not a multiple of pi/4; choose another basis"
        )


def spell(program: Program, basis: str, tolerance: int, jobs: int) -> tuple[Program, int]:
    """Return the lowered program in `basis`, and how far angles moved."""
    if basis == "nam" or not len(program.gates):
        return program, 0
    stretches = np.split(program.gates, range(_STRETCH, len(program.gates), _STRETCH))
    with ThreadPoolExecutor(jobs) as threads:
        spelled = threads.map(partial(express, basis=basis, tolerance=tolerance), stretches)
        gates, phases, moves = zip(*spelled, strict=True)
    return program.with_gates(np.concatenate(gates), sum(phases)), sum(moves)


def spell_conditioned(
    program: Program, basis: str, kept: Collection[str], tolerance: int, pairs: Pairs | None
) -> Program:
    """Put the standard gates under conditions into `basis` too, one by one."""
    gates = program.gates
    marks = gates["kind"] == Kind.MARK
    if not marks.any():
        return program
    depth = np.cumsum(marks * (int(Marker.DIVIDE) - gates["wire"].astype(np.int64)))
    foreign = [n for name, n in library.NUMBERS.items() if name not in {*BASES[basis], *kept}]
    starts = (depth > 0) & (gates["kind"] == Kind.CALL) & np.isin(gates["arg"], foreign)
    parts, done = [], 0
    for start in np.flatnonzero(starts).tolist():
        standard = library.GATES[gates["arg"][start]]
        end = start + standard.qubits + standard.params
        lowered = lower(gates[start:end], program.qubits, tolerance=tolerance, pairs=pairs)[0]
        check_angles(lowered, basis)
        spelled = lowered if basis == "nam" else express(lowered, basis, tolerance)[0]
        as_calls = lower(spelled, program.qubits, held=range(len(library.GATES)))[0]
        parts += [gates[done:start], as_calls]
        done = end
    return program.with_gates(np.concatenate([*parts, gates[done:]], dtype=GATE))
