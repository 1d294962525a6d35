"""Markdown tables, and the circuits of a folder."""

from collections.abc import Iterable, Sequence
from pathlib import Path


def markdown(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    rule = ["---", *["---:"] * (len(heading) - 1)]
    lines = (" | ".join(map(_cell, row)) for row in (heading, rule, *rows))
    return "".join(f"| {line} |\n" for line in lines)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3f}" if value < 10 else f"{value:.1f}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def circuit_files(paths: Iterable[Path]) -> list[Path]:
    return [f for path in paths for f in (sorted(path.glob("*.qasm")) if path.is_dir() else [path])]
