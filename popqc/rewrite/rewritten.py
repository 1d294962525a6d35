"""Gates after some rewrites, with what those have shed."""

from typing import NamedTuple, Self

from popqc.records import Gates


class Rewritten(NamedTuple):
    gates: Gates
    phase: int = 0
    moved: int = 0

    def then(self, step: tuple[Gates, int, int]) -> Self:
        return type(self)(step[0], self.phase + step[1], self.moved + step[2])
