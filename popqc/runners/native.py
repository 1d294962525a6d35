"""The stages of the built-in oracle, and the check of its answers."""

import asyncio
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from functools import partial

from popqc.engine.cost import GATES, Cost
from popqc.engine.oracle import Answer, Stage
from popqc.options import MOST_JOBS
from popqc.records import Gates
from popqc.runners.rewriting import Request, open_rewriting
from popqc.runners.setting import Setting
from popqc.runners.tool import Place, Tool

OMEGAS = {1: 1024, 2: 256, 3: 256}
"""By level. At level 1 a shorter window would cost more to hand out than to rewrite."""
LARGEST_OMEGA = 4096
TILES = {1: 32768, 2: 16384, 3: 8192}
"""By level. Longer tiles leave fewer seams, and shorter ones stay in the cache and share out."""
TILE_OF_LAYERS = 4096


@asynccontextmanager
async def open_native(setting: Setting, place: Place) -> AsyncIterator[list[Stage]]:
    options = setting.options
    threads = options.jobs if options.cluster is None else MOST_JOBS  # Dask limits a worker's.
    opener = partial(open_rewriting, setting.tolerance, setting.pairs, setting.cost, threads)
    with ThreadPoolExecutor(options.jobs) as judges:
        async with place(opener) as tool:
            yield _Native(setting, tool, judges).stages()


class _Native:
    def __init__(
        self, setting: Setting, tool: Tool[Request, Answer], judges: ThreadPoolExecutor
    ) -> None:
        self._setting, self._tool, self._judges = setting, tool, judges
        self._checked = setting.options.verify == "strict"
        self._circuit_length = 0

    def stages(self) -> list[Stage]:
        """One for each level up to the chosen one, so that a higher level is never worse.

        A cost with depth starts from their result, since fewer gates nearly always help it.
        """
        setting, stages = self._setting, []
        for level in range(1, setting.options.level + 1):
            chosen = setting.cost, setting.omega(OMEGAS[level], LARGEST_OMEGA)
            shortening = (GATES, OMEGAS[level]) if setting.cost.depth else chosen
            stages.append(self._stage(f"-O{level}", level, TILES[level], *shortening))
        if setting.cost.depth:
            stages.append(self._stage("depth", None, TILE_OF_LAYERS, *chosen))
        return stages

    def _stage(self, name: str, level: int | None, tile: int, cost: Cost, omega: int) -> Stage:
        # A long window is more often beyond the check, and then loses all of its gains.
        tile = 2 * omega if self._checked else max(tile, 2 * omega)
        oracle = partial(self._call, level, cost)
        return Stage(f"native {name}", oracle, omega, tile, cost, begin=self._begin)

    def _begin(self, circuit_length: int) -> None:
        self._circuit_length = circuit_length

    async def _call(self, level: int | None, cost: Cost, window: Gates) -> Answer:
        answer = await self._tool.call(Request(window, level, self._circuit_length))
        if not (self._checked and cost.is_cheaper(answer.gates, than=window)):
            return answer
        from popqc.runners.judgement import judge_exact

        tolerance = self._setting.options.tolerance
        outcome = await asyncio.get_running_loop().run_in_executor(
            self._judges, judge_exact, window, answer.gates, tolerance
        )
        self._setting.answers.count(outcome)
        if outcome == "wrong":
            self._setting.warn("native gave a wrong answer, which was rejected; please report this")
        return answer if outcome == "proved" else Answer(window)
