"""What Braket's SDK writes, it reads and runs once popqc has optimized it."""

import random

import numpy as np
import pytest
from vendor_support import MACHINES, assert_native

import popqc

circuits = pytest.importorskip("braket.circuits")
devices = pytest.importorskip("braket.devices")

SHAPES = {"h": (1, 0), "rx": (1, 1), "cz": (2, 0), "y": (1, 0)}
"""These have the same names in stdgates.inc. By name: the qubits, and the angles."""
OWN_SHAPES = {"cnot": (2, 0), "phaseshift": (1, 1), "gpi": (1, 1), "gpi2": (1, 1), "prx": (1, 2)}
OWN_SHAPES |= {"ms": (2, 3), "xy": (2, 1), "cphaseshift10": (2, 1), "v": (1, 0), "ccnot": (3, 0)}
BASES = ["auto", "iqm", "ionq", "ibm", *MACHINES]


def sample(seed, angles=()):
    rng, circuit = random.Random(seed), circuits.Circuit().h(range(3))
    shapes = SHAPES | OWN_SHAPES if seed % 2 else SHAPES
    for name in rng.choices(list(shapes), k=15):
        qubits, count = shapes[name]
        values = [rng.choice([*angles, rng.uniform(-4, 4)]) for _ in range(count)]
        getattr(circuit, name)(*rng.sample(range(3), qubits), *values)
    return circuit


def through_popqc(circuit, basis):
    result = popqc.optimize(popqc.loads(circuit.to_ir("OPENQASM").source), basis=basis)
    return result, popqc.dumps(result.circuit)


@pytest.mark.parametrize("basis", BASES)
def test_a_circuit_that_measures_comes_back_without_a_phase(basis):
    for seed in range(4):
        circuit = sample(seed)
        result, text = through_popqc(circuit, basis)
        assert "gphase" not in text
        if basis in MACHINES:
            assert_native(basis, [gate for gate in result.circuit if gate.name != "measure"])
        unmeasured = "\n".join(line for line in text.splitlines() if "measure" not in line)
        after = circuits.Circuit.from_ir(unmeasured).to_unitary()
        factor = np.exp(1j * result.global_phase)
        np.testing.assert_allclose(factor * after, circuit.to_unitary(), atol=1e-9)


@pytest.mark.parametrize("basis", BASES)
def test_free_parameters_give_the_same_probabilities(basis):
    w = circuits.FreeParameter("w")
    for seed in range(4):
        circuit = sample(seed, [w, 2 * w]).rx(0, w).probability()
        after = circuits.Circuit.from_ir(through_popqc(circuit, basis)[1])
        first, second = (
            devices.LocalSimulator().run(c, inputs={"w": 0.7}).result().values[0]
            for c in (circuit, after)
        )
        np.testing.assert_allclose(second, first, atol=1e-9)


def test_a_free_phase_that_has_to_stay_is_read_back():
    text = "OPENQASM 3.0; input float w; qubit[1] q; phaseshift(w) q; x q; phaseshift(w) q;"
    after = circuits.Circuit.from_ir(popqc.dumps(popqc.optimize(popqc.loads(text)).circuit))
    expected = np.exp(0.7j) * np.array([[0, 1], [1, 0]])
    np.testing.assert_allclose(after(w=0.7).to_unitary(), expected, atol=1e-9)
