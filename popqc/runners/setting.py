"""What the oracles of one run share."""

from collections.abc import Callable
from typing import NamedTuple

from popqc.engine.cost import Cost
from popqc.options import Options
from popqc.records import Pairs, to_units
from popqc.report import Answers

OMEGA_OF_LAYERS = 100


class Setting(NamedTuple):
    options: Options
    cost: Cost
    pairs: Pairs | None
    """The only pairs on which an answer may have a CX."""
    basis: str
    slide: int
    """How far gates can slide, if `omega` is `auto`."""
    answers: Answers
    warn: Callable[[str], None]
    offer_threads: Callable[[int], None]
    """Is told, again and again, how many threads a cluster has."""

    @property
    def tolerance(self) -> int:
        return to_units(self.options.tolerance)

    def omega(self, usual: int, affordable: int) -> int:
        """The segment length for an oracle with these two lengths, in gates."""
        if not isinstance(self.options.omega, str | None):
            return self.options.omega
        return OMEGA_OF_LAYERS if self.cost.depth else min(max(self.slide, usual), affordable)
