"""Errors that say what to do about a circuit or a keyword that popqc does not take."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from popqc.options import ABOUT, Options

_FOR_A_MACHINE = (
    "for a backend or a target of Qiskit, run popqc.PopqcPass(target=...) on a routed circuit, "
    "or transpile(circuit, backend, init_method='popqc', optimization_method='popqc'); "
    "for a machine's gates alone, give basis="
)
_BY_KEYWORD = {
    "target": _FOR_A_MACHINE,
    "backend": _FOR_A_MACHINE,
    "coupling_map": "popqc does not route, so route first, and give keep_connectivity=True",
    "basis_gates": "give them as basis=",
    "optimization_level": "the effort is level=",
}
_BY_PACKAGE = {
    "braket": (
        "read Braket's circuit with popqc.loads(circuit.to_ir('OPENQASM').source), and get one "
        "back with Circuit.from_ir(popqc.dumps(result.circuit))"
    ),
    "pennylane": "for a tape or a QNode, use popqc.pennylane.transform",
}


def options_from(keywords: Mapping[str, Any], positional: Sequence[object] = ()) -> Options:
    """Make the options of a call. Raises `TypeError` for an argument that is none of them."""
    if positional:
        raise TypeError("options are given by keyword, as in optimize(circuit, basis='ibm')")
    for name in keywords:
        if name not in ABOUT:
            raise TypeError(f"unexpected keyword argument {name!r}: {_instead_of(name)}")
    return Options(**keywords)


def _instead_of(keyword: str) -> str:
    if keyword in _BY_KEYWORD:
        return _BY_KEYWORD[keyword]
    similar = get_close_matches(keyword, ABOUT, n=1)
    return f"did you mean {similar[0]!r}?" if similar else f"the options are {', '.join(ABOUT)}"


def not_a_circuit(given: object) -> TypeError:
    """The error for anything but a circuit that `optimize` takes."""
    packages = [kind.__module__.partition(".")[0] for kind in type(given).__mro__]
    advice = next((f"; {_BY_PACKAGE[name]}" for name in packages if name in _BY_PACKAGE), "")
    owner = "" if packages[0] == "builtins" else f" from {packages[0]}"
    return TypeError(
        "expected a popqc.Circuit, as from popqc.load, or a circuit of Qiskit, Cirq or pytket, "
        f"not {type(given).__name__}{owner}{advice}"
    )
