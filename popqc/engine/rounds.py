"""The rounds of the algorithm: `POPQC` and `optimizeSegments` in the paper."""

import asyncio
import time

import numpy as np

from popqc._core import GATE, SparseCircuit
from popqc.engine.fingers import Window, initial_fingers, merge_fingers, select_fingers, tiles
from popqc.engine.oracle import Answer, Stage
from popqc.engine.progress import Progress, Round
from popqc.records import Gates, Indices


class Engine:
    """Optimizes `gates` in place. Whenever it is cancelled or fails, the circuit is valid.

    The windows of a round are fixed at its start and do not overlap, and what their answers add
    up is kept in integers. So the order in which answers arrive cannot change the result.
    """

    def __init__(self, gates: Gates, jobs: int, progress: Progress) -> None:
        self.circuit = SparseCircuit(gates, copy=False)
        self.phase: int | None = 0
        self.moved = 0
        self._workers = asyncio.Semaphore(jobs)
        self._progress = progress

    async def converge(self, stage: Stage) -> None:
        stage.begin(len(self.circuit))
        if stage.tile is None:
            fingers = initial_fingers(self.circuit, stage.omega)
        else:
            windows, seams = tiles(self.circuit, stage.tile)
            await self._run_round(stage, windows, len(windows))
            fingers = merge_fingers(self.circuit, seams[:0], seams.tolist())
        while len(fingers):
            windows, remaining = select_fingers(self.circuit, fingers, stage.omega)
            new = await self._run_round(stage, windows, len(fingers))
            fingers = merge_fingers(self.circuit, remaining, new)
        stage.conclude()

    async def _run_round(self, stage: Stage, windows: list[Window], fingers: int) -> list[int]:
        """Return the new fingers: both boundaries of every window that was replaced."""
        if not windows:
            return []
        record, started = Round(stage.name, fingers, len(windows)), time.perf_counter()
        self._progress.answered = 0
        self._progress.rounds.append(record)
        seams: list[int] = []
        try:
            async with asyncio.TaskGroup() as calls:
                for window in windows:
                    # A window is cut out only once a worker is free, which bounds the memory.
                    await self._workers.acquire()
                    call = calls.create_task(self._optimize_window(stage, window, record, seams))
                    call.add_done_callback(lambda _: self._workers.release())
        except ExceptionGroup as failures:
            raise failures.exceptions[0] from failures.exceptions[0].__cause__
        finally:
            record.gates, record.seconds = self._progress.gates, time.perf_counter() - started
        return seams

    async def _optimize_window(
        self, stage: Stage, window: Window, record: Round, seams: list[int]
    ) -> None:
        gates = self.circuit.get(self._ranks(window))
        started = time.perf_counter()
        self._progress.busy += 1
        try:
            answer = await stage.oracle(gates)
        finally:
            self._progress.busy -= 1
            record.oracle_seconds += time.perf_counter() - started
        self._progress.answered += 1
        if len(answer.gates) < len(gates):
            seams += self._replace(window, answer)
            record.improved += 1

    def _ranks(self, window: Window) -> Indices:
        first = self.circuit.before([window.start])[0]
        return np.arange(first, first + window.length)

    def _replace(self, window: Window, answer: Answer) -> tuple[int, int]:
        slots = self.circuit.locate(self._ranks(window))
        self.circuit.substitute(slots[: len(answer.gates)], answer.gates)
        tombstones = np.zeros(len(slots) - len(answer.gates), GATE)
        self.circuit.substitute(slots[len(answer.gates) :], tombstones)
        self.phase = (
            None if self.phase is None or answer.phase is None else self.phase + answer.phase
        )
        self.moved += answer.moved
        self._progress.gates -= len(tombstones)
        return window.start, int(slots[-1]) + 1
