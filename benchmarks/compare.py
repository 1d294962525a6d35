"""Gate counts and times of popqc beside tzap and Qiskit: text to text, in one process.

Without paths it generates circuits of five families. Every tool gets the same text, lowered to
h, x, cx and rz, and its output is counted alike: adjacent phase gates are one gate.
"""

import argparse
import re
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import popqc
from benchmarks.circuits import FAMILIES, generate
from benchmarks.tables import circuit_files, markdown

_PHASE_GATES = {"rz", "p", "u1", "z", "s", "sdg", "t", "tdg"}


class Outcome(NamedTuple):
    gates: int
    seconds: float


def with_popqc(text: str, level: int) -> str:
    return popqc.dumps(popqc.optimize(popqc.loads(text), level=level, basis="nam").circuit)


def with_tzap(text: str, parallel: bool) -> str:
    import tzap

    return str(tzap.optimize_qasm(text, parallel=parallel).qasm)


def with_qiskit(text: str) -> str:
    from qiskit import qasm2, transpile

    basis = ["h", "x", "cx", "rz"]
    circuit = transpile(qasm2.loads(text), basis_gates=basis, qubits_initially_zero=False)
    return str(qasm2.dumps(circuit))


TOOLS: dict[str, Callable[[str], str]] = {
    "O1": partial(with_popqc, level=1),
    "O2": partial(with_popqc, level=2),
    "O3": partial(with_popqc, level=3),
    "tzap": partial(with_tzap, parallel=False),
    "tzap-parallel": partial(with_tzap, parallel=True),
    "qiskit": with_qiskit,
}


def count_gates(text: str) -> int:
    total, after_phase = 0, set[int]()
    for name, qubits, _ in popqc.loads(text):
        total += not (name in _PHASE_GATES and qubits[0] in after_phase)
        after_phase.difference_update(qubits)
        after_phase.update(qubits if name in _PHASE_GATES else ())
    return total


def lowered(text: str) -> str:
    """The text itself if it has only basic gates. Otherwise no oracle is given time to run."""
    if not re.search(r"^(?!(h|x|cx|rz|qreg|creg|OPENQASM|include)\b)\w", text, re.MULTILINE):
        return text
    result = popqc.optimize(popqc.loads(text), oracle=list, basis="nam", time_limit=0)
    return popqc.dumps(result.circuit)


def measure(tools: list[str], text: str, repeats: int) -> dict[str, Outcome]:
    """The tools take turns, so that a slow spell of the machine hits them alike."""
    seconds, outputs = dict.fromkeys(tools, float("inf")), {}
    for tool in tools * repeats:
        started = time.perf_counter()
        outputs[tool] = TOOLS[tool](text)
        seconds[tool] = min(seconds[tool], time.perf_counter() - started)
    return {tool: Outcome(count_gates(outputs[tool]), seconds[tool]) for tool in tools}


def inputs(paths: list[Path], length: int) -> Iterator[tuple[str, str]]:
    for file in circuit_files(paths):
        yield file.stem, lowered(file.read_text())
    for name, (family, qubits) in FAMILIES.items() if not paths else ():
        yield name, generate(family, qubits, length)


def summary(results: list[dict[str, Outcome]], sizes: list[int]) -> Iterator[list[object]]:
    totals = {tool: sum(result[tool].seconds for result in results) for tool in results[0]}
    peers = [tool for tool in totals if tool.startswith("tzap")] or list(totals)
    for tool, seconds in totals.items():
        pairs = list(zip(results, sizes, strict=True))
        yield [
            tool,
            geometric_mean(max(r[tool].gates, 1) / max(size, 1) for r, size in pairs),
            geometric_mean(max(r[tool].gates, 1) / max(r[peers[0]].gates, 1) for r in results),
            seconds,
            min(totals[peer] for peer in peers) / seconds,
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="circuits, or folders of them")
    parser.add_argument("--tools", default="O1,O2,tzap,tzap-parallel,qiskit", help=",".join(TOOLS))
    parser.add_argument("--gates", type=int, default=200_000, help="of each generated circuit")
    parser.add_argument("--repeats", type=int, default=1, help="the shortest time counts")
    args = parser.parse_args()
    tools = args.tools.split(",")
    measure(tools, generate(*FAMILIES["adders"], 200), 1)  # Imports and tables are not timed.
    rows, results, sizes = [], [], []
    for name, text in inputs(args.paths, args.gates):
        results.append(measure(tools, text, args.repeats))
        sizes.append(popqc.loads(text).stats().gates)
        rows.append(
            [name, sizes[-1], *(figure for found in results[-1].values() for figure in found)]
        )
    print(markdown(["circuit", "input", *(c for tool in tools for c in (tool, "s"))], rows))
    heading = ["tool", "gates / input's", "gates / tzap's", "seconds", "speed / tzap's best"]
    print(markdown(heading, summary(results, sizes)))


if __name__ == "__main__":
    main()
