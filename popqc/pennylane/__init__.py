"""popqc as a transform of PennyLane."""

from collections.abc import Callable, Sequence
from typing import Any

from popqc.api import optimize_on_this_thread
from popqc.bridge.advice import options_from
from popqc.errors import needing_extra

with needing_extra("pennylane"):
    import pennylane as qml
    from pennylane.tape import QuantumScript

    from popqc.bridge.pennylane.tapes import TapeConversion

__all__ = ["transform"]


def popqc(
    tape: QuantumScript, **options: Any
) -> tuple[list[QuantumScript], Callable[[Sequence[Any]], Any]]:
    """Optimize a tape, a QNode or a quantum function, with the options of `popqc.optimize`.

    Trainable angles are free parameters, so the result and its gradients hold for every value.
    """
    with qml.QueuingManager.stop_recording():
        result = optimize_on_this_thread(TapeConversion(tape, options_from(options)))
    return [result.circuit], _only_result


def _only_result(results: Sequence[Any]) -> Any:
    return results[0]


transform = qml.transform(popqc)
"""Pipelines list it under the name of its function."""
