import os
import subprocess
import sys
from pathlib import Path

import pytest
from approximation_support import needs_gridsynth

TOFFOLI = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[3];\nccx q[0], q[1], q[2];'


def benchmark(name, *options, folder):
    path = [*filter(None, [os.environ.get("PYTHONPATH")]), str(Path(__file__).parents[1])]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(path)}
    words = [sys.executable, "-m", f"benchmarks.{name}", *options]
    return subprocess.check_output(words, cwd=folder, env=environment, text=True)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["compare", "--gates", "300"], "| tzap-parallel |"),
        (["paper", "--gates", "300", "--only", "alone,jobs,share,cost", "-o", "."], "| trotter |"),
    ],
)
def test_a_benchmark_runs_without_downloads(tmp_path, arguments, expected):
    assert expected in benchmark(*arguments, folder=tmp_path)


@needs_gridsynth
def test_the_picture_is_drawn(tmp_path):
    suites = [word for suite in ("hardware", "arithmetic", "large") for word in (f"--{suite}", ".")]
    (tmp_path / "toffoli.qasm").write_text(TOFFOLI)
    output = benchmark("overview", *suites, "-o", "results.png", folder=tmp_path)
    assert "| T gates, relative to tzap | 1.000 | 1.000 | 1.000 | 1.000 |" in output
    assert (tmp_path / "results.png").read_bytes().startswith(b"\x89PNG")


def test_the_routed_benchmark_runs_on_a_file(tmp_path):
    (tmp_path / "toffoli.qasm").write_text(TOFFOLI)
    output = benchmark("routed", ".", "--level", "1", folder=tmp_path)
    assert output.count("| toffoli |") == 2


def test_the_growth_benchmark_runs_on_a_shape(tmp_path):
    output = benchmark("growth", "nested calls that return", "--repeats", "1", folder=tmp_path)
    assert "| nested calls that return | 40 |" in output
