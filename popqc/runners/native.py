"""Runs the built-in oracle on threads."""

import asyncio
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

from popqc.engine.oracle import Answer, Stage
from popqc.records import Gates
from popqc.rewrite._native import Rewriter
from popqc.runners.setting import Setting

OMEGA = 256
TILES = {1: 32768, 2: 16384, 3: 8192}
"""By level. Longer tiles leave fewer seams, and shorter ones stay in the cache and share out."""


class _Native:
    def __init__(self, setting: Setting, threads: ThreadPoolExecutor) -> None:
        self._setting, self._threads = setting, threads
        self._scratch = threading.local()
        self._circuit_length = 0
        self.ended = threading.Event()

    def stage(self, level: int) -> Stage:
        omega = self._setting.options.omega or OMEGA
        tile = max(TILES[level], 2 * omega)
        return Stage(f"native -O{level}", partial(self._call, level), omega, tile, self._begin)

    def _begin(self, circuit_length: int) -> None:
        self._circuit_length = circuit_length

    async def _call(self, level: int, window: Gates) -> Answer:
        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(self._threads, self._rewrite, level, window)

    def _rewrite(self, level: int, window: Gates) -> Answer:
        setting = self._setting
        if not hasattr(self._scratch, "rewriter"):
            self._scratch.rewriter = Rewriter(setting.tolerance, setting.pairs)
        rewriter: Rewriter = self._scratch.rewriter
        if level < 3:
            return Answer(*rewriter.optimize(window, level))
        from popqc.rewrite import thorough

        steps = thorough.search_steps(self._circuit_length)
        return Answer(*thorough.optimize(rewriter, window, steps, setting.tolerance, self.ended.is_set))


@contextmanager
def open_native(setting: Setting) -> Iterator[list[Stage]]:
    """Yield a stage for each level up to the chosen one, so that a higher one is never worse."""
    with ThreadPoolExecutor(setting.options.jobs) as threads:
        native = _Native(setting, threads)
        try:
            yield [native.stage(level) for level in range(1, setting.options.level + 1)]
        finally:
            native.ended.set()
