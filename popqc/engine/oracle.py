"""What the engine asks of an oracle."""

from collections.abc import Awaitable, Callable
from typing import NamedTuple

from popqc.engine.cost import GATES, Cost
from popqc.records import Gates


class Answer(NamedTuple):
    """Gates that can replace a window. Its fence records are all there, in their order."""

    gates: Gates
    phase: int | None = None
    """The window is e^(i·phase) times the answer. None if that is not known."""
    moved: int = 0
    """The sum of all moves of angles."""


class Stage(NamedTuple):
    """An oracle, and the schedule on which it runs to convergence."""

    name: str
    oracle: Callable[[Gates], Awaitable[Answer]]
    omega: int
    tile: int | None = None
    """The length of the windows in a first round that covers the circuit, or None for no such
    round. That suits an oracle whose time is linear, since it sees most gates only once."""
    cost: Cost = GATES
    """With depth in it, `omega` and `tile` count layers."""
    begin: Callable[[int], None] = lambda length: None
    """Called with the length of the circuit, before the first round."""
    conclude: Callable[[], None] = lambda: None
    """Called when no finger is left. It may raise `OracleError`."""
