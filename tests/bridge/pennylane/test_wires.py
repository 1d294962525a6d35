"""Dynamic wires, against PennyLane's own results for the untransformed QNode."""

import random

import numpy as np
import pennylane as qml
import pytest

import popqc


def scramble(wires, rng):
    """A few gates, some of which cancel."""
    gates = []
    for _ in range(rng.randint(0, 4)):
        a, b = rng.sample(wires, 2)
        gates += rng.choice([[(qml.H, a)], [(qml.T, a)], [(qml.CNOT, [a, b])], [(qml.X, a)] * 2])
    return gates


def with_ancillas(seed):
    rng, wires = random.Random(seed), [2, 0, 3, 1]
    for _ in range(3):
        for gate, on in scramble(wires, rng):
            gate(on)
        with qml.allocate(rng.randint(1, 2), state="zero", restored=True) as ancillas:
            computed = [gate(on) for gate, on in scramble([*wires, *ancillas], rng)]
            if rng.random() < 0.5:
                qml.X(ancillas[0])
                qml.CRZ(rng.random(), [ancillas[0], 4])
                qml.X(ancillas[0])
            for gate in reversed(computed):
                qml.adjoint(type(gate)(gate.wires), lazy=False)
    qml.RY(0.4, 4)
    return qml.state()


@pytest.mark.parametrize("wires", [None, 7])
@pytest.mark.parametrize("seed", range(12))
def test_allocations_keep_the_state_and_the_order_of_its_wires(seed, wires):
    plain = qml.QNode(with_ancillas, qml.device("default.qubit", wires=wires))
    shorter = popqc.pennylane.transform(plain, basis=["auto", "ibm-cz"][seed % 2])
    np.testing.assert_allclose(shorter(seed), plain(seed), atol=1e-9)


def test_gates_cancel_on_a_dynamic_wire_and_across_its_allocation():
    @popqc.pennylane.transform
    @qml.qnode(qml.device("default.qubit"))
    def circuit():
        qml.X(0)
        with qml.allocate(1) as [ancilla]:
            qml.H(ancilla)
            qml.H(ancilla)
        qml.X(0)
        return qml.expval(qml.Z(0))

    names = [op.name for op in qml.workflow.construct_tape(circuit)().operations]
    assert names == ["Identity", "Allocate", "Identity", "Deallocate"]
    assert circuit() == 1
