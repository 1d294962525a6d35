"""The public functions that optimize. Their keywords are the fields of `Options`."""

import asyncio
import inspect
import logging
import time
from collections.abc import Callable, Coroutine
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, ParamSpec, Protocol, TypeVar, get_args

from popqc.bridge.advice import not_a_circuit, options_from
from popqc.bridge.toolkits import QISKIT, TOOLKITS, Toolkit
from popqc.circuit.public import Circuit
from popqc.errors import OracleError
from popqc.options import ABOUT, Options
from popqc.pipeline.whole import Optimization
from popqc.report import Report, Result

if TYPE_CHECKING:
    import cirq
    import pytket
    from qiskit import QuantumCircuit

    from popqc.bridge.conversion import Conversion

_C = TypeVar("_C", bound="Circuit | QuantumCircuit | cirq.AbstractCircuit | pytket.Circuit")
_P = ParamSpec("_P")
_T = TypeVar("_T")

_DOCSTRING = """Return an equivalent circuit in which the oracle can improve no Ω-segment.

circuit: A `Circuit`, or a circuit of Qiskit, Cirq or pytket. The result holds one of the same kind.
{options}

An oracle may also be a function from a `Circuit` to a `Circuit` or to gates, and the cluster a
`distributed.Client`. Angles are in radians, and times in seconds.

Raises `OptionError` for a bad option, and `OracleError` if an oracle is missing or keeps failing.
In the second case the error's `result` holds the best circuit so far.
""".format(options="\n".join(f"{name}: {about.help}" for name, about in ABOUT.items()))


class _Blocking(Protocol[_P]):
    def __call__(self, circuit: _C, *args: _P.args, **kwargs: _P.kwargs) -> Result[_C]: ...


class _Awaitable(Protocol[_P]):
    def __call__(
        self, circuit: _C, *args: _P.args, **kwargs: _P.kwargs
    ) -> Coroutine[Any, Any, Result[_C]]: ...


def _with_keywords_of(options: Callable[_P, Options]) -> tuple[_Blocking[_P], _Awaitable[_P]]:
    """Both type checkers and `help` see the options as keywords of the two functions."""

    def optimize(circuit: _C, *args: _P.args, **kwargs: _P.kwargs) -> Result[_C]:
        return _wait_for(_optimize(circuit, options_from(kwargs, args)))

    async def optimize_async(circuit: _C, *args: _P.args, **kwargs: _P.kwargs) -> Result[_C]:
        return await _optimize(circuit, options_from(kwargs, args))

    declared = inspect.signature(options).parameters.values()
    keywords = [keyword.replace(annotation=get_args(keyword.annotation)[0]) for keyword in declared]
    for function in (optimize, optimize_async):
        own = inspect.signature(function)
        signature = own.replace(parameters=[own.parameters["circuit"], *keywords])
        vars(function)["__signature__"] = signature
        function.__qualname__, function.__doc__ = function.__name__, _DOCSTRING
    return optimize, optimize_async


class _Outcome(NamedTuple, Generic[_T]):
    """What a run on a toolkit's circuit has come to."""

    conversion: "Conversion[_T]"
    result: Result[_T]
    failure: OracleError | None


def optimize_in_a_pass(circuit: _T, options: Options, *, warns_of_basis: bool = True) -> Result[_T]:
    """Optimize a toolkit's circuit for a pass, which shows no report.

    So the counts leave out what is within fences and bodies, and nothing warns of that.
    """
    outcome = _wait_for(_convert_and_run(circuit, options))
    if warns_of_basis:
        _warn_of_basis(outcome.conversion)
    return _unless_failed(outcome.result, outcome.failure)


def optimize_on_this_thread(conversion: "Conversion[_T]") -> Result[_T]:
    """Optimize for a pass of a toolkit whose objects must not be touched on another thread."""
    conversion, found, failure = _wait_for(_best_attempt(conversion))
    result = conversion.restore(found)
    _warn_of_basis(conversion)
    return _unless_failed(result, failure)


async def _best_attempt(
    conversion: "Conversion[_T]",
) -> tuple["Conversion[_T]", Result, OracleError | None]:
    """Run the conversion's program, and its second attempt if it asks for one."""
    run = Optimization(conversion.program, conversion.options, _warn)
    first = await run.execute()
    if (attempt := conversion.second_attempt(first.report)) is None:
        return conversion, first, run.failure
    options, spent = attempt.conversion.options, first.report.seconds
    limit = 0 if run.failure else options.time_limit
    options = replace(options, time_limit=limit and max(limit - spent, 0))
    other = Optimization(attempt.conversion.program, options, _warn)
    second, failure = await other.execute(), run.failure or other.failure
    if not attempt.is_required and second.report.after.cx >= first.report.after.cx:
        return conversion, first, failure
    settled = {**second.report.options, "time_limit": conversion.options.time_limit}
    status = first.report.status if run.failure else second.report.status
    seconds = spent + second.report.seconds
    report = replace(second.report, status=status, options=settled, seconds=seconds)
    return attempt.conversion, replace(second, report=report), failure


def _warn_of_basis(conversion: "Conversion[Any]") -> None:
    for warning in conversion.fences().warn_of_basis() if conversion.options.named_basis else ():
        _warn(warning)


async def _optimize(circuit: Any, options: Options) -> Result[Any]:
    if isinstance(circuit, Circuit):
        run = Optimization(circuit._program, options, _warn)
        return _unless_failed(await run.execute(), run.failure)
    conversion, result, failure = await _convert_and_run(circuit, options)
    return _unless_failed(await asyncio.to_thread(_with_fences, conversion, result), failure)


def _with_fences(conversion: "Conversion[_T]", result: Result[_T]) -> Result[_T]:
    """Count what is known of the fences, and warn of the rest."""
    fences = conversion.fences()
    warnings = [*fences.warn_of_basis(), *fences.warn_of_counts()]
    for warning in warnings:
        _warn(warning)
    report = conversion.complete(result, fences)
    return replace(result, report=replace(report, warnings=(*report.warnings, *warnings)))


def _unless_failed(result: Result[_T], failure: OracleError | None) -> Result[_T]:
    if failure:
        failure.result = result
        raise failure
    return result


async def _convert_and_run(circuit: Any, options: Options) -> _Outcome[Any]:
    if QISKIT.has_made(circuit):
        return await _optimize_with_bodies(circuit, options)
    if toolkit := next((toolkit for toolkit in TOOLKITS if toolkit.has_made(circuit)), None):
        return await _optimize_from(toolkit, circuit, options)
    raise not_a_circuit(circuit)


async def _optimize_from(toolkit: Toolkit, circuit: _T, options: Options) -> _Outcome[_T]:
    conversion = await asyncio.to_thread(toolkit.convert, circuit, options)
    conversion, found, failure = await _best_attempt(conversion)
    return _Outcome(conversion, await asyncio.to_thread(conversion.restore, found), failure)


async def _optimize_with_bodies(
    circuit: "QuantumCircuit", options: Options
) -> _Outcome["QuantumCircuit"]:
    from popqc.bridge.qiskit.bodies import has_bodies, optimize_bodies, with_those_of_bodies
    from popqc.bridge.qiskit.circuits import kept_in

    started = time.monotonic()
    epsilon = options.epsilon
    share = epsilon and epsilon / (1 + sum(map(has_bodies, circuit.data)))
    options = replace(options, epsilon=share)
    conversion, result, failure = await _optimize_from(QISKIT, circuit, options)
    failures, reports = [failure], list[Report]()

    async def optimize_body(
        body: "QuantumCircuit", epsilon: float | None
    ) -> Result["QuantumCircuit"]:
        limit = 0 if any(failures) else options.time_limit
        left = limit and max(limit - (time.monotonic() - started), 0)
        keeps = result.report.options["keep_connectivity"]
        kept = kept_in(body, options.kept)
        own = replace(options, time_limit=left, keep=kept, keep_connectivity=keeps, epsilon=epsilon)
        if options.epsilon and not epsilon:  # No budget covers a loop whose turns are not known.
            own = replace(own, tolerance=0)
        _, found, failure = await _optimize_with_bodies(body, own)
        failures.append(failure)
        reports.append(found.report)
        return found

    named = bool(options.named_basis)
    error = await optimize_bodies(result.circuit, optimize_body, share, translate=named)
    report = with_those_of_bodies(result.report, reports)
    if report.error is not None:
        settled = {**report.options, "epsilon": epsilon}
        report = replace(report, error=report.error + error, options=settled)
    return _Outcome(conversion, replace(result, report=report), next(filter(None, failures), None))


def _warn(warning: str) -> None:
    logging.getLogger("popqc").warning(warning)


def _wait_for(coroutine: Coroutine[Any, Any, _T]) -> _T:
    if asyncio._get_running_loop() is not None:
        return _run_beside_loop(coroutine)
    results: list[_T] = []

    async def keep_result() -> None:
        """A runner would format its task's result, when it puts back the handler for Ctrl-C."""
        results.append(await coroutine)

    with asyncio.Runner(loop_factory=asyncio.new_event_loop) as runner:
        runner.run(keep_result())
    return results[0]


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


optimize, optimize_async = _with_keywords_of(Options)
