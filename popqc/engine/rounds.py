"""The rounds of the algorithm: `POPQC` and `optimizeSegments` in the paper."""

import asyncio
import time
from collections.abc import Callable, Sequence

import numpy as np

from popqc.engine.fingers import (
    Window,
    all_segments,
    disjoint,
    initial_fingers,
    merge_fingers,
    select_fingers,
    tiles,
)
from popqc.engine.oracle import Answer, Stage
from popqc.engine.progress import Progress, Round
from popqc.engine.track import Track
from popqc.records import Gates, Indices

_Receiver = Callable[[Window, Gates, Answer], None]
"""Gets a window, its gates, and an answer that is cheaper."""


class Engine:
    """Optimizes `gates` in place. Whenever it is cancelled or fails, the circuit is valid.

    The windows of a round are fixed at its start and do not overlap, and what their answers add
    up is kept in integers. So the order in which answers arrive cannot change the result.
    """

    def __init__(self, gates: Gates, jobs: int, progress: Progress) -> None:
        self.track = Track(gates, layered=False)
        self.phase: int | None = 0
        self.moved = 0
        self._layered = False
        self._workers = asyncio.Semaphore(jobs)
        self._progress = progress
        progress.jobs = jobs

    def widen(self, jobs: int) -> None:
        """Allow at least this many calls at a time. A cluster may grow during a run."""
        while self._progress.jobs < jobs:
            self._progress.jobs += 1
            self._workers.release()

    async def converge(self, stage: Stage) -> None:
        self._begin(stage)
        if stage.tile is None:
            fingers = initial_fingers(self.track.circuit, stage.omega)
        else:
            windows, seams = tiles(self.track.circuit, stage.tile)
            fingers = await self._optimize_windows(stage, windows, len(windows), seams)
        await self._follow_fingers(stage, fingers)
        stage.conclude()

    async def converge_strictly(self, stage: Stage) -> None:
        """Try every Ω-segment until none gains. That needs no well-behaved oracle."""
        optimal: set[bytes] = set()
        while found := await self.find_improvable(stage, 1, optimal):
            seams: list[int] = []
            for window in disjoint(self.track.circuit, list(found)):
                seams += self._replace(window, self.track.read(window), found[window])
            await self._follow_fingers(stage, self._next_fingers(np.empty(0, np.int64), seams))
        stage.conclude()

    async def find_improvable(
        self, stage: Stage, stride: int, optimal: set[bytes] | None = None
    ) -> dict[Window, Answer]:
        """Give the Ω-segments to the oracle, and return its cheaper answers in circuit order.

        `optimal` holds digests of the segments that need no call, and gains the new ones.
        """
        self._begin(stage)
        windows = all_segments(self.track.circuit, stage.omega, stride)
        found: dict[Window, Answer] = {}
        if optimal is not None:
            digests = {window: _digest(self.track.read(window)) for window in windows}
            windows = [window for window in windows if digests[window] not in optimal]
        record = Round(f"{stage.name} (check)", len(windows), len(windows))
        await self._run_round(stage, windows, record, lambda w, _, a: found.update({w: a}))
        if optimal is not None:
            optimal.update(digests[window] for window in windows if window not in found)
        return dict(sorted(found.items()))

    def _begin(self, stage: Stage) -> None:
        if stage.cost.depth or self._layered:
            self._layered = bool(stage.cost.depth)
            self.track = Track(self.track.gates(), layered=self._layered)
        stage.begin(self._progress.gates)

    async def _follow_fingers(self, stage: Stage, fingers: Indices) -> None:
        while len(fingers):
            windows, remaining = select_fingers(self.track.circuit, fingers, stage.omega)
            fingers = await self._optimize_windows(stage, windows, len(fingers), remaining)

    async def _optimize_windows(
        self, stage: Stage, windows: list[Window], fingers: int, remaining: Indices
    ) -> Indices:
        """Return the next fingers: the remaining ones, and both ends of each replaced window."""
        seams: list[int] = []
        record = Round(stage.name, fingers, len(windows))
        await self._run_round(
            stage, windows, record, lambda *new: seams.extend(self._replace(*new))
        )
        return self._next_fingers(remaining, seams)

    def _next_fingers(self, remaining: Indices, seams: list[int]) -> Indices:
        moved = self.track.settle(np.concatenate([remaining, np.array(seams, np.int64)]))
        return merge_fingers(self.track.circuit, *np.split(moved, [len(remaining)]))

    async def _run_round(
        self, stage: Stage, windows: Sequence[Window], record: Round, receive: _Receiver
    ) -> None:
        if not windows:
            return
        started = time.perf_counter()
        self._progress.answered = 0
        self._progress.rounds.append(record)
        try:
            async with asyncio.TaskGroup() as calls:
                for window in windows:
                    # A window is cut out only once a worker is free, which bounds the memory.
                    await self._workers.acquire()
                    call = calls.create_task(self._ask(stage, window, record, receive))
                    call.add_done_callback(lambda _: self._workers.release())
        except ExceptionGroup as failures:
            raise failures.exceptions[0] from failures.exceptions[0].__cause__
        finally:
            record.gates, record.seconds = self._progress.gates, time.perf_counter() - started

    async def _ask(self, stage: Stage, window: Window, record: Round, receive: _Receiver) -> None:
        gates = self.track.read(window)
        started = time.perf_counter()
        self._progress.busy += 1
        try:
            answer = await stage.oracle(gates)
        finally:
            self._progress.busy -= 1
            record.oracle_seconds += time.perf_counter() - started
        self._progress.answered += 1
        if stage.cost.is_cheaper(answer.gates, than=gates, most_layers=window.length):
            receive(window, gates, answer)
            record.improved += 1

    def _replace(self, window: Window, gates: Gates, answer: Answer) -> tuple[int, int]:
        if self.phase is not None:
            self.phase = None if answer.phase is None else self.phase + answer.phase
        self.moved += answer.moved
        self._progress.gates += len(answer.gates) - len(gates)
        return self.track.replace(window, answer.gates)


def _digest(gates: Gates) -> bytes:
    import hashlib

    return hashlib.blake2b(gates.tobytes(), digest_size=16).digest()
