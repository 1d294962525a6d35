from collections.abc import Iterable

from popqc.records import Gates, Pairs

def lower(
    gates: Gates,
    qubits: int,
    *,
    held: Iterable[int] = ...,
    cancel_basic: bool = False,
    tolerance: int = 0,
    pairs: Pairs | None = None,
) -> tuple[Gates, int, int]: ...
