"""What the oracles of one run share."""

from collections.abc import Callable
from typing import NamedTuple

from popqc.options import Options
from popqc.records import Pairs, to_units
from popqc.report import Answers


class Setting(NamedTuple):
    options: Options
    pairs: Pairs | None
    """The only pairs on which an answer may have a CX."""
    basis: str
    answers: Answers
    warn: Callable[[str], None]

    @property
    def tolerance(self) -> int:
        return to_units(self.options.tolerance)
