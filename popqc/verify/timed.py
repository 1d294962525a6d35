"""The verdict on two programs, by every method in turn, within a time limit."""

import threading
import time
from concurrent.futures import Future

from popqc._core import Kind
from popqc.circuit.program import Program
from popqc.verify import qcec
from popqc.verify.equivalence import Finding, Verdict, compare
from popqc.verify.programs import Paired, pair_up

UPDATES_PER_SECOND = 3e8
"""Of amplitudes, roughly. A simulation that would take longer than the limit is not begun."""


def verdict_within(first: Program, second: Program, tolerance: float, seconds: float) -> Finding:
    deadline = time.monotonic() + seconds
    paired = pair_up(first, second)
    if isinstance(paired, Finding):
        return paired
    try:
        finding = _compare_in_background(paired, tolerance, seconds).result(seconds)
    except TimeoutError:
        return Finding(Verdict.UNDECIDED, "the time ran out")
    if finding.verdict != Verdict.UNDECIDED or (paired.first["kind"] >= Kind.CALL).any():
        return finding
    if not qcec.is_installed():
        return finding._replace(method=f"{finding.method}; the extra `qcec` adds another method")
    return qcec.ask(paired, max(deadline - time.monotonic(), 0))


def _compare_in_background(paired: Paired, tolerance: float, seconds: float) -> Future[Finding]:
    """Compiled code cannot be interrupted, so it runs on a thread that nothing waits for."""
    outcome: Future[Finding] = Future()

    def work() -> None:
        try:
            outcome.set_result(compare(*paired, tolerance, int(seconds * UPDATES_PER_SECOND)))
        except MemoryError:
            outcome.set_result(Finding(Verdict.UNDECIDED, "the memory ran out"))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return outcome
