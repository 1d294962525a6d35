"""What the tests of input and output share: headers, Qiskit as a referee, and the command."""

import os
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Operator

import popqc
from popqc.circuit import library

CASES = Path(__file__).parent / "cases"
COMMAND = str(Path(sys.executable).with_name("popqc"))
HEADER = {
    2: 'OPENQASM 2.0;\ninclude "qelib1.inc";\n',
    3: 'OPENQASM 3.0;\ninclude "stdgates.inc";\n',
}


def program(body, version=2, qubits=3):
    """The body starts on line 5, and has the registers q and c."""
    registers = f"qreg q[{qubits}];\ncreg c[2];\n"
    if version == 3:
        registers = f"qubit[{qubits}] q;\nbit[2] c;\n"
    return HEADER[version] + registers + body


def statements(text):
    """The lines of written text that declare nothing, and are no global phase."""
    skipped = ("OPENQASM", "include", "qreg", "creg", "qubit", "bit", "gate ", "opaque", "input")
    return [line for line in text.splitlines() if not line.startswith((*skipped, "gphase"))]


def rewritten(text, **options):
    return popqc.dumps(popqc.loads(text), **options)


def optimize(text, keep=(), **options):
    return popqc.optimize(popqc.loads(text, keep=keep), keep=keep, **options)


def optimized(text, **options):
    return popqc.dumps(optimize(text, **options).circuit)


def names(circuit):
    return Counter(gate.name for gate in circuit)


def in_qiskit(text):
    if "OPENQASM 3" in text:
        return qasm3.loads(text)
    if "qelib1.inc" not in text:
        return qasm2.loads(text)
    # Qiskit would put its own gate in the place of one that the file defines.
    known = [
        gate
        for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS
        if gate.builtin and f"gate {gate.name} " not in text
    ]
    return qasm2.loads(text, custom_instructions=known)


def matrix(text):
    return Operator(in_qiskit(text)).data


def result_matrix(result):
    return np.exp(1j * result.global_phase) * matrix(popqc.dumps(result.circuit))


def assert_close(actual, expected):
    assert np.abs(actual - expected).max() < 1e-9


def random_statements(seed, qubits, length, gates=None):
    """Calls of standard gates, with angles that are special as often as not."""
    rng = random.Random(seed)
    pool = [library.GATES[library.NUMBERS[name]] for name in sorted(gates or library.NUMBERS)]
    pool = [gate for gate in pool if gate.qubits <= qubits and gate.name not in ("u0", "ccz")]
    lines = []
    for gate in rng.choices(pool, k=length):
        angles = [
            rng.choice([f"{rng.randint(-9, 9)}*pi/4", f"{rng.uniform(-7, 7):.12f}"])
            for _ in range(gate.params)
        ]
        operands = ",".join(f"q[{qubit}]" for qubit in rng.sample(range(qubits), gate.qubits))
        lines.append(f"{gate.name}({','.join(angles)}) {operands};\n".replace("()", ""))
    return lines


def random_program(seed, qubits, length, gates=None):
    return program("".join(random_statements(seed, qubits, length, gates)), qubits=qubits)


def environment(**changes):
    settings = ("NO_COLOR", "FORCE_COLOR", "PYTHONUNBUFFERED", "COLUMNS", "LINES")
    return {key: value for key, value in os.environ.items() if key not in settings} | changes


def command(*arguments, stdin="", **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": environment()} | options
    return subprocess.run([COMMAND, *arguments], input=stdin, text=True, timeout=120, **options)
