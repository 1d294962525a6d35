"""One run from end to end: lower, let each oracle converge, spell in the output basis, report."""

import asyncio
import time
from collections.abc import Callable
from contextlib import AsyncExitStack
from dataclasses import fields
from typing import Any

from popqc.circuit.program import Program
from popqc.circuit.public import Circuit
from popqc.engine.oracle import Stage
from popqc.engine.progress import Progress
from popqc.engine.rounds import Engine
from popqc.errors import OracleError
from popqc.options import Options, name_of
from popqc.records import signed, to_radians
from popqc.report import Answers, Report, Result, Status
from popqc.runners import Setting, open_stages
from popqc.translation import Translation

MOST_WARNINGS = 10


class Run:
    def __init__(self, program: Program, options: Options, warn: Callable[[str], None]) -> None:
        self.progress = Progress()
        self.failure: OracleError | None = None
        """Why the run ended early. Its result is valid all the same."""
        self.written_version = program.version
        self._input, self._options = program, options
        self._answers = Answers()
        self._warnings: list[str] = []
        self._show_warning = warn
        self._interrupted = asyncio.Event()

    def interrupt(self) -> None:
        """Make `execute` return the best circuit so far. Call it on the loop's thread."""
        self._interrupted.set()

    async def execute(self) -> Result:
        options, started = self._options, time.perf_counter()
        translation = await asyncio.to_thread(Translation, self._input, options)
        setting = Setting(options, translation.pairs, translation.basis, self._answers, self._warn)
        async with AsyncExitStack() as resources:
            stages = await open_stages(setting, resources)
            program = await asyncio.to_thread(translation.lower)
            self.progress.gates = program.stats.gates
            engine = Engine(program.gates, options.jobs, self.progress)
            status = await self._converge(engine, stages, time.perf_counter() - started)
        program = program.with_gates(engine.circuit.gates(), engine.phase or 0)
        phase_known, moved = engine.phase is not None, engine.moved
        del engine  # Its sparse array is the largest allocation of the run.
        program = await asyncio.to_thread(translation.spell, program)
        # OpenQASM 3 can say the phase. Otherwise it passes from the circuit to the report.
        lost = 0 if phase_known and self.written_version == 3 else program.written_phase
        program = program.with_phase_less(lost)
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
            options=self._describe_options(stages),
            answers=self._answers,
            warnings=tuple(self._warnings),
            rounds=tuple(self.progress.rounds),
        )
        return Result(Circuit._wrap(program), report)

    def _warn(self, warning: str) -> None:
        if len(self._warnings) <= MOST_WARNINGS:
            last = len(self._warnings) == MOST_WARNINGS
            self._warnings.append("further warnings are only counted" if last else warning)
            self._show_warning(self._warnings[-1])

    async def _converge(self, engine: Engine, stages: list[Stage], spent: float) -> Status:
        """Run the rounds, until they end or the time limit or an interrupt cancels them."""
        limit = self._options.time_limit
        if limit is not None and limit <= spent:
            return "time limit"
        rounds = asyncio.create_task(self._run_stages(engine, stages))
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

    async def _run_stages(self, engine: Engine, stages: list[Stage]) -> Status:
        try:
            for stage in stages:
                await engine.converge(stage)
        except OracleError as failure:
            self.failure = failure
            return "oracle failed"
        answers = self._answers
        return "incomplete" if answers.failed or answers.wrong or answers.declined else "converged"

    def _describe_options(self, stages: list[Stage]) -> dict[str, Any]:
        options = self._options
        described = {field.name: getattr(options, field.name) for field in fields(options)}
        return {"oracle": ",".join(map(name_of, described.pop("oracles"))), **described} | {
            "omega": stages[-1].omega,
            "keep": sorted(options.keep),
        }
