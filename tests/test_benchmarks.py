import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["compare", "--gates", "300"], "| tzap-parallel |"),
        (["paper", "--gates", "300", "--only", "alone,jobs,share,cost"], "| trotter |"),
    ],
)
def test_a_benchmark_runs_without_downloads(tmp_path, arguments, expected):
    name, *options = arguments + ["-o", str(tmp_path)] * (arguments[0] == "paper")
    words = [sys.executable, "-m", f"benchmarks.{name}", *options]
    assert expected in subprocess.check_output(words, cwd=Path(__file__).parents[1], text=True)
