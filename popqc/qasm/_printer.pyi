from collections.abc import Sequence
from typing import TypeAlias, final

from popqc.records import Gates

_Label: TypeAlias = tuple[int, str, str, bool]

@final
class Printer:
    def __new__(
        cls,
        version: int,
        names: Sequence[str],
        qubit_labels: Sequence[_Label],
        bit_labels: Sequence[_Label],
    ) -> Printer: ...
    def print(self, gates: Gates) -> bytes: ...
