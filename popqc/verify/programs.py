"""The verdict on two whole programs, by every method in turn, within a time limit."""

import time
from functools import partial

from popqc.circuit.free.gates import gates_of_variables
from popqc.circuit.program import Program
from popqc.support.background import in_background
from popqc.verify import bounds, qcec
from popqc.verify.equivalence import compare
from popqc.verify.finding import Finding, Verdict
from popqc.verify.listing import Listing
from popqc.verify.meanings import with_generic_angles
from popqc.verify.nearness import compare_within
from popqc.verify.outcomes import tell_apart
from popqc.verify.pairing import Paired, pairings

UPDATES_PER_SECOND = 3e8
"""Of amplitudes, roughly. A simulation that would take longer than the limit is not begun."""
_UNPAIRED = "their measurements, resets, delays, conditions or opaque gates do not pair up"
_REPEATED = "they are close, but the turns of a loop can add up their difference"
_HIDDEN = "their gates differ, but perhaps not in what a run shows"


def compare_programs(
    first: Program, second: Program, tolerance: float, seconds: float, epsilon: float | None = None
) -> Finding:
    """Different means that running the programs, from some state, can tell them apart.

    With `epsilon`, equal and different mean within that distance, and beyond it.
    """
    deadline = time.monotonic() + seconds
    qubits = max(first.qubits, second.qubits)
    effort = int(seconds * UPDATES_PER_SECOND)
    method = _compare if epsilon is None else partial(_compare_within, epsilon)
    work = in_background(method, first, second, tolerance, effort)
    try:
        finding, unitaries = work.result(seconds)
    except TimeoutError:
        return Finding(Verdict.UNDECIDED, "the time ran out")
    except MemoryError:
        return Finding(Verdict.UNDECIDED, "the memory ran out")
    if finding.verdict == Verdict.UNDECIDED and unitaries:
        if not qcec.is_installed():
            return finding._replace(method=f"{finding.method}; the extra `qcec` adds a method")
        finding = qcec.ask(unitaries.first, unitaries.second, qubits, deadline - time.monotonic())
    if finding.verdict == Verdict.EQUAL and not _have_the_same_qubits(first, second):
        widths = f"{first.qubits} against {second.qubits}"
        return Finding(Verdict.UNDECIDED, f"they differ only in their number of qubits, {widths}")
    return finding


def _have_the_same_qubits(first: Program, second: Program) -> bool:
    """A program on hardware qubits has all of them, whichever it names."""
    return first.qubits == second.qubits or first.is_on_hardware or second.is_on_hardware


def _compare(
    first: Program, second: Program, tolerance: float, effort: int
) -> tuple[Finding, Paired | None]:
    """Also returns the two circuits, if they have no fences."""
    if any(program.inputs or gates_of_variables(program) for program in (first, second)):
        return _compare_for_all_values(first, second, tolerance, effort), None
    return _compare_bound(first, second, tolerance, effort)


def _compare_within(
    epsilon: float, first: Program, second: Program, tolerance: float, effort: int
) -> tuple[Finding, None]:
    """Gates with free angles are fences here, so they have to be the same in both."""
    listings = Listing.of_both(first, second)
    qubits = max(first.qubits, second.qubits)
    is_comparable = _declare_the_same(first, second)
    reason = None
    for paired in pairings(*listings, tolerance) if is_comparable else ():
        if paired.bound >= epsilon:
            continue
        finding = compare_within(
            epsilon - paired.bound, paired.first, paired.second, qubits, tolerance, effort
        )
        finding = _with_fences(finding, paired)
        if finding.verdict == Verdict.EQUAL or not any(listing.fences for listing in listings):
            return finding, None
        reason = _HIDDEN if finding.verdict == Verdict.DIFFERENT else finding.method
    if reason is None:
        exactly = _compare(first, second, tolerance, effort)[0]
        if exactly.verdict == Verdict.EQUAL and exactly.bound <= epsilon:
            return exactly, None
    return Finding(Verdict.UNDECIDED, reason or _UNPAIRED), None


def _compare_for_all_values(
    first: Program, second: Program, tolerance: float, effort: int
) -> Finding:
    """Atoms are taken as independent, so a difference might not be one."""
    finding, _ = _compare_bound(*with_generic_angles(first, second), tolerance, effort)
    if finding.verdict == Verdict.DIFFERENT:
        return Finding(Verdict.UNDECIDED, "they differ if their free angles are independent")
    return finding


def _compare_bound(
    first: Program, second: Program, tolerance: float, effort: int
) -> tuple[Finding, Paired | None]:
    if not _declare_the_same(first, second):
        return Finding(Verdict.UNDECIDED, "they declare different classical variables"), None
    listings = Listing.of_both(first, second)
    qubits = max(first.qubits, second.qubits)
    reason = _UNPAIRED
    for paired in pairings(*listings, tolerance):
        finding = compare(paired.first, paired.second, qubits, tolerance, effort)
        if not any(listing.fences for listing in listings):
            return finding, paired
        finding = _with_fences(finding, paired)
        largest = bounds.largest_distance(tolerance)
        if finding.verdict == Verdict.EQUAL and finding.bound <= largest:
            return finding, None
        reason = {
            Verdict.EQUAL: f"they are close, but not shown within {largest:g}",
            Verdict.DIFFERENT: _HIDDEN,
            Verdict.UNDECIDED: finding.method,
        }[finding.verdict]
    if method := tell_apart(*listings, tolerance, effort):
        return Finding(Verdict.DIFFERENT, method), None
    return Finding(Verdict.UNDECIDED, reason), None


def _declare_the_same(first: Program, second: Program) -> bool:
    """The same variables, with inputs and outputs in the same order."""
    if set(first.variables) != set(second.variables):
        return False
    return not first.variables or _interface(first, second) == _interface(second, first)


def _interface(program: Program, other: Program) -> list[str]:
    """The inputs and then the outputs that both texts declare, in the order of the first."""
    variables, inputs = program.classical_variables, program.input_types
    shared = variables.keys() & set(other.declared_order)
    names = (n for n in program.declared_order if n in shared and variables[n].kind != "stretch")
    return sorted(names, key=lambda name: name not in inputs)


def _with_fences(finding: Finding, paired: Paired) -> Finding:
    """From a finding on the gates around the fences to one on the programs."""
    if finding.verdict == Verdict.EQUAL and paired.bound_in_loops:
        if paired.bound_in_loops > bounds.LARGEST_IN_LOOPS:
            return Finding(Verdict.UNDECIDED, _REPEATED)
        finding = finding._replace(method=f"{finding.method}, for one turn of each loop")
    return finding._replace(bound=finding.bound + paired.bound)
