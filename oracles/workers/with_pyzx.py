"""PyZX's gate-level optimization, alone or after phase teleportation."""

from __future__ import annotations

import math
import re
from fractions import Fraction

import pyzx

VERSION = pyzx.__version__


def _read(text: str) -> pyzx.Circuit:
    """PyZX's own reader would round each angle to a small fraction of pi."""
    circuit = pyzx.Circuit(int(re.findall(r"qreg q\[(\d+)\]", text)[0]))
    for name, angle, operands in re.findall(r"^(h|x|cx|rz)(?:\((.*)\))? (.*);", text, re.MULTILINE):
        qubits = map(int, re.findall(r"\d+", operands))
        if name == "rz":
            circuit.add_gate("ZPhase", *qubits, phase=_half_turns(angle) % 2)
        else:
            circuit.add_gate({"h": "HAD", "x": "NOT", "cx": "CNOT"}[name], *qubits)
    return circuit


def _half_turns(angle: str) -> Fraction:
    if "pi" in angle:
        return Fraction(angle.replace("*pi", "").replace("pi", "1"))
    return Fraction(float(angle) / math.pi)


def optimize(text: str, options: dict[str, str]) -> str:
    circuit = _read(text)
    if options["passes"] == "teleport":
        graph = pyzx.simplify.teleport_reduce(circuit.to_graph())
        circuit = pyzx.Circuit.from_graph(graph).split_phase_gates()
    return str(pyzx.basic_optimization(circuit, do_swaps=False).to_qasm())
