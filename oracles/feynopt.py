"""feynopt (Amy's Feynman), through the .qc format, in which it optimizes far better."""

import math
import re
import shlex
from fractions import Fraction

from popqc import Circuit, OptionError, loads
from popqc.adapter import Adapter, Command, Reply, find_program

from .angles import plain_decimal, respell

_SPARE = "spare"
"""An extra first qubit. It takes the gates that stand for a global phase, and its one H keeps the
result from being empty, on which feynopt crashes."""

_NAMES = {
    **{name: name.lower() for name in ("H", "X", "Y", "Z", "S", "T", "swap", "cz")},
    "S*": "sdg",
    "T*": "tdg",
    "cnot": "cx",
}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")


class Feynopt(Adapter):
    homepage = "https://github.com/meamy/feynman"
    # -O2 and its like crash on any Rz, so the passes are named one by one.
    defaults = {"passes": "-simplify -phasefold -simplify -phasefold -simplify"}

    def find(self) -> Command:
        try:
            passes = shlex.split(self.options["passes"])
        except ValueError as error:
            raise OptionError(f"cannot split the passes of feynopt: {error}") from None
        program = find_program(["feynopt"], "POPQC_FEYNOPT")
        # In another locale it dies at the first superscript that it prints.
        return Command([program, *passes, "{input}"], suffix=".qc", env={"LC_ALL": "C.UTF-8"})

    def encode(self, window: Circuit) -> str:
        gates = respell(super().encode(window), _rotation).split(";\n", 3)[3]
        for qasm, qc in (("h q", "H q"), ("cx q", "cnot q"), ("x q", "X q"), (",", " ")):
            gates = gates.replace(qasm, qc)
        gates = gates.translate(str.maketrans("", "", "[];"))
        # A qubit that is not listed as an input would be assumed to start in |0>.
        qubits = " ".join([_SPARE, *(f"q{index}" for index in range(window.num_qubits))])
        return f".v {qubits}\n.i {qubits}\n.o {qubits}\nBEGIN\n{gates}H {_SPARE}\nEND\n"

    def decode(self, reply: Reply, window: Circuit) -> Circuit:
        body = re.search(r"^BEGIN *\n(.*)^END", reply.text, re.MULTILINE | re.DOTALL)
        if not body:
            raise ValueError(f"there is no circuit in it: {reply.text[:200]}".removesuffix(": "))
        lines = body[1].splitlines()
        statements = {line: _statement(*line.split()) for line in set(lines) if line.strip()}
        gates = "".join(statements.get(line, "") for line in lines)
        return loads(f"qreg q[{window.num_qubits}];\n{gates}", jobs=1)


def _rotation(angle: Fraction | float) -> str:
    if isinstance(angle, float):
        return f"Rz({plain_decimal(angle)})"
    if angle.denominator.bit_count() == 1:
        return f"Rz({angle.numerator}pi/2^{angle.denominator.bit_length() - 1})"
    return f"Rz({plain_decimal(angle * math.pi)})"


def _statement(name: str, *qubits: str) -> str:
    if qubits == (_SPARE,):
        return ""
    if rotation := re.fullmatch(r"Rz\((.*?)([⁰¹²³⁴-⁹]*)\)", name):
        power = f"^{rotation[2].translate(_SUPERSCRIPTS)}" if rotation[2] else ""
        gate = f"rz({rotation[1]}{power})"
    else:
        gate = _NAMES.get(name, "")
    if not gate or not all(re.fullmatch(r"q\d+", qubit) for qubit in qubits):
        raise ValueError(f"unknown gate: {' '.join([name, *qubits])[:80]}")
    return f"{gate} {','.join(f'q[{qubit[1:]}]' for qubit in qubits)};\n"
