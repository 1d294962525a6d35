"""Lowers a program to the basic gates."""

from collections.abc import Collection

from popqc.circuit import _lowering, library
from popqc.circuit.program import Program
from popqc.records import Pairs

_PAIRING = frozenset(g.name for g in library.GATES if g.self_inverse and g.qubits > 1) - {"cx"}
"""Two of these cancel, but their lowerings need not."""


def lower(
    program: Program,
    *,
    keep: Collection[str] = (),
    cancel_basic: bool = False,
    tolerance: int = 0,
    pairs: Pairs | None = None,
) -> tuple[Program, int]:
    """Return a program with its own, new records, and how far angles moved.

    Adjacent inverse pairs cancel; those of basic gates only with `cancel_basic`.
    """
    kept = {name for name in keep if name in library.NUMBERS}
    pairing = (program.standard_gates & _PAIRING) - kept
    moved = 0
    for held in (kept | pairing, kept) if pairing else (kept,):
        gates, phase, step = _lowering.lower(
            program.gates,
            program.qubits,
            held=[library.NUMBERS[name] for name in held],
            cancel_basic=cancel_basic,
            tolerance=tolerance,
            pairs=pairs,
        )
        program, moved = program.with_gates(gates, phase), moved + step
    return program, moved
