"""The built-in oracle for costs with depth."""

from collections.abc import Callable

from popqc.records import Gates
from popqc.rewrite._native import Rewriter
from popqc.rewrite._passes import Pass
from popqc.rewrite.rewritten import Rewritten
from popqc.rewrite.thorough import DISCOUNTS, resynthesize_networks

_SCHEDULE = (Pass.SCHEDULE, Pass.TRANSPOSE) * 3
_FORWARDS = (Pass.IDLE_SLOTS, *_SCHEDULE)
_SHORTEN = (Pass.BLOCKS, Pass.ROTATIONS, Pass.GAUGE, Pass.EULER)
MOVES = (
    _FORWARDS,
    (Pass.TRANSPOSE, *_FORWARDS),
    (*_SHORTEN, *_SCHEDULE, *_FORWARDS),
)


def optimize(
    rewriter: Rewriter, gates: Gates, is_cheaper: Callable[[Gates, Gates], bool]
) -> Rewritten:
    """Try a Pauli network. Then go round the moves, keeping each that pays, until none does."""
    rebuilt = resynthesize_networks(rewriter, gates, [DISCOUNTS[0]])
    rebuilt = rebuilt.then(rewriter.apply(rebuilt.gates, _SCHEDULE))
    plain = Rewritten(*rewriter.apply(gates, _SCHEDULE))
    best = rebuilt if is_cheaper(rebuilt.gates, plain.gates) else plain
    idle = step = 0
    while idle < len(MOVES):
        attempt = best.then(rewriter.apply(best.gates, MOVES[step % len(MOVES)]))
        best, idle = (attempt, 0) if is_cheaper(attempt.gates, best.gates) else (best, idle + 1)
        step += 1
    return best
