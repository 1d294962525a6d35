"""What the tests of input and output share: headers, Qiskit as a referee, and the command."""

import os
import random
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from qasm3_referee import check_version_3
from qiskit import qasm2, qasm3
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

import popqc
from popqc.circuit import library
from popqc.qasm.dialects import BUILT_IN

CASES = Path(__file__).parents[1] / "cases"
COMMAND = str(Path(sys.executable).with_name("popqc"))
MACHINE_GATES = [
    qasm2.CustomInstruction(name, len(gate.params), gate.num_qubits, gate.base_class, builtin=True)
    for name, gate in get_standard_gate_name_mapping().items()
    if name in ("r", "ryy", "rzx", "ecr", "iswap")
]
BUILT_IN_GATES = [gate for gate in library.GATES if gate.name in BUILT_IN]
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


def checked(text):
    """Pass on popqc's output, once the reference parser has accepted it if it is OpenQASM 3."""
    if text.startswith("OPENQASM 3"):
        check_version_3(text)
    elif text.startswith("OPENQASM 2"):
        for gate in MACHINE_GATES:
            is_called = re.search(rf"^{gate.name}[ (]", text, re.MULTILINE)
            assert not is_called or re.search(rf"(gate|opaque) {gate.name}\b", text)
    return text


def dumps(circuit, **options):
    return checked(popqc.dumps(circuit, **options))


def rewritten(text, **options):
    return dumps(popqc.loads(text), **options)


def read_back(body, version=2):
    return statements(rewritten(program(body, version)))


def fault(text, **options):
    with pytest.raises(popqc.QasmError) as caught:
        popqc.loads(text, **options)
    return caught.value


def optimize(text, keep=(), **options):
    return popqc.optimize(popqc.loads(text, keep=keep), keep=keep, **options)


def optimized(text, **options):
    return dumps(optimize(text, **options).circuit)


def names(circuit):
    return Counter(gate.name for gate in circuit)


def in_qiskit(text):
    """A test's own program may call a machine's gate without defining it."""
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
    known += [gate for gate in MACHINE_GATES if not re.search(rf"(gate|reg) {gate.name}\b", text)]
    return qasm2.loads(text, custom_instructions=known)


def matrix(text):
    return Operator(in_qiskit(text)).data


def result_matrix(result):
    return np.exp(1j * result.global_phase) * matrix(dumps(result.circuit))


def assert_close(actual, expected):
    assert np.abs(actual - expected).max() < 1e-9


def random_statements(seed, qubits, length, gates=None):
    """Calls of standard gates, with angles that are special as often as not."""
    rng = random.Random(seed)
    pool = [library.GATES[library.NUMBERS[name]] for name in sorted(gates or BUILT_IN)]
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
    done = subprocess.run([COMMAND, *arguments], input=stdin, text=True, timeout=120, **options)
    checked(done.stdout or "")
    return done
