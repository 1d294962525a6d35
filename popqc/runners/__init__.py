"""How windows reach an oracle: on threads or through subprocesses, here or on a cluster."""

from contextlib import AsyncExitStack

from popqc.engine.oracle import Stage
from popqc.errors import OracleError
from popqc.runners.native import open_native
from popqc.runners.setting import Setting
from popqc.runners.tool import Place, here

__all__ = ["Setting", "open_stages"]


async def open_stages(setting: Setting, resources: AsyncExitStack) -> list[Stage]:
    """Start every oracle before the first round, so that a missing one is noticed at once."""
    options = setting.options
    if any(o != "native" for o in options.oracles) or options.oracle_options or options.cache:
        from popqc.runners.outside import Outside

        outside = Outside(setting, resources)
    place = here if options.cluster is None else await _join_cluster(setting, resources)
    stages: list[Stage] = []
    for oracle in options.oracles:
        if oracle == "native":
            stages += await resources.enter_async_context(open_native(setting, place))
        else:
            stages.append(await outside.open(oracle, place))
    return stages


async def _join_cluster(setting: Setting, resources: AsyncExitStack) -> Place:
    try:
        from popqc.runners.cluster import open_cluster
    except ImportError as error:
        raise OracleError(
            f"a cluster needs Dask Distributed ({error}); install popqc with the extra `cluster`"
        ) from None
    return await resources.enter_async_context(open_cluster(setting))
