"""popqc as a pass of pytket."""

from typing import Any

from popqc.api import optimize_in_a_pass
from popqc.bridge.advice import options_from
from popqc.errors import needing_extra

with needing_extra("tket"):
    from pytket.passes import BasePass, CustomPass

__all__ = ["PopqcPass"]


def PopqcPass(**options: Any) -> BasePass:
    """A pass that optimizes with `popqc.optimize`, whose keyword options this takes.

    It is a function with the name of a class, as pytket's own passes are.
    """
    parsed = options_from(options)  # A bad one is refused here, and not in a sequence of passes.
    return CustomPass(lambda circuit: optimize_in_a_pass(circuit, parsed).circuit, label="popqc")
