"""Measures how time and memory grow with the size of programs that once grew too fast.

Each shape is read, optimized, written and read back at two sizes, the second ten times the first.
Each run has a process of its own, and what a tiny program takes in it beforehand is not counted.
"""

import argparse
import json
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from typing import Any, NamedTuple

import popqc
from benchmarks.tables import markdown
from popqc.qasm.classical.syntax import parse

HEADER = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
FACTOR = 10


def _round_trip(body: str) -> None:
    """Statements that have been parsed are forgotten, or a short output would be read for free."""
    parse.cache_clear()
    result = popqc.optimize(popqc.loads(HEADER + body, jobs=1), jobs=1)
    parse.cache_clear()
    popqc.loads(popqc.dumps(result.circuit), jobs=1)


class Shape(NamedTuple):
    size: int
    """The smaller of the two."""
    make: Callable[[int], Any]
    """By default, it gives a program's text without the header."""
    run: Callable[[Any], object] = _round_trip


def _ansatz(qubits: int) -> Any:
    from qiskit.circuit.library import efficient_su2

    return efficient_su2(qubits, reps=10)


def _inputs(count: int) -> str:
    return "".join(f"input float a{n};\n" for n in range(count))


def _nested_calls(depth: int) -> str:
    """Each subroutine calls the last, and may then return early."""
    calls = ["x a;", *(f"f{n}(a);" for n in range(depth - 1))]
    leave = "bit m = measure a; if (m) { return; } h a;"
    subroutines = (f"def f{n}(qubit a) {{ {call} {leave} }}\n" for n, call in enumerate(calls))
    return f"qubit q;\n{''.join(subroutines)}f{depth - 1}(q);"


SHAPES = {
    "array fill": Shape(
        2000,
        lambda n: (
            f"qubit q; array[float[64], {n}] a;"
            f"for int i in [0:{n - 1}] {{ a[i] = 0.1*i; }} rz(a[7]) q;"
        ),
    ),
    "doubling formula": Shape(
        300,
        lambda n: (
            f"input float a; qubit q; float w = a;for int i in [1:{n}] {{ w = w*(1-w); }} rz(w) q;"
        ),
    ),
    "duration sum": Shape(
        3000,
        lambda n: f"qubit q; duration d = 0ns; for int i in [1:{n}] {{ d += 10ns; }} delay[d] q;",
    ),
    "measuring loop": Shape(
        2000,
        lambda n: (
            f"qubit[{n}] q; bit[{n}] c;for int i in [0:{n - 1}] {{ h q[i]; c[i] = measure q[i]; }}"
        ),
    ),
    "ramp": Shape(
        300,
        lambda n: (
            "input float a; qubit[2] q; float w = 0.0;"
            f"for int i in [1:{n}] {{ w += a; rx(w) q[0]; cx q[0], q[1]; }}"
        ),
    ),
    "inputs added to a variable": Shape(
        300,
        lambda n: (
            f"{_inputs(n)}qubit q; float w = 0.0;"
            f"{''.join(f'w += a{k};' for k in range(n))} rz(w) q;"
        ),
    ),
    "inputs that merge": Shape(
        2000, lambda n: f"{_inputs(n)}qubit q;" + "".join(f"rz(a{k}) q;" for k in range(n))
    ),
    "inputs in the phase": Shape(
        400,
        lambda n: (
            f"{_inputs(n)}qubit q;" + "".join(f"p(a{k}) q; x q; p(a{k}) q;" for k in range(n))
        ),
    ),
    "`efficient_su2` in `u3`": Shape(
        50, _ansatz, lambda circuit: popqc.optimize(circuit, basis="u3", jobs=1)
    ),
    "variables and loops": Shape(
        100,
        lambda n: (
            "qubit q;"
            + "".join(f"int v{k} = 0; while (v{k} < 3) {{ v{k} += 1; h q; }}\n" for k in range(n))
        ),
    ),
    "nested loops that break": Shape(
        4,
        lambda n: (
            "qubit q; bit c;"
            + "for int i in [0:2] { h q; " * n
            + "c = measure q; if (c) { break; } }" * n
        ),
    ),
    "nested calls that return": Shape(4, _nested_calls),
}


def _measure_here(name: str, size: int, traces_memory: bool) -> float:
    """Seconds of CPU time, or the peak of what Python allocates, in MB."""
    _, make, run = SHAPES[name]
    run(make(10 if size > 100 else 2))
    given = make(size)
    if traces_memory:
        tracemalloc.start()
    started = time.process_time()
    run(given)
    seconds = time.process_time() - started
    return tracemalloc.get_traced_memory()[1] / 1e6 if traces_memory else seconds


def _measure(name: str, size: int, traces_memory: bool) -> float:
    job = json.dumps([name, size, traces_memory])
    return float(subprocess.check_output([sys.executable, "-m", __spec__.name, "--job", job]))


def _row(name: str, repeats: int) -> list[object]:
    sizes = SHAPES[name].size, FACTOR * SHAPES[name].size
    short, long = (min(_measure(name, size, False) for _ in range(repeats)) for size in sizes)
    small, large = (_measure(name, size, True) for size in sizes)
    return [name, sizes[1], long, long / short, large, large / small]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", help=f"of: {', '.join(SHAPES)}")
    parser.add_argument("--repeats", type=int, default=3, help="the shortest time counts")
    parser.add_argument("--job", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        print(_measure_here(*json.loads(options.job)))
        return
    if unknown := set(options.shapes) - SHAPES.keys():
        parser.error(f"there is no shape '{min(unknown)}'")
    heading = ["Shape", "Size", "Seconds", "Over a tenth", "MB", "Over a tenth"]
    print(markdown(heading, [_row(name, options.repeats) for name in options.shapes or SHAPES]))


if __name__ == "__main__":
    main()
