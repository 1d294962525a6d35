"""Runs the built-in oracle on threads."""

import asyncio
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

from popqc.engine.cost import GATES, Cost
from popqc.engine.oracle import Answer, Stage
from popqc.records import Gates
from popqc.rewrite._native import Rewriter
from popqc.runners.setting import Setting

OMEGA = 256
LARGEST_OMEGA = 4096
TILES = {1: 32768, 2: 16384, 3: 8192}
"""By level. Longer tiles leave fewer seams, and shorter ones stay in the cache and share out."""
TILE_OF_LAYERS = 4096

_Rewrite = Callable[[Rewriter, Gates], tuple[Gates, int, int]]


@contextmanager
def open_native(setting: Setting) -> Iterator[list[Stage]]:
    with ThreadPoolExecutor(setting.options.jobs) as threads:
        native = _Native(setting, threads)
        try:
            yield native.stages()
        finally:
            native.ended.set()


class _Native:
    def __init__(self, setting: Setting, threads: ThreadPoolExecutor) -> None:
        self._setting, self._threads = setting, threads
        self._checked = setting.options.verify == "strict"
        self._scratch = threading.local()
        self._circuit_length = 0
        self.ended = threading.Event()

    def stages(self) -> list[Stage]:
        """One for each level up to the chosen one, so that a higher level is never worse.

        A cost with depth starts from their result, since fewer gates nearly always help it.
        """
        chosen = self._setting.cost, self._setting.omega(OMEGA, LARGEST_OMEGA)
        shortening = (GATES, OMEGA) if self._setting.cost.depth else chosen
        stages = [
            self._stage(f"-O{level}", partial(self._at_level, level), TILES[level], *shortening)
            for level in range(1, self._setting.options.level + 1)
        ]
        if self._setting.cost.depth:
            stages.append(self._stage("depth", self._for_depth, TILE_OF_LAYERS, *chosen))
        return stages

    def _stage(self, name: str, rewrite: _Rewrite, tile: int, cost: Cost, omega: int) -> Stage:
        # A long window is more often beyond the check, and then loses all of its gains.
        tile = 2 * omega if self._checked else max(tile, 2 * omega)
        oracle = partial(self._call, rewrite, cost)
        return Stage(f"native {name}", oracle, omega, tile, cost, begin=self._begin)

    def _begin(self, circuit_length: int) -> None:
        self._circuit_length = circuit_length

    async def _call(self, rewrite: _Rewrite, cost: Cost, window: Gates) -> Answer:
        in_thread = partial(asyncio.get_running_loop().run_in_executor, self._threads)
        answer = await in_thread(self._with_scratch, rewrite, window)
        if not (self._checked and cost.is_cheaper(answer.gates, than=window)):
            return answer
        from popqc.runners.judgement import judge_exact

        tolerance = self._setting.options.tolerance
        outcome = await in_thread(judge_exact, window, answer.gates, tolerance)
        self._setting.answers.count(outcome)
        if outcome == "wrong":
            self._setting.warn("native gave a wrong answer, which was rejected; please report this")
        return answer if outcome == "proved" else Answer(window)

    def _with_scratch(self, rewrite: _Rewrite, window: Gates) -> Answer:
        if not hasattr(self._scratch, "rewriter"):
            self._scratch.rewriter = Rewriter(self._setting.tolerance, self._setting.pairs)
        return Answer(*rewrite(self._scratch.rewriter, window))

    def _at_level(self, level: int, rewriter: Rewriter, window: Gates) -> tuple[Gates, int, int]:
        if level < 3:
            return rewriter.optimize(window, level)
        from popqc.rewrite import thorough

        steps = thorough.search_steps(self._circuit_length)
        return thorough.optimize(
            rewriter, window, steps, self._setting.tolerance, self.ended.is_set
        )

    def _for_depth(self, rewriter: Rewriter, window: Gates) -> tuple[Gates, int, int]:
        from popqc.rewrite import shallow

        return shallow.optimize(rewriter, window, self._setting.cost.is_cheaper)
