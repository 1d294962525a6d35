"""What makes one circuit cheaper than another."""

import re
import sys
from fractions import Fraction
from typing import NamedTuple, Self

from popqc.circuit import _counting
from popqc.circuit.program import Stats
from popqc.engine._layers import earliest_layers
from popqc.errors import OptionError
from popqc.records import Gates

_MIXED = "10*depth+gates"
_TERM = re.compile(r"(?:(\d{1,9}(?:\.\d{1,9})?)\*)?(gates|cx|t|depth)")


class Cost(NamedTuple):
    """A weight for each figure of `Stats`. They are exact, so that no comparison is rounded."""

    gates: Fraction
    cx: Fraction
    t: Fraction
    depth: Fraction

    @classmethod
    def parse(cls, text: str) -> Self:
        weights = dict.fromkeys(cls._fields, Fraction(0))
        terms = (_MIXED if text == "mixed" else "".join(str(text).split())).split("+")
        for term in map(_TERM.fullmatch, terms):
            if term is None:
                raise OptionError(
                    f"cost must be gates, cx, t, depth, mixed or as in {_MIXED!r}, not {text!r}"
                )
            weights[term[2]] += Fraction(term[1] or 1)
        if not any(weights.values()):
            raise OptionError("a cost needs a weight that is not zero")
        return cls(**weights)

    @property
    def counts_only_gates(self) -> bool:
        return not (self.cx or self.t or self.depth)

    def of(self, stats: Stats | tuple[int, int, int, int]) -> Fraction:
        return sum(
            (weight * n for weight, n in zip(self, stats, strict=True) if weight), Fraction()
        )

    def of_window(self, gates: Gates, most_layers: int = sys.maxsize) -> Fraction:
        """Fences take up layers. Otherwise they are left out: an answer has its window's."""
        layers = int(earliest_layers(gates).max(initial=-1)) + 1 if self.depth else 0
        return self.of((*_counting.count_basic(gates)[:3], min(layers, most_layers)))

    def is_cheaper(self, gates: Gates, than: Gates, most_layers: int = sys.maxsize) -> bool:
        """`most_layers` is what `than` takes up now. Beating that too makes rounds terminate."""
        if self.counts_only_gates:
            return len(gates) < len(than)
        return self.of_window(gates) < self.of_window(than, most_layers)


GATES = Cost.parse("gates")
