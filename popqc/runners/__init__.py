"""How windows reach an oracle: on threads, or through subprocesses and a guard."""

from contextlib import AsyncExitStack

from popqc.engine.oracle import Stage
from popqc.runners.native import open_native
from popqc.runners.setting import Setting

__all__ = ["Setting", "open_stages"]


async def open_stages(setting: Setting, resources: AsyncExitStack) -> list[Stage]:
    """Start every oracle before the first round, so that a missing one is noticed at once."""
    options = setting.options
    if any(o != "native" for o in options.oracles) or options.oracle_options or options.cache:
        from popqc.runners.outside import Outside

        outside = Outside(setting, resources)
    stages: list[Stage] = []
    for oracle in options.oracles:
        if oracle == "native":
            stages += resources.enter_context(open_native(setting))
        else:
            stages.append(await outside.open(oracle))
    return stages
