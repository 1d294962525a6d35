"""The figures that end a run, as plain text."""

from collections.abc import Iterable, Sequence

from popqc.circuit.program import Program, Stats
from popqc.report import Answers, Report

LABELS = ("gates", "CX", "non-Clifford", "depth", "two-qubit depth")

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


def rounded_up(bound: float) -> float:
    """To two digits."""
    from decimal import ROUND_UP, Context

    return float(Context(prec=2, rounding=ROUND_UP).create_decimal(bound))


def stats_rows(columns: dict[str, Stats]) -> list[list[str]]:
    figures = zip(LABELS, *map(_figures, columns.values()), strict=True)
    return [["", *columns], *([label, *(f"{n:,}" for n in row)] for label, *row in figures)]


def describe(program: Program, as_json: bool) -> list[str]:
    """What `popqc stats` prints."""
    read, lowered = program.stats, program.stats_if_lowered(program.standard_gates)
    written = program.notes.gates_as_written
    if as_json:
        import json

        counts = {"qubits": program.qubits, **read.to_dict(), "lowered": lowered.to_dict()}
        return [json.dumps(counts | {"gates_as_written": written}, indent=2)]
    heading, *rows = stats_rows({"read": read, "lowered": lowered})
    rows.insert(0, ["qubits", *[f"{program.qubits:,}"] * 2])
    lines = table([row[:2] for row in rows] if read == lowered else [heading, *rows])
    return lines + _expansion_lines(written, read)


def summarize(report: Report) -> list[str]:
    """Changes are relative to the circuit as it was read, however much lowering added."""
    columns = {"before": report.before, "after": report.after}
    if report.lowered and report.lowered != report.before:
        columns = {"read": report.before, "lowered": report.lowered, "final": report.after}
    changes = ["change", *map(change, _figures(report.before), _figures(report.after))]
    lines = table([[*row, last] for row, last in zip(stats_rows(columns), changes, strict=True)])
    lines += _expansion_lines(report.gates_as_written, report.before)
    options = report.options
    if report.error is not None:
        error = min(rounded_up(report.error), options["epsilon"])
        lines.append(f"The error is at most {error:g}, of the {options['epsilon']:g} allowed.")
    if report.free_phase_dropped:
        lines.append("A global phase that depends on parameters was dropped.")
    if report.new_pairs:
        lines.append(
            f"The result couples {_count(report.new_pairs, 'pair')} of qubits that the input does "
            "not. If the input is routed, add --keep-connectivity."
        )
    lines.append(
        f"{_ENDINGS[report.status]} after {_count(len(report.rounds), 'round')}, "
        f"{report.seconds:.2f} s ({options['oracle']}, omega {options['omega']}, "
        f"{_count(options['jobs'], 'job')}, basis {report.basis}, cost {options['cost']})."
    )
    return lines + _answer_lines(report.answers)


def _figures(stats: Stats) -> Iterable[int]:
    return stats.to_dict().values()


def _expansion_lines(written: int | None, read: Stats) -> list[str]:
    if written is None:
        return []
    counts = f"{_count(written, 'gate')} as written, {read.gates:,} as read"
    return [f"Definitions or modifiers were expanded: {counts}."]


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
