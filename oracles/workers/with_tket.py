"""tket's peephole passes, none of which may relabel qubits."""

from __future__ import annotations

import pytket
from pytket import OpType, passes, qasm

VERSION = pytket.__version__

_REBASE = passes.AutoRebase({OpType.H, OpType.X, OpType.CX, OpType.Rz})
_TIDY = passes.RepeatPass(
    passes.SequencePass([passes.CommuteThroughMultis(), passes.RemoveRedundancies()])
)
_PASSES = {
    "light": _TIDY,
    "full": passes.SequencePass([passes.FullPeepholeOptimise(allow_swaps=False), _REBASE, _TIDY]),
}


def optimize(text: str, options: dict[str, str]) -> str:
    circuit = qasm.circuit_from_qasm_str(text)
    _PASSES[options["passes"]].apply(circuit)
    return str(qasm.circuit_to_qasm_str(circuit))
