"""Opens the outside oracles of a run."""

from contextlib import AsyncExitStack, closing
from functools import partial

from popqc.engine.oracle import Stage
from popqc.options import OracleChoice
from popqc.runners.cache import CacheFile
from popqc.runners.guard import Guard
from popqc.runners.registry import make_adapters
from popqc.runners.setting import Setting
from popqc.runners.tool import Place
from popqc.runners.tools import open_adapter, open_function

AFFORDABLE = 3
"""How many times its usual Ω an oracle may get under `auto`. Its time is about quadratic."""


class Outside:
    def __init__(self, setting: Setting, resources: AsyncExitStack) -> None:
        self._setting, self._resources = setting, resources
        self._adapters = make_adapters(setting.options)
        for adapter in self._adapters.values():
            adapter.cost = {name: float(w) for name, w in setting.cost._asdict().items() if w}
        self._cache: CacheFile | None = None
        if setting.options.cache is not None and not self._adapters:
            setting.warn("the cache is not used: it holds only the answers of outside programs")

    async def open(self, oracle: OracleChoice, place: Place) -> Stage:
        options = self._setting.options
        opener = (
            partial(open_adapter, oracle, self._adapters[oracle], options.oracle_timeout)
            if isinstance(oracle, str)
            else partial(open_function, oracle, options.oracle_timeout)
        )
        tool = await self._resources.enter_async_context(place(opener))
        if options.cache is not None and self._cache is None and self._adapters:
            cache = CacheFile(options.cache, self._setting.warn)
            self._cache = self._resources.enter_context(closing(cache))
        guard = Guard(tool, self._setting, self._cache)
        usual = tool.traits.omega
        omega, cost = self._setting.omega(usual, usual * AFFORDABLE), self._setting.cost
        return Stage(tool.name, guard.optimize, omega, cost=cost, conclude=guard.conclude)
