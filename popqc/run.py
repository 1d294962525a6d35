"""One run from end to end: lower, let each oracle converge, spell in the output basis, report."""

import asyncio
import time
from collections.abc import Callable
from contextlib import AsyncExitStack
from dataclasses import fields
from typing import Any, NamedTuple

from popqc.circuit.program import Program
from popqc.circuit.public import Circuit
from popqc.engine.cost import Cost
from popqc.engine.oracle import Stage
from popqc.engine.orders import slide_distance
from popqc.engine.progress import Progress
from popqc.engine.rounds import Engine
from popqc.errors import OracleError
from popqc.options import MOST_JOBS, Options, address_of, name_of
from popqc.records import signed, to_radians
from popqc.report import Answers, Report, Result, Status
from popqc.runners import Setting, open_stages
from popqc.translation import Translation

MOST_WARNINGS = 10


class Improvable(NamedTuple):
    """A segment that the oracle can improve. Its place is in gates, or for depth in layers."""

    start: int
    length: int
    cost: float
    better_cost: float


class Run:
    """Use it once: for `execute`, or for `check`."""

    def __init__(self, program: Program, options: Options, warn: Callable[[str], None]) -> None:
        self.progress = Progress()
        self.answers = Answers()
        self.failure: OracleError | None = None
        """Why the run ended early. Its result is valid all the same."""
        self.written_version = program.version
        self._input, self._options, self._cost = program, options, Cost.parse(options.cost)
        self._omega = options.omega
        self._address = None if options.cluster is None else address_of(options.cluster)
        self._warnings: list[str] = []
        self._show_warning = warn
        self._interrupted = asyncio.Event()

    def interrupt(self) -> None:
        """Make `execute` return the best circuit so far. Call it on the loop's thread."""
        self._interrupted.set()

    async def execute(self) -> Result:
        options, started = self._options, time.perf_counter()
        translation = await asyncio.to_thread(Translation, self._input, options)
        # Outside oracles get the gates as in the paper. A checked run has no unchecked step.
        cancel = options.oracles[0] == "native" and options.verify != "strict"
        program = await asyncio.to_thread(translation.lower, cancel_basic=cancel)
        engine, setting = self._prepare(translation, program)
        status = await self._converge(engine, setting, time.perf_counter() - started)
        program = program.with_gates(engine.track.gates(), engine.phase or 0)
        phase_known, moved = engine.phase is not None, engine.moved
        del engine, setting  # The sparse array is the largest allocation of the run.
        program = await asyncio.to_thread(translation.spell, program)
        # OpenQASM 3 can say the phase. Otherwise it passes from the circuit to the report.
        lost = 0 if phase_known and self.written_version == 3 else program.written_phase
        report = Report(
            status=status,
            qubits=program.qubits,
            basis=translation.basis,
            before=self._input.stats,
            lowered=translation.lowered_stats(),
            after=program.stats,
            global_phase=to_radians(signed(lost)) if phase_known else None,
            angles_moved=to_radians(moved + translation.moved),
            seconds=time.perf_counter() - started,
            options=self._describe_options(),
            answers=self.answers,
            warnings=tuple(self._warnings),
            rounds=tuple(self.progress.rounds),
        )
        return Result(Circuit._wrap(program.with_phase_less(lost)), report)

    async def check(self, stride: int) -> list[Improvable]:
        """Give every `stride`-th Ω-segment to the last oracle, and change nothing."""
        translation = Translation(self._input, self._options)
        engine, setting = self._prepare(translation, translation.lower(cancel_basic=False))
        async with AsyncExitStack() as resources:
            stage = (await open_stages(setting, resources))[-1]
            found = await engine.find_improvable(stage, stride)
            stage.conclude()
        price = self._cost.of_window
        return [
            Improvable(*window, float(price(engine.track.read(window))), float(price(answer.gates)))
            for window, answer in found.items()
        ]

    def _prepare(self, translation: Translation, lowered: Program) -> tuple[Engine, Setting]:
        options = self._options
        slide = slide_distance(lowered.gates) if options.omega == "auto" else 0
        follow = options.jobs_follow_cluster
        engine = Engine(lowered.gates, 1 if follow else options.jobs, self.progress)
        setting = Setting(
            options,
            self._cost,
            translation.pairs,
            translation.basis,
            slide,
            self.answers,
            self._warn,
            lambda threads: engine.widen(min(threads, MOST_JOBS) if follow else 0),
        )
        self.progress.gates = lowered.count_gates()
        return engine, setting

    def _warn(self, warning: str) -> None:
        if len(self._warnings) <= MOST_WARNINGS:
            last = len(self._warnings) == MOST_WARNINGS
            self._warnings.append("further warnings are only counted" if last else warning)
            self._show_warning(self._warnings[-1])

    async def _converge(self, engine: Engine, setting: Setting, spent: float) -> Status:
        """Run the rounds, until they end or the time limit or an interrupt cancels them."""
        limit = self._options.time_limit
        if limit is not None and limit <= spent:
            return "time limit"
        rounds = asyncio.create_task(self._open_and_run(engine, setting))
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

    async def _open_and_run(self, engine: Engine, setting: Setting) -> Status:
        async with AsyncExitStack() as resources:
            stages = await open_stages(setting, resources)
            self._omega = stages[-1].omega
            return await self._run_stages(engine, stages)

    async def _run_stages(self, engine: Engine, stages: list[Stage]) -> Status:
        try:
            for stage in stages:
                await engine.converge(stage)
            if self._options.strict:
                await engine.converge_strictly(stages[-1])
        except OracleError as failure:
            self.failure = failure
            return "oracle failed"
        return "incomplete" if self.answers.lost_windows else "converged"

    def _describe_options(self) -> dict[str, Any]:
        options = self._options
        described = {field.name: getattr(options, field.name) for field in fields(options)}
        del described["jobs_follow_cluster"]
        return {"oracle": ",".join(map(name_of, described.pop("oracles"))), **described} | {
            "jobs": self.progress.jobs,
            "cluster": self._address,
            "omega": self._omega,
            "keep": sorted(options.keep),
        }
