"""Optimizes a program with free gates: once with them as fences, and once with them tagged.

The tagged run is exact, so it has no numerical resynthesis. Its result goes through an ordinary
run, with the carriers as fences, which adds that and translates the rest.
"""

from collections.abc import Awaitable, Collection
from contextlib import suppress
from dataclasses import replace
from typing import Protocol

from popqc.circuit import library
from popqc.circuit.bases import Basis
from popqc.circuit.cost import DEPTH_ALLOWANCE, Cost
from popqc.circuit.free.gates import PHASE, FreeGate, has_casts
from popqc.circuit.program import Program
from popqc.errors import OptionError
from popqc.options import Options
from popqc.pipeline.free.absorption import absorb_constants
from popqc.pipeline.free.carriers import has_carrier, untagged
from popqc.pipeline.free.tags import Tagged, Unexplained
from popqc.report import Report, Result
from popqc.support.angles import to_radians, to_units


class Runner(Protocol):
    def __call__(
        self, program: Program, options: Options, sums: list[tuple[int, int]] | None = None
    ) -> Awaitable[Result]: ...


async def optimize_free(
    run: Runner,
    program: Program,
    free: dict[int, FreeGate],
    options: Options,
) -> Result:
    if basis := options.named_basis:
        program, free = _with_names_of(basis, program, free, options.kept)
    names = {gate.name for gate in free.values()} - {PHASE, *options.kept}
    directed = options.keep_connectivity
    directed = program.is_on_hardware if directed is None else directed
    if basis and basis.free_angles:
        allowed = basis.parametric_gates
    else:  # Gates keep their spelling, unless another is no longer.
        allowed = names | (set() if has_carrier(names, 1) else {"rz"})
    tagged = Tagged(
        program,
        free,
        options.kept,
        tolerance=to_units(options.tolerance),
        directed=directed,
        through_rzz=has_carrier(allowed, 2),
    )
    if names <= allowed:
        plain = await run(program, options)
    else:
        plain = _with_moves(await run(untagged(tagged.program, tagged, allowed), options), tagged)
    plain = absorb_constants(plain, allowed, options.kept)
    if names and options.oracles[0] == "native" and plain.report.converged:
        with suppress(Unexplained, OptionError):  # The basis may lack an angle that has come free.
            merged = await _merged(run, tagged, allowed, options, plain.report)
            merged = absorb_constants(merged, allowed, options.kept)
            # Some readers refuse the cast of a narrow angle, so a shorter result is not worth one.
            adds_casts = has_casts(merged.circuit._program) > has_casts(plain.circuit._program)
            if not adds_casts and _is_no_worse(merged.report, plain.report, options):
                return merged
    return plain


def _with_names_of(
    basis: Basis, program: Program, free: dict[int, FreeGate], kept: Collection[str]
) -> tuple[Program, dict[int, FreeGate]]:
    """Rename the free gates that the basis has under another name, such as `r` as `prx`."""
    operations, renamed, allowed = list(program.operations), dict(free), basis.parametric_gates
    for number, gate in free.items():
        if gate.name not in {PHASE, *kept, *allowed}:
            name = next((n for n in library.synonyms(gate.name) if n in allowed), gate.name)
            operations[number] = operations[number]._replace(name=name)
            renamed[number] = gate._replace(name=name)
    return replace(program, operations=tuple(operations)), renamed


async def _merged(
    run: Runner, tagged: Tagged, allowed: set[str], options: Options, plain: Report
) -> Result:
    """It takes the basis, the cost and the connectivity that the plain run has settled on."""
    cost, directed = plain.options["cost"], plain.options["keep_connectivity"]
    exact = Options(
        level=options.level,
        jobs=options.jobs,
        cost=cost,
        tolerance=0,
        basis="nam",
        keep=options.kept,
        keep_connectivity=directed,
        verify=options.verify,
    )
    result = await run(tagged.program, exact, tagged.sums)
    program = untagged(result.circuit._program, tagged, allowed)
    settled = replace(options, cost=cost, keep_connectivity=directed, basis=plain.basis)
    return _with_moves(await run(program, settled), tagged)


def _with_moves(result: Result, tagged: Tagged) -> Result:
    moved = result.report.angles_moved + to_radians(tagged.moved)
    return Result(result.circuit, replace(result.report, angles_moved=moved))


def _is_no_worse(merged: Report, plain: Report, options: Options) -> bool:
    cost = Cost.parse(plain.options["cost"])
    allowed = int(plain.before.two_qubit_depth * (1 + DEPTH_ALLOWANCE))
    deepest = max(plain.after.two_qubit_depth, allowed)
    if cost.bounds_depth and merged.after.two_qubit_depth > deepest:
        return False
    basis = options.named_basis
    may_grow = basis and basis.free_angles and (options.named_cost or plain.lowered)
    if not may_grow and merged.after.gates > max(plain.after.gates, plain.before.gates):
        return False
    return cost.of(merged.after) <= cost.of(plain.after)
