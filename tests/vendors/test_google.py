"""What Google's serializer and devices accept, they accept once popqc has optimized it."""

import random

import pytest

import popqc

cirq = pytest.importorskip("cirq")
google = pytest.importorskip("cirq_google")
sympy = pytest.importorskip("sympy")

LINE = [cirq.GridQubit(5, column) for column in range(2, 5)]


@pytest.mark.parametrize("pair_gate", ["SYC", "SQRT_ISWAP", "CZ"])
@pytest.mark.parametrize("symbols", [[], [sympy.Symbol("s")]])
def test_a_circuit_stays_valid(pair_gate, symbols):
    wide = getattr(google, pair_gate, None) or getattr(cirq, pair_gate)
    for seed in range(4):
        rng, circuit = random.Random(seed), cirq.Circuit()
        for _ in range(8):
            x, z, axis = (rng.uniform(-1, 1) for _ in range(3))
            narrow = [cirq.PhasedXZGate(x_exponent=x, z_exponent=z, axis_phase_exponent=axis)]
            narrow += [cirq.X**x, cirq.Z**z, *(cirq.Z**s for s in symbols)]
            start = rng.randrange(2)
            circuit.append([gate(rng.choice(LINE)) for gate in rng.choices(narrow, k=3)])
            circuit.append(wide(*LINE[start : start + 2]))
        circuit.append(cirq.measure(*LINE))
        for checked in (circuit, popqc.optimize(circuit).circuit):
            assert google.CircuitSerializer().serialize(checked)
            if pair_gate != "CZ":
                google.Sycamore.validate_circuit(checked)
