"""The public functions that optimize."""

import asyncio
import functools
import logging
import os
import sys
from collections.abc import Callable, Collection, Coroutine, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar, cast

from popqc.circuit.public import Circuit
from popqc.options import DEFAULT_TOLERANCE, Options, OracleChoice
from popqc.report import Result
from popqc.run import Run

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

_C = TypeVar("_C", bound="Circuit | QuantumCircuit")
_P = ParamSpec("_P")
_T = TypeVar("_T")


async def optimize_async(
    circuit: _C,
    *,
    oracle: OracleChoice | Sequence[OracleChoice] | None = None,
    omega: int | str | None = None,
    jobs: int | None = None,
    level: int = 2,
    cost: str = "gates",
    order: str = "input",
    strict: bool = False,
    tolerance: float = DEFAULT_TOLERANCE,
    time_limit: float | None = None,
    basis: str = "auto",
    keep: Collection[str] = (),
    keep_connectivity: bool = False,
    verify: str = "auto",
    oracle_command: str | Sequence[str] | None = None,
    oracle_options: Mapping[str, object] | None = None,
    oracle_timeout: float | None = None,
    cache: str | os.PathLike[str] | None = None,
    cluster: object = None,
) -> Result[_C]:
    """Return an equivalent circuit in which the oracle can improve no Ω-segment.

    circuit: A `Circuit`, or Qiskit's `QuantumCircuit`. The result holds one of the same kind.
    oracle: A name (`native` by default), a function from a `Circuit` to a `Circuit` or to gates,
        or several of these, each of which runs to convergence in turn.
    omega: The length of the segments, or `auto`. The default depends on the oracle.
    jobs: How many oracle calls run at a time. By default the usable cores, or a cluster's threads.
    level: The effort of `native`, from 1 to 3.
    cost: `gates`, `cx`, `t`, `depth`, `mixed`, or a weighted sum such as `3*cx+gates`.
    order: `input`, or `left` or `right` to push all gates to that side first.
    strict: At the end, give the last oracle every Ω-segment, until it improves none.
    tolerance: The most that one step may move an angle, in radians.
    time_limit: Seconds after which the best circuit so far is returned.
    basis: `nam`, `clifford+t`, `ibm`, `ibm-cz`, `u3`, or the first that holds the input's gates.
    keep: Standard gates that pass through without being lowered.
    keep_connectivity: Use only the directed pairs of qubits that the input uses.
    verify: `auto` rejects answers of outside oracles that are shown different, `strict` accepts
        only answers that are shown equal, and `off` trusts.
    oracle_command: A program to run as the oracle `command`, with `{input}` and `{output}` for
        its files, or without them as a filter. No shell is involved.
    oracle_options: Options for the outside oracles.
    oracle_timeout: Seconds after which a call to an outside oracle has failed.
    cache: An SQLite file that keeps the answers of outside oracles.
    cluster: Where the oracles run: the address of a Dask scheduler, `local`, or a
        `distributed.Client`.

    Raises `OptionError` for a bad option, and `OracleError` if an oracle is missing or keeps
    failing. In the second case the error's `result` holds the best circuit so far.
    """
    if not isinstance(circuit, Circuit) and not _is_from_qiskit(circuit):
        raise TypeError(
            "expected a popqc.Circuit, as from popqc.load, or a QuantumCircuit, "
            f"not {type(circuit).__name__}"
        )
    options = Options.parse(
        oracle,
        jobs=jobs,
        omega=omega,
        level=level,
        cost=cost,
        order=order,
        strict=strict,
        tolerance=tolerance,
        time_limit=time_limit,
        basis=basis,
        keep=keep,
        keep_connectivity=keep_connectivity,
        verify=verify,
        oracle_command=oracle_command,
        oracle_options=oracle_options,
        oracle_timeout=oracle_timeout,
        cache=cache,
        cluster=cluster,
    )
    warn = logging.getLogger("popqc").warning
    result: Any
    if isinstance(circuit, Circuit):
        run = Run(circuit._program, options, warn)
        result = await run.execute()
    else:
        from popqc.interop.conversion import Conversion

        conversion = await asyncio.to_thread(Conversion, circuit, options)
        run = Run(conversion.program, conversion.options, warn)
        result = await asyncio.to_thread(conversion.restore, await run.execute())
    if run.failure:
        run.failure.result = result
        raise run.failure
    return cast("Result[_C]", result)


def _is_from_qiskit(circuit: object) -> bool:
    """Whoever has a `QuantumCircuit` has imported Qiskit, so this need not."""
    qiskit = sys.modules.get("qiskit")
    return qiskit is not None and isinstance(circuit, qiskit.QuantumCircuit)


def _blocking(function: Callable[_P, Coroutine[Any, Any, _T]], name: str) -> Callable[_P, _T]:
    @functools.wraps(function, assigned=("__module__", "__doc__", "__annotations__"))
    def call(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        coroutine = function(*args, **kwargs)
        if asyncio._get_running_loop() is None:
            with asyncio.Runner(loop_factory=asyncio.new_event_loop) as runner:
                return runner.run(coroutine)
        return _run_beside_loop(coroutine)

    call.__name__ = call.__qualname__ = name
    return call


def _run_beside_loop(coroutine: Coroutine[Any, Any, _T]) -> _T:
    """Run on a loop in a thread of its own, as this thread has one already (as in Jupyter)."""
    running: Future[asyncio.Task[Any]] = Future()

    async def announced() -> _T:
        running.set_result(asyncio.current_task())  # type: ignore[arg-type]
        return await coroutine

    with ThreadPoolExecutor(1) as thread:
        outcome = thread.submit(asyncio.run, announced())
        try:
            return outcome.result()
        except KeyboardInterrupt:
            task = running.result()
            with suppress(RuntimeError):  # Its loop has closed in the meantime.
                task.get_loop().call_soon_threadsafe(task.cancel)
            raise


optimize = _blocking(optimize_async, "optimize")
