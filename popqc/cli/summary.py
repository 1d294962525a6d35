"""The figures that end a run, as plain text."""

from collections.abc import Sequence

from popqc.circuit.program import Program, Stats
from popqc.report import Answers, Report

LABELS = ("gates", "CX", "non-Clifford", "depth")

_ENDINGS = {
    "converged": "Converged",
    "incomplete": "Not converged: some windows failed or were rejected. Ended",
    "time limit": "Not converged: stopped by the time limit",
    "interrupted": "Not converged: interrupted",
    "oracle failed": "Not converged: the oracle keeps failing. Stopped",
}


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    """Align the first column on the left and the others on the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "   ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    ]


def change(before: int, after: int) -> str:
    return f"{after / before - 1:+.1%}" if before and after != before else ""


def stats_rows(columns: dict[str, Stats]) -> list[list[str]]:
    figures = zip(LABELS, *columns.values(), strict=True)
    return [["", *columns], *([label, *(f"{n:,}" for n in row)] for label, *row in figures)]


def describe(program: Program, as_json: bool) -> list[str]:
    """What `popqc stats` prints."""
    read, lowered = program.stats, program.stats_if_lowered(program.standard_gates)
    if as_json:
        import json

        counts = {"qubits": program.qubits, **read._asdict(), "lowered": lowered._asdict()}
        return [json.dumps(counts, indent=2)]
    heading, *rows = stats_rows({"read": read, "lowered": lowered})
    rows.insert(0, ["qubits", *[f"{program.qubits:,}"] * 2])
    return table([row[:2] for row in rows] if read == lowered else [heading, *rows])


def summarize(report: Report) -> list[str]:
    """Changes are relative to the circuit as it was read, however much lowering added."""
    columns = {"before": report.before, "after": report.after}
    if report.lowered and report.lowered != report.before:
        columns = {"read": report.before, "lowered": report.lowered, "final": report.after}
    changes = ["change", *map(change, report.before, report.after)]
    lines = table([[*row, last] for row, last in zip(stats_rows(columns), changes, strict=True)])
    options = report.options
    lines.append(
        f"{_ENDINGS[report.status]} after {_count(len(report.rounds), 'round')}, "
        f"{report.seconds:.2f} s ({options['oracle']}, omega {options['omega']}, "
        f"{_count(options['jobs'], 'job')}, basis {report.basis})."
    )
    return lines + _answer_lines(report.answers)


def _answer_lines(answers: Answers) -> list[str]:
    if answers == Answers():
        return []
    unchecked = f", {answers.unchecked:,} unchecked" if answers.unchecked else ""
    calls = (
        f"Oracle: {_count(answers.calls, 'call')}, {answers.failed:,} failed, "
        f"{_count(answers.cached, 'window')} from the cache."
    )
    return [
        *([calls] if answers.calls or answers.cached else []),
        f"Accepted: {answers.proved:,} proved equal, {answers.undecided:,} undecided{unchecked}. "
        f"Rejected: {answers.wrong:,} wrong, {answers.declined:,} declined.",
    ]


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
