"""One run from end to end: lower, let each oracle converge, translate, report."""

import asyncio
import time
from collections.abc import Callable
from contextlib import AsyncExitStack
from dataclasses import replace
from typing import NamedTuple

from popqc.backends.context import RunContext
from popqc.circuit.cost import Cost
from popqc.circuit.program import Notes, Program
from popqc.circuit.public import Circuit
from popqc.engine.oracle import Stage
from popqc.engine.orders import slide_distance
from popqc.engine.progress import Progress
from popqc.engine.rounds import Engine
from popqc.errors import OracleError
from popqc.options import MOST_JOBS, Options
from popqc.pipeline.candidates import Candidate, Candidates, stages_may_lose
from popqc.pipeline.schedule import Schedule
from popqc.pipeline.stages import open_stages
from popqc.pipeline.translation import Translation
from popqc.report import Answers, Report, Result, Status
from popqc.support.angles import TURN, signed, to_radians
from popqc.verify.bounds import largest_distance

MOST_WARNINGS = 10


class Improvable(NamedTuple):
    """A segment that the oracle can improve. Its place is in gates, or for depth in layers."""

    start: int
    length: int
    cost: float
    better_cost: float


class Run:
    """Use it once: for `execute`, or for `check`."""

    def __init__(
        self,
        program: Program,
        options: Options,
        warn: Callable[[str], None],
        *,
        owns_input: bool = False,
        progress: Progress | None = None,
    ) -> None:
        """With `owns_input`, the run may overwrite the program's records, which saves a copy."""
        self.progress = progress or Progress()
        self.answers = Answers()
        self.failure: OracleError | None = None
        """Why the run ended early. Its result is valid all the same."""
        self.in_full = program.version == 3
        """The output will have blocks and a global phase, as standard OpenQASM 3 does."""
        self.sums: list[tuple[int, int]] | None = None
        """If it is set, `native` logs there each pair of angles that it adds."""
        self._input, self._options, self._owns_input = program, options, owns_input
        self._notes = program.notes
        self._chosen: dict[str, object] = {}
        """The options that the run has settled, for the report."""
        self._warnings: list[str] = []
        self._show_warning = warn
        self._interrupted = asyncio.Event()

    def interrupt(self) -> None:
        """Make `execute` return the best circuit so far. Call it on the loop's thread."""
        self._interrupted.set()

    async def execute(self) -> Result:
        options, started = self._options, time.perf_counter()
        self._pass_on_warnings()
        # Outside oracles get the gates as in the paper. Lowering is neither checked nor logged.
        cancel = options.oracles[0] == "native" and options.verify != "strict" and self.sums is None
        self.progress.begin("lowering")
        translation, engine, context = await asyncio.to_thread(self._prepare, cancel)
        self.progress.begin()
        status = await self._converge(engine, context, time.perf_counter() - started)
        self.progress.begin("translating")
        program, moved, phase_known = await asyncio.to_thread(self._choose, engine)
        del self._candidates
        # Unless the output can say the phase, that passes from the circuit to the report.
        lost = 0 if phase_known and self.in_full else program.written_phase
        angles_moved = to_radians(moved + translation.moved)
        self._warn_if_far(angles_moved)
        report = Report(
            status=status,
            qubits=program.qubits,
            basis=translation.basis.name,
            before=translation.before,
            lowered=translation.lowered_stats,
            after=program.stats,
            global_phase=to_radians(signed(lost)) if phase_known else None,
            angles_moved=angles_moved,
            seconds=time.perf_counter() - started,
            options=options.to_dict() | self._chosen | {"jobs": self.progress.jobs},
            answers=self.answers,
            warnings=tuple(self._warnings),
            rounds=tuple(self.progress.rounds),
            gates_as_written=self._notes.gates_as_written,
        )
        notes = Notes(has_phase=self._notes.has_phase)
        program = replace(program, phase=(program.phase - lost) % TURN, notes=notes)
        return Result(Circuit._wrap(program), report)

    async def check(self, stride: int) -> list[Improvable]:
        """Give every `stride`-th Ω-segment to the last oracle, and change nothing."""
        self._pass_on_warnings()
        _, engine, context = self._prepare(cancel_basic=False)
        async with AsyncExitStack() as resources:
            stage = (await open_stages(context, resources))[-1]
            found = await engine.find_improvable(stage, stride)
            stage.conclude()
        price = context.cost.of_window
        return [
            Improvable(
                *window, float(price(engine.circuit.read(window))), float(price(answer.gates))
            )
            for window, answer in found.items()
        ]

    def _prepare(self, cancel_basic: bool) -> tuple[Translation, Engine, RunContext]:
        options, translation = self._options, Translation(self._input, self._options)
        has_calls = bool(self._input.census().called)
        del self._input
        self.progress.gates_before = translation.before.gates
        cost = Cost.parse(options.cost_in(translation.basis))
        in_place = self._owns_input and not stages_may_lose(translation.basis, cost)
        lowered = translation.lower(cancel_basic=cancel_basic, in_place=in_place)
        slide = slide_distance(lowered.gates) if options.omega == "auto" else 0
        follow = options.jobs_follow_cluster
        self._chosen["keep_connectivity"] = translation.pairs is not None
        self._chosen["cost"] = options.cost_in(translation.basis)
        self._qubits = lowered.qubits
        never_longer = options.named_cost is None
        self._candidates = Candidates(translation, lowered, cost, never_longer=never_longer)
        engine = Engine(lowered.gates, 1 if follow else options.threads, self.progress)
        context = RunContext(
            options,
            cost,
            self._candidates.depth_stretch,
            translation.pairs,
            translation.basis,
            slide,
            self.answers,
            self._warn,
            lambda threads: engine.widen(min(threads, MOST_JOBS) if follow else 0),
            self.sums,
        )
        self.progress.gates = len(engine.circuit.sparse)
        if has_calls:
            self.progress.gates = lowered.stats_if_lowered((), options.threads).gates
        return translation, engine, context

    def _choose(self, engine: Engine) -> Candidate:
        self._candidates.add(engine.finish())
        return self._candidates.best()

    def _pass_on_warnings(self) -> None:
        for warning in self._notes.warnings:
            self._warn_always(warning)

    def _warn_if_far(self, angles_moved: float) -> None:
        if angles_moved > (largest := largest_distance(self._options.tolerance)):
            self._warn_always(
                f"the tolerance moved angles by {angles_moved:.3g} rad in all, so the result may "
                f"be that far from the input; beyond {largest:g}, "
                "popqc verify may not call it equal"
            )

    def _warn(self, warning: str) -> None:
        """For the warnings about single windows, of which there can be any number."""
        if len(self._warnings) <= MOST_WARNINGS:
            last = len(self._warnings) == MOST_WARNINGS
            self._warn_always("further warnings are only counted" if last else warning)

    def _warn_always(self, warning: str) -> None:
        self._warnings.append(warning)
        self._show_warning(warning)

    async def _converge(self, engine: Engine, context: RunContext, spent: float) -> Status:
        """Run the rounds, until they end or the time limit or an interrupt cancels them."""
        limit = self._options.time_limit
        if limit is not None and limit <= spent:
            return "time limit"
        rounds = asyncio.create_task(self._open_and_run(engine, context))
        interrupt = asyncio.create_task(self._interrupted.wait())
        try:
            await asyncio.wait(
                [rounds, interrupt],
                timeout=None if limit is None else limit - spent,
                return_when=asyncio.FIRST_COMPLETED,
            )
        finally:
            rounds.cancel()
            interrupt.cancel()
            await asyncio.wait([rounds, interrupt])
        if not rounds.cancelled():
            return rounds.result()
        return "interrupted" if self._interrupted.is_set() else "time limit"

    async def _open_and_run(self, engine: Engine, context: RunContext) -> Status:
        async with AsyncExitStack() as resources:
            stages = await open_stages(context, resources)
            self._chosen["omega"] = stages[-1].omega
            return await self._run_stages(engine, stages)

    async def _run_stages(self, engine: Engine, stages: list[Stage]) -> Status:
        try:
            await Schedule(engine, self._candidates, self._qubits, self.progress).run(stages)
            if self._options.strict:
                await engine.converge_strictly(stages[-1])
        except OracleError as failure:
            self.failure = failure
            return "oracle failed"
        return "incomplete" if self.answers.lost_windows else "converged"
