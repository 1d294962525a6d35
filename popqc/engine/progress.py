"""The state of a run as it goes. A display may read it from another thread at any time."""

from dataclasses import dataclass, field


@dataclass
class Round:
    oracle: str
    fingers: int
    """At the start of the round. In a round of tiles, the number of tiles."""
    selected: int
    improved: int = 0
    gates: int = 0
    """At the end of the round."""
    seconds: float = 0.0
    oracle_seconds: float = 0.0
    """The sum over the round's calls, which overlap."""


@dataclass
class Progress:
    rounds: list[Round] = field(default_factory=list)
    answered: int = 0
    """Windows of the current round."""
    busy: int = 0
    jobs: int = 0
    gates: int = 0
