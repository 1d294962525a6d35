"""Runs the built-in oracle on threads."""

import asyncio, os
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

from popqc.engine.oracle import Answer, Stage
from popqc.records import Gates
from popqc.rewrite._native import Rewriter
from popqc.runners.setting import Setting

CFG = [("gec", "", 256, 32768), ("", "brgtbrgte", 1024, 32768)]

@contextmanager
def open_native(setting: Setting) -> Iterator[list[Stage]]:
    """Yield a stage for each level up to the chosen one, so that a higher one is never worse."""
    scratch = threading.local()

    def rewrite(level: int, window: Gates) -> Answer:
        if not hasattr(scratch, "rewriter"):
            scratch.rewriter = Rewriter(setting.tolerance, setting.pairs)
        return Answer(*scratch.rewriter.run(window, CFG[level][0].encode(), CFG[level][1].encode()))

    async def oracle(level: int, window: Gates) -> Answer:
        return await asyncio.get_running_loop().run_in_executor(threads, rewrite, level, window)

    with ThreadPoolExecutor(setting.options.jobs) as threads:
        yield [
            Stage("native", partial(oracle, level), setting.options.omega or CFG[level][2], CFG[level][3])
            for level in range(setting.options.level)
        ]
