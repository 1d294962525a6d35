"""What makes one circuit cheaper than another."""

import re
from fractions import Fraction
from typing import NamedTuple, Self

from popqc.circuit import _counting
from popqc.circuit.program import Stats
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

    def of_window(self, gates: Gates) -> Fraction:
        """Fences are left out, since an answer has the same ones as its window."""
        return self.of(_counting.count_basic(gates))

    def is_cheaper(self, gates: Gates, than: Gates) -> bool:
        if self.counts_only_gates:
            return len(gates) < len(than)
        return self.of_window(gates) < self.of_window(than)


GATES = Cost.parse("gates")
