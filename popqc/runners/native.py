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
TILES = {1: 32768, 2: 16384}
"""By level. Longer tiles leave fewer seams, and shorter ones stay in the cache and share out."""


@contextmanager
def open_native(setting: Setting) -> Iterator[list[Stage]]:
    """Yield a stage for each level up to the chosen one, so that a higher one is never worse."""
    scratch = threading.local()

    def rewrite(level: int, window: Gates) -> Answer:
        if not hasattr(scratch, "rewriter"):
            scratch.rewriter = Rewriter(setting.tolerance, setting.pairs)
        return Answer(*scratch.rewriter.optimize(window, level))

    async def oracle(level: int, window: Gates) -> Answer:
        return await asyncio.get_running_loop().run_in_executor(threads, rewrite, level, window)

    omega = setting.options.omega or OMEGA
    with ThreadPoolExecutor(setting.options.jobs) as threads:
        yield [
            Stage(f"native -O{level}", partial(oracle, level), omega, max(TILES[level], 2 * omega))
            for level in range(1, setting.options.level + 1)
        ]
