"""popqc as a transformer of Cirq."""

from typing import Any

from popqc.api import optimize_in_a_pass
from popqc.bridge.advice import options_from
from popqc.errors import OptionError, needing_extra

with needing_extra("cirq"):
    import cirq

    from popqc.bridge.cirq.phases import with_phase_rule

__all__ = ["transformer"]


def transformer(
    circuit: cirq.AbstractCircuit, *, context: cirq.TransformerContext | None = None, **options: Any
) -> cirq.Circuit:
    """Optimize a circuit with `popqc.optimize`, whose keyword options this takes.

    With `context.deep`, each `CircuitOperation` is optimized too, as a circuit of its own, unless
    it has one of the `tags_to_ignore`. Any other operation with a tag is a fence.
    """
    parsed = with_phase_rule(options_from(options), circuit)  # It holds for subcircuits too.
    if context and context.deep and parsed.epsilon is not None:
        raise OptionError("one epsilon cannot be shared among subcircuits; unroll them first")

    def optimize_with_popqc(
        circuit: cirq.AbstractCircuit, *, context: cirq.TransformerContext | None = None
    ) -> cirq.Circuit:
        return optimize_in_a_pass(circuit, parsed).circuit.unfreeze(copy=False)

    return cirq.transformer(optimize_with_popqc, add_deep_support=True)(circuit, context=context)
