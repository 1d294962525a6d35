"""Python libraries. Each runs in workers, by the script of its name in `workers`."""

from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar

from popqc import OptionError
from popqc.adapter import Adapter, Worker


class _Library(Adapter):
    script: ClassVar[str]
    choices: ClassVar[Mapping[str, tuple[str, ...]]]

    def find(self) -> Worker:
        for key, allowed in self.choices.items():
            if self.options[key] not in allowed:
                name = type(self).__name__.lower()
                raise OptionError(f"the option {name}.{key} must be one of {', '.join(allowed)}")
        script = Path(__file__).parent / "workers" / self.script
        return Worker(script, python=self.options["python"] or None)


class Qiskit(_Library):
    homepage = "https://github.com/Qiskit/qiskit"
    script = "with_qiskit.py"
    defaults = {"python": "", "level": "2"}
    choices = {"level": ("1", "2", "3")}


class Tket(_Library):
    homepage = "https://github.com/quantinuum/tket"
    script = "with_tket.py"
    defaults = {"python": "", "passes": "light"}
    choices = {"passes": ("light", "full")}


class Pyzx(_Library):
    homepage = "https://github.com/zxcalc/pyzx"
    script = "with_pyzx.py"
    defaults = {"python": "", "passes": "basic"}
    choices = {"passes": ("basic", "teleport")}


class Tzap(_Library):
    homepage = "https://github.com/qqq-wisc/tzap"
    script = "with_tzap.py"
    defaults = {"python": "", "level": "O3"}
    choices = {"level": ("O1", "O2", "O3")}
