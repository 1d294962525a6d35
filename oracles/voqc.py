"""VOQC (Hietala et al. 2021): the POPQC paper's binary, upstream's `voqc_cli`, or pyvoqc."""

import importlib.util
import os
import re
import subprocess
from fractions import Fraction
from pathlib import Path

from popqc import Circuit, OracleError, loads
from popqc.adapter import Adapter, Command, Reply, Worker, find_program

from .angles import plain_decimal, respell

_PYVOQC = Path(__file__).parent / "workers" / "with_pyvoqc.py"


class Voqc(Adapter):
    homepage = "https://github.com/inQWIRE/mlvoqc"
    defaults = {"python": ""}

    def find(self) -> Command | Worker:
        if self.options["python"]:
            return Worker(_PYVOQC, python=self.options["python"])
        try:
            program = find_program(["voqc_exec_linux", "voqc_cli", "voqc"], "POPQC_VOQC")
        except OracleError:
            if os.environ.get("POPQC_VOQC") or not importlib.util.find_spec("pyvoqc"):
                raise
            return Worker(_PYVOQC)
        if Path(program).name.startswith("python"):
            return Worker(_PYVOQC, python=program)
        if _is_upstream(program):
            return Command([program, "-i", "{input}", "-o", "{output}", "-optimize-nam"])
        self.rounds_angles = True
        return Command([program, "-f", "{input}", "-o", "{output}"])

    def encode(self, window: Circuit) -> str:
        # Its rules match angles in [0, 2π) only, and it takes a float for exactly what it is.
        return respell(super().encode(window), _rotation)

    def decode(self, reply: Reply, window: Circuit) -> Circuit:
        if re.search(r"^(NYI|ERROR)", reply.messages, re.MULTILINE):
            raise ValueError("it skipped part of the window")
        text = re.sub(r"rzq\((-?\d+), ?(\d+)\)", r"rz(\1*pi/\2)", reply.text)
        return loads(text, jobs=1)


def _rotation(angle: Fraction | float) -> str:
    if isinstance(angle, Fraction):
        return f"rzq({angle.numerator},{angle.denominator})"
    return f"rz({plain_decimal(angle)})"


def _is_upstream(program: str) -> bool:
    name = Path(program).name
    if name.startswith(("voqc_cli", "voqc_exec")):
        return name.startswith("voqc_cli")
    try:
        usage = subprocess.run([program, "-help"], input=b"", capture_output=True, timeout=10)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise OracleError(f"{program} does not run: {error}") from None
    return b"-optimize-nam" in usage.stdout + usage.stderr
