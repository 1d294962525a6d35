"""Optimizes a whole program. A plain one takes one run; free gates, arms and errors take more."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from popqc.circuit.bases import Basis, choose_native, parse_basis
from popqc.circuit.free.gates import free_gates, gates_of_variables
from popqc.circuit.program import Program
from popqc.circuit.public import Circuit
from popqc.engine.progress import Progress
from popqc.errors import OptionError, OracleError
from popqc.options import Options
from popqc.pipeline.conditioned import tolerance_in_blocks
from popqc.pipeline.kept import Hidden
from popqc.pipeline.leftovers import warnings_about_input, warnings_about_result
from popqc.pipeline.phase import with_phase_rule, without_phase
from popqc.pipeline.routing import count_new_pairs, unprotected_pairs
from popqc.pipeline.run import Run
from popqc.qasm import vendors
from popqc.report import Answers, Result, Status


class Optimization:
    """Use it once. All its runs share the time limit, the progress and the count of answers."""

    def __init__(
        self,
        program: Program,
        options: Options,
        warn: Callable[[str], None],
        *,
        owns_input: bool = False,
        progress: Progress | None = None,
    ) -> None:
        """With `owns_input`, the program's records may be overwritten, which saves a copy."""
        self.progress = progress or Progress()
        self.failure: OracleError | None = None
        """Why it ended early. Its result is valid all the same."""
        self.in_full = program.version == 3
        """The output will have blocks and a global phase, as standard OpenQASM 3 does."""
        self.dialect = vendors.BY_NAME[program.dialect]
        """That of the output."""
        self._input, self._options, self._owns_input = [program], options, owns_input
        self._show_warning = warn
        self._warnings: dict[str, None] = {}
        self._answers = Answers()
        self._status: Status = "converged"
        self._is_interrupted = False
        self._current: Run | None = None

    def interrupt(self) -> None:
        """Make `execute` return the best circuit so far. Call it on the loop's thread."""
        self._is_interrupted = True
        if self._current:
            self._current.interrupt()

    async def execute(self) -> Result:
        self._started = time.perf_counter()
        asked = self._options
        self._options = options = _settled_before(asked, self._input[0], self.dialect)
        pairs = unprotected_pairs(self._input[0], options)
        for warning in warnings_about_input(self._input[0], options):
            self._warn(warning)
        result = await self._in_all_runs()
        result = without_phase(result) if options.drop_phase else result
        program = result.circuit._program
        for warning in warnings_about_result(program, options, self.dialect):
            self._warn(warning)
        report = replace(
            result.report,
            new_pairs=0 if pairs is None else count_new_pairs(program, pairs),
            warnings=tuple(self._warnings),
            options={**result.report.options, "basis": asked.to_dict()["basis"]},
        )
        return replace(result, report=report)

    async def _in_all_runs(self) -> Result:
        options, notes, has_blocks = self._options, self._input[0].notes, self._input[0].has_blocks
        has_free_angles = self._input[0].inputs or self._basis_for_variables(self._input[0])
        if options.epsilon is not None or has_free_angles:
            before = self._input[0].stats
            result = await self._in_several_runs(self._input.pop())
        else:  # Only the first run needs the input, so it may have it for its own.
            self._current = self._new_run(self._input.pop(), options, self._owns_input)
            result = await self._finish(self._current)
            if not has_blocks:
                return result
            before, result = result.report.before, await self._optimize_arms(result, options)
        report = replace(
            result.report,
            status=self._status,
            before=before,
            after=result.circuit.stats(),
            seconds=time.perf_counter() - self._started,
            rounds=tuple(self.progress.rounds),
            options=self._settled(result.report.options),
            gates_as_written=notes.gates_as_written,
        )
        return Result(result.circuit, report)

    def _basis_for_variables(self, program: Program) -> Basis | None:
        """The named basis, if some angles depend on variables and it can hold them."""
        basis = self._options.named_basis
        return basis if basis and basis.free_angles and gates_of_variables(program) else None

    async def _in_several_runs(self, program: Program) -> Result:
        kept = self._options.kept
        if basis := self._basis_for_variables(program):
            from popqc.pipeline.free.absorption import absorb_constants
            from popqc.pipeline.free.variables import with_variables_in

            result = await self._hiding_kept_gates(with_variables_in(basis, program, kept))
            result = absorb_constants(result, basis.parametric_gates, kept)
        else:
            result = await self._hiding_kept_gates(program)
        stats = result.report.lowered and program.stats_if_lowered(program.standard_gates - kept)
        return replace(result, report=replace(result.report, lowered=stats))

    async def _hiding_kept_gates(self, program: Program) -> Result:
        hidden, epsilon = Hidden(program, self._options), self._options.epsilon
        if epsilon is None:
            result = await self._exactly(hidden.program, hidden.options)
        else:
            result = await self._approximately(hidden.program, hidden.options, epsilon)
        return replace(result, circuit=Circuit._wrap(hidden.revealed(result.circuit._program)))

    async def _approximately(self, program: Program, options: Options, epsilon: float) -> Result:
        from popqc.pipeline.approximate import Approximation

        way = Approximation(
            self._exactly, epsilon, self.progress, lambda: self._is_interrupted, self._warn
        )
        result = await way.optimize(program, options)
        self._status = "interrupted" if self._is_interrupted else self._status
        return result

    async def _exactly(self, program: Program, options: Options) -> Result:
        result = await self._optimize(program, options)
        return await self._optimize_arms(result, options) if program.has_blocks else result

    async def _optimize(self, program: Program, options: Options) -> Result:
        if free := free_gates(program):
            from popqc.pipeline.free.runs import optimize_free

            return await optimize_free(self._run, program, free, options)
        return await self._run(program, options)

    async def _optimize_arms(self, result: Result, options: Options) -> Result:
        """They are in the output basis by now if that was named, but for their free gates."""
        from popqc.pipeline.arms import Arms

        program, report = result.circuit._program, result.report
        respelled = options.named_basis and options.named_basis.free_angles
        free = list(free_gates(program)) if respelled else []
        if self._has_stopped and not free:
            return result
        # Without blocks, each gate is tested again, so none may come to follow a measurement.
        arms = Arms(program, free, with_measurements=self.in_full)
        if not len(arms.side_by_side.gates):
            return result
        if parse_basis(report.basis).gates >= arms.side_by_side.standard_gates - options.kept:
            options = replace(options, basis=report.basis)
        options = replace(
            options,
            keep_connectivity=report.options["keep_connectivity"],
            tolerance=tolerance_in_blocks(program, options),
        )
        with suppress(OptionError):  # The basis that `auto` took may lack an angle of the arms.
            found = await self._optimize(arms.side_by_side, options)
            moved = report.angles_moved + found.report.angles_moved
            circuit = Circuit._wrap(arms.replaced_by(found.circuit._program))
            return Result(circuit, replace(report, angles_moved=moved))
        return result

    async def _run(
        self, program: Program, options: Options, sums: list[tuple[int, int]] | None = None
    ) -> Result:
        self._current = self._new_run(program, options, owns_input=False)
        if sums is not None:  # The phase of a tagged program means nothing until it is untagged.
            self._current.sums, self._current.in_full = sums, True
        return await self._finish(self._current)

    def _new_run(self, program: Program, options: Options, owns_input: bool) -> Run:
        if self.failure:  # The run only translates.
            options = replace(options, time_limit=0)
        elif (limit := self._options.time_limit) is not None:
            spent = time.perf_counter() - self._started if self._current else 0
            options = replace(options, time_limit=max(limit - spent, 0))
        run = Run(program, options, self._warn, owns_input=owns_input, progress=self.progress)
        run.answers, run.in_full = self._answers, self.in_full
        if self._is_interrupted:
            run.interrupt()
        return run

    async def _finish(self, run: Run) -> Result:
        result = await run.execute()
        self.failure = self.failure or run.failure
        if not result.report.converged and not self._has_stopped:
            self._status = result.report.status
        return result

    @property
    def _has_stopped(self) -> bool:
        return self._status not in ("converged", "incomplete")

    def _settled(self, of_run: Mapping[str, Any]) -> dict[str, Any]:
        """The user's options, with what a run has chosen for them."""
        chosen = ("omega", "jobs", "cost", "keep_connectivity")
        return self._options.to_dict() | {name: of_run[name] for name in chosen}

    def _warn(self, warning: str) -> None:
        if warning not in self._warnings:
            self._warnings[warning] = None
            self._show_warning(warning)


def _settled_before(options: Options, program: Program, dialect: vendors.Dialect) -> Options:
    """Add what the input's text and the output's dialect imply."""
    if options.named_basis is None and (
        native := choose_native(program.notes.called, program.gates)
    ):
        options = replace(options, basis=native.name)
    return with_phase_rule(options, program, dialect)
