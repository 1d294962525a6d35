"""The built-in oracle as a tool: its rewrites, on threads."""

import asyncio
import threading
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from typing import NamedTuple

from popqc.engine.cost import Cost
from popqc.engine.oracle import Answer
from popqc.records import Gates, Pairs
from popqc.rewrite._native import Rewriter
from popqc.runners.tool import Tool


class Request(NamedTuple):
    window: Gates
    level: int | None
    """None asks for less depth."""
    circuit_length: int


@asynccontextmanager
async def open_rewriting(
    tolerance: int, pairs: Pairs | None, cost: Cost, most_threads: int
) -> AsyncIterator[Tool[Request, Answer]]:
    rewriting, loop = _Rewriting(tolerance, pairs, cost), asyncio.get_running_loop()
    with ThreadPoolExecutor(most_threads) as threads:
        try:
            yield Tool("native", lambda asked: loop.run_in_executor(threads, rewriting.run, asked))
        finally:
            rewriting.ended.set()


class _Rewriting:
    def __init__(self, tolerance: int, pairs: Pairs | None, cost: Cost) -> None:
        self._tolerance, self._pairs, self._cost = tolerance, pairs, cost
        self._scratch = threading.local()
        self.ended = threading.Event()

    def run(self, request: Request) -> Answer:
        if not hasattr(self._scratch, "rewriter"):
            self._scratch.rewriter = Rewriter(self._tolerance, self._pairs)
        return Answer(*self._rewrite(self._scratch.rewriter, request))

    def _rewrite(self, rewriter: Rewriter, request: Request) -> tuple[Gates, int, int]:
        if request.level is None:
            from popqc.rewrite import shallow

            return shallow.optimize(rewriter, request.window, self._cost.is_cheaper)
        if request.level < 3:
            return rewriter.optimize(request.window, request.level)
        from popqc.rewrite import thorough

        steps = thorough.search_steps(request.circuit_length)
        return thorough.optimize(
            rewriter, request.window, steps, self._tolerance, self.ended.is_set
        )
