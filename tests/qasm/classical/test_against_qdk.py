"""QDK gets the same results from a program and from popqc's output, unless popqc warns.

POPQC_SEEDS sets the number of programs.
"""

import os
import re

import pytest
from classical_programs import Features, compare
from qasm_support import HEADER

os.environ["QDK_PYTHON_TELEMETRY"] = "none"  # It is read when QDK is imported.
openqasm = pytest.importorskip("qdk.openqasm")

SEEDS = int(os.environ.get("POPQC_SEEDS", "10"))
FEATURES = Features(
    HEADER[3], "standard", angles=("angle[4]",), bitwise=("&", "|", "^", "<<", ">>")
)


def run(text, names):
    """QDK returns all globals in order, so the copies that are added here come last."""
    types = {name: of for of, name in re.findall(r"(?m)^(\S+) (\w+)(?: =|;)", text)}
    copies = "".join(f"{types[name]} final_{name} = {name};" for name in names)
    try:
        [results] = openqasm.run(
            f"{text}\n{copies} bit outcome = measure q[0];",
            shots=1,
            output_semantics=openqasm.OutputSemantics.OpenQasm,
        )
    except BaseException as error:  # It panics at a literal beyond 63 bits.
        if type(error).__name__ not in ("QasmError", "QSharpError", "PanicException"):
            raise
        return None
    return results[-len(names) - 1 :]


def test_random_programs_give_the_same_results():
    outcomes, silent = compare(range(SEEDS), FEATURES, run)
    print(dict(outcomes))
    assert silent == []
    assert outcomes["same"] >= SEEDS
