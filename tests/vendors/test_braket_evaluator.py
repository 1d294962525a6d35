"""Braket's simulator gets the same from a program and from popqc's output, unless popqc warns.

POPQC_SEEDS sets the number of programs.
"""

import os
import warnings

import numpy as np
import pytest
from classical_programs import Features, compare

interpreter = pytest.importorskip("braket.default_simulator.openqasm.interpreter")

SEEDS = int(os.environ.get("POPQC_SEEDS", "15"))
FEATURES = Features("OPENQASM 3.0;", "braket")


def run(text, names):
    """The variables, and the magnitudes and the relative phase of the one qubit's matrix."""
    with warnings.catch_warnings(action="ignore"):  # Of integers that overflow.
        try:
            context = interpreter.Interpreter().run(text)
        except (TypeError, ValueError, NotImplementedError, AttributeError, OverflowError):
            return None
    matrix = np.eye(2)
    for gate in context.circuit.instructions:
        matrix = (gate.matrix @ matrix) if gate.matrix.shape == (2, 2) else matrix
    turned = matrix @ np.ones((2, 2)) @ matrix.conj().T
    seen = [abs(matrix[0, 0]), turned[0, 1].real, turned[0, 1].imag]
    return [context.get_value(name).value for name in names] + list(map(float, seen))


def test_random_programs_give_the_same_results():
    outcomes, silent = compare(range(SEEDS), FEATURES, run)
    print(dict(outcomes))
    assert silent == []
    assert outcomes["same"] >= SEEDS
