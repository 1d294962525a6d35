"""Quartz (Xu et al. 2022), through the program `test_oracle` of its branch `pengyu/wrapper`."""

import math
import os
from fractions import Fraction
from pathlib import Path

from popqc import Circuit, OptionError, OracleError, loads
from popqc.adapter import Adapter, Command, Reply, find_program

from .angles import plain_decimal, respell

_COSTS = {"gate": "Gate", "gates": "Gate", "depth": "Depth", "mixed": "Mixed"}
_USUAL_RULES = "Nam_4_3_complete_ECC_set.json"


class Quartz(Adapter):
    homepage = "https://github.com/quantum-compiler/quartz"
    defaults = {"rules": "", "seconds": "", "cost": ""}
    rounds_angles = True

    def find(self) -> Command:
        with_depth = "depth" if self.cost.keys() == {"depth"} else "mixed"
        nearest = with_depth if "depth" in self.cost else "gates"
        cost = _COSTS.get(self.options["cost"].lower() or nearest)
        # Its greedy pass, which is deterministic, never lowers depth alone. That takes a search.
        seconds = self.options["seconds"] or ("0" if cost == "Gate" else "0.25")
        if cost is None:
            raise OptionError("the cost of quartz must be gates, depth or mixed")
        if not (seconds.isascii() and seconds.replace(".", "", 1).isdigit()):
            raise OptionError(f"the seconds of quartz must be a plain number, not {seconds!r}")
        program = find_program(["test_oracle"], "POPQC_QUARTZ")
        return Command(
            [program, "{input}", "Nam", self._rules(program), cost, "PerSegment", seconds]
        )

    def _rules(self, program: str) -> str:
        """Without its rules it would return every window unchanged, and exit with 0."""
        chosen = self.options["rules"] or os.environ.get("POPQC_QUARTZ_RULES")
        rules = Path(chosen) if chosen else Path(program).with_name(_USUAL_RULES)
        if not rules.is_file():
            raise OracleError(
                f"its rule file {str(rules)!r} is missing; name one with the option rules=FILE or "
                "with POPQC_QUARTZ_RULES (https://github.com/UmutAcarLab/popqc has them)"
            )
        if not _is_whole(rules):
            raise OracleError(f"{str(rules)!r} is cut short, or is not a rule file")
        return str(rules.absolute())

    def encode(self, window: Circuit) -> str:
        # It loses the gate after a comment, and crashes on a space in an angle. We write neither.
        return respell(super().encode(window), _rotation)

    def decode(self, reply: Reply, window: Circuit) -> Circuit:
        complaint, header, rest = reply.text.partition("OPENQASM")
        if complaint.strip():
            raise ValueError(complaint.strip()[:200])
        answer = loads(header + rest, jobs=1)
        if answer.num_qubits != window.num_qubits:
            raise ValueError("it did not read the window")
        return answer


def _is_whole(rules: Path) -> bool:
    """Quartz never returns from reading a file that ends early."""
    text = rules.read_bytes()
    return text.count(b"[") == text.count(b"]") > 0 and text.count(b"{") == text.count(b"}")


def _rotation(angle: Fraction | float) -> str:
    half_turns = float(angle) if isinstance(angle, Fraction) else angle / math.pi
    return f"rz(pi*{plain_decimal(half_turns)})"
