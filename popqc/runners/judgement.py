"""Decides whether a cheaper answer of an outside oracle may replace its window."""

from typing import Literal, NamedTuple

from popqc.circuit._stretches import qubits_in_order, relabelled
from popqc.records import Gates, to_units
from popqc.verify._recovery import recover_angles
from popqc.verify.equivalence import Finding, Verdict, compare, with_numbered_fences

SLACK = 4e-6
"""How far a rounded angle may be off: several roundings to six decimals."""


class Judgement(NamedTuple):
    outcome: Literal["proved", "undecided", "unchecked", "wrong", "declined"]
    """Each is a counter of the report's `Answers`."""
    gates: Gates | None = None
    """What to accept, or None."""
    distance: float = 0.0


def judge_exact(window: Gates, answer: Gates, tolerance: float) -> str:
    """The outcome for an answer of `native`: with fences, on the circuit's own qubits."""
    local = {qubit: number for number, qubit in enumerate(qubits_in_order(window))}
    first, second = (with_numbered_fences(relabelled(gates, local)) for gates in (window, answer))
    verdict = compare(first, second, len(local), tolerance).verdict
    return {Verdict.EQUAL: "proved", Verdict.DIFFERENT: "wrong"}.get(verdict, "declined")


def judge(
    window: Gates, answer: Gates, qubits: int, *, verify: str, tolerance: float, rounded: bool
) -> Judgement:
    """Rounded angles are trusted under no mode: they are recovered and proved, or declined."""
    if verify == "off" and not rounded:
        return Judgement("unchecked", answer)
    given = (
        Finding(Verdict.DIFFERENT, "") if rounded else compare(window, answer, qubits, tolerance)
    )
    if given.verdict == Verdict.EQUAL:
        return Judgement("proved", answer, given.distance)
    recovered = recover_angles(window, answer, qubits, to_units(SLACK))
    exact = compare(window, recovered, qubits, tolerance)
    if exact.verdict == Verdict.EQUAL:
        return Judgement("proved", recovered, exact.distance)
    if given.verdict == Verdict.UNDECIDED:
        return Judgement("declined") if verify == "strict" else Judgement("undecided", answer)
    roughly = compare(window, answer, qubits, max(SLACK, tolerance))
    return Judgement("wrong" if roughly.verdict == Verdict.DIFFERENT else "declined")
