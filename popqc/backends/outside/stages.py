"""Opens the outside oracles of a run."""

from contextlib import AsyncExitStack
from functools import partial

from popqc.backends.backend import Launcher
from popqc.backends.checks.cache import CacheFile
from popqc.backends.checks.checked_oracle import CheckedOracle
from popqc.backends.context import RunContext
from popqc.backends.outside.openers import open_adapter, open_function
from popqc.backends.outside.registry import make_adapters
from popqc.engine.oracle import Stage
from popqc.options import OracleChoice

AFFORDABLE = 3
"""How many times its usual Ω an oracle may get under `auto`. Its time is about quadratic."""


class Outside:
    def __init__(self, context: RunContext, resources: AsyncExitStack) -> None:
        self._context, self._resources = context, resources
        self._adapters = make_adapters(context.options)
        for adapter in self._adapters.values():
            adapter.cost = {name: float(w) for name, w in context.cost.weights.items()}
        self._cache: CacheFile | None = None
        if context.options.cache_path is not None and not self._adapters:
            context.warn("the cache is not used: it holds only the answers of outside programs")

    async def open(self, oracle: OracleChoice, launcher: Launcher) -> Stage:
        options = self._context.options
        opener = (
            partial(open_adapter, oracle, self._adapters[oracle], options.oracle_timeout)
            if isinstance(oracle, str)
            else partial(open_function, oracle, options.oracle_timeout)
        )
        backend = await self._resources.enter_async_context(launcher(opener))
        if options.cache_path is not None and self._cache is None and self._adapters:
            cache = CacheFile(options.cache_path, self._context.warn)
            self._cache = await self._resources.enter_async_context(cache)
        guard = CheckedOracle(backend, self._context, self._cache)
        usual = backend.traits.omega
        omega, cost = self._context.omega(usual, usual * AFFORDABLE), self._context.cost
        stage = Stage(backend.name, guard.optimize, omega, cost=cost, conclude=guard.conclude)
        return stage._replace(follows_wires=options.order == "wires" and not cost.depth)
