from collections.abc import Iterable
from typing import final

from popqc.records import Gates, Pairs

@final
class Rewriter:
    def __new__(cls, tolerance: int, pairs: Pairs | None = None) -> Rewriter: ...
    def optimize(self, gates: Gates, level: int) -> tuple[Gates, int, int]: ...
    def search(
        self, gates: Gates, patience: int, most_steps: int, seed: int
    ) -> tuple[Gates, int, int]: ...
    def resynthesize(
        self, gates: Gates, discount: float, backwards: bool
    ) -> tuple[Gates, int, int]: ...
    def apply(
        self, gates: Gates, passes: Iterable[int], seed: int = 0
    ) -> tuple[Gates, int, int]: ...
