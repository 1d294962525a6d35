"""What the fences of a toolkit's circuit mean for its counts and its basis."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from popqc.bridge.encoder import Action, Encoder, Reading
from popqc.bridge.parameters import Parameters
from popqc.circuit.bases import Basis
from popqc.circuit.free.gates import PHASE
from popqc.circuit.program import Program
from popqc.options import Options
from popqc.pipeline.leftovers import basis_warning, count_warning


class Fence(NamedTuple):
    """A gate that comes back as it is."""

    name: str
    """As the user knows it."""
    actions: Sequence[Action] | None = None
    """What it does to the qubits 0, 1 and so on, if popqc knows, as for a gate with a label."""
    is_subcircuit: bool = False
    """Each of its actions is an instruction within it."""


class Fences:
    """All those of one circuit."""

    def __init__(self, fences: Iterable[Fence], parameters: Parameters, options: Options) -> None:
        self._fences, self._parameters, self._options = list(fences), parameters, options

    def non_clifford(self) -> int:
        """The rotations within the known gates, which a run cannot see."""
        known = (fence for fence in self._fences if not _hides_gates(fence))
        return self._program([a for fence in known for a in fence.actions or ()]).stats.non_clifford

    def warn_of_counts(self) -> list[str]:
        """A warning that names those whose gates are not counted, if there are any."""
        hiding = [fence for fence in self._fences if _hides_gates(fence)]
        return count_warning(Counter(fence.name for fence in hiding))

    def warn_of_basis(self) -> list[str]:
        """A warning that names those outside a named basis, unless they are kept."""
        if (basis := self._options.named_basis) is None:
            return []
        kept = self._options.kept
        outside = [f for f in self._fences if f.name not in kept and not self._fits(f, basis)]
        return basis_warning(basis, Counter(fence.name for fence in outside))

    def _fits(self, fence: Fence, basis: Basis) -> bool:
        if fence.actions is None:
            return False
        gates = [action for action in fence.actions if action.name != PHASE]
        if len(gates) > 1 and not fence.is_subcircuit:  # A gate of the toolkit that popqc expands.
            return False
        gates = [gate for gate in gates if gate.name not in self._options.kept]
        limited = {offer.name for offer in basis.offers if offer.limited}
        doubtful = [gate for gate in gates if gate.name in limited]
        free = {gate.name for gate in doubtful if self._parameters.is_free(gate.angles[-1])}
        if not free <= basis.parametric_gates:
            return False
        if doubtful and len(basis.beyond_limits(limited, self._program(doubtful).gates)):
            return False
        return all(gate.name in basis.gates for gate in gates)

    def _program(self, actions: list[Action]) -> Program:
        width = 1 + max((qubit for action in actions for qubit in action.qubits), default=0)
        readings = (Reading(None, action.qubits, [action]) for action in actions)
        return Encoder(readings, width, self._parameters).program


def _hides_gates(fence: Fence) -> bool:
    return fence.actions is None or fence.is_subcircuit
