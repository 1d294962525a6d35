"""Cirq's circuits on their way in and out, against Cirq's own matrices."""

import cmath
import random

import cirq
import numpy as np
import pytest
import sympy

import popqc
from popqc.circuit.bases import BASES

A, B = sympy.symbols("alpha θ[1]")
QUBITS = [cirq.NamedQubit(name) for name in "edcba"]
POWERS = [
    *(cirq.XPowGate, cirq.YPowGate, cirq.ZPowGate, cirq.HPowGate, cirq.CZPowGate, cirq.CXPowGate),
    *(cirq.CYPowGate, cirq.XXPowGate, cirq.YYPowGate, cirq.ZZPowGate, cirq.SwapPowGate),
    *(cirq.ISwapPowGate, cirq.CCZPowGate, cirq.CCXPowGate),
]


def gates(angle):
    """One of each kind that popqc knows."""
    return [
        *(power(exponent=angle()) for power in POWERS),
        *(power(exponent=angle(), global_shift=0.3) for power in POWERS),
        *(power() for power in POWERS),
        *(cirq.S, cirq.T, cirq.S**-1, cirq.T**7, cirq.X**0.5, cirq.X**-0.5, cirq.CSWAP, cirq.I),
        *(rotation(angle()) for rotation in (cirq.rx, cirq.ry, cirq.rz, cirq.givens, cirq.ms)),
        *(rotation(angle()).controlled() for rotation in (cirq.rx, cirq.ry, cirq.rz)),
        *(cirq.H.controlled(), cirq.X.controlled(3), cirq.X.controlled(4, [1, 0, 0, 1])),
        cirq.ControlledGate(cirq.Y ** angle(), control_values=[0]),
        cirq.PhasedXPowGate(exponent=angle(), phase_exponent=angle(), global_shift=-0.2),
        cirq.PhasedXZGate(x_exponent=angle(), z_exponent=angle(), axis_phase_exponent=angle()),
        cirq.PhasedISwapPowGate(exponent=angle(), phase_exponent=angle()),
        cirq.PhasedISwapPowGate(exponent=0.3, global_shift=0.1),
        cirq.FSimGate(angle(), angle()),
        cirq.GlobalPhaseGate(cmath.exp(0.7j)),
    ]


def numbers(rng):
    return lambda: rng.choice([rng.uniform(-5, 5), rng.randint(-8, 8) / 4])


def symbols(rng):
    return lambda: rng.choice([A, -A, B / 2 + 0.25, 0.3 * A - B, A * B, sympy.pi * A, 0.4])


def sample(seed, angles=numbers):
    rng = random.Random(seed)
    chosen = rng.choices(gates(angles(rng)), k=30)
    return cirq.Circuit(gate.on(*rng.sample(QUBITS, gate.num_qubits())) for gate in chosen)


def assert_same(before, after):
    assert after.all_qubits() == before.all_qubits()
    for values in ({A: 0.37, B: -1.9}, {A: 0.5, B: 0}):
        first, second = (cirq.resolve_parameters(c, values).unitary() for c in (before, after))
        np.testing.assert_allclose(second, first, atol=1e-9)


@pytest.mark.parametrize("angles", [numbers, symbols])
def test_every_gate_is_lowered_exactly(angles):
    for gate in gates(angles(random.Random(0))):
        circuit = cirq.Circuit(gate.on(*QUBITS[: gate.num_qubits()]))
        after = popqc.optimize(circuit, basis="nam").circuit
        assert_same(circuit, after)
        assert {op.gate for op in after.all_operations() if len(op.qubits) > 1} <= {cirq.CNOT}


def test_every_gate_can_be_kept():
    keep = ["ccx", "ccz", "cswap", "c3x", "c4x", "ch", "cy", "swap", "iswap", "crx", "cry", "crz"]
    keep += ["cp", "p", "r", "u3", "rx", "ry", "rxx", "ryy", "rzz", "sx", "sxdg"]
    circuit = cirq.Circuit(g.on(*QUBITS[: g.num_qubits()]) for g in gates(random.Random(0).random))
    assert_same(circuit, popqc.optimize(circuit, keep=keep).circuit)


@pytest.mark.parametrize("angles", [numbers, symbols])
@pytest.mark.parametrize(
    "basis", ["auto", "u3,cz", *sorted(BASES.keys() - {"clifford+t", "ibm-ecr"})]
)
def test_random_circuits_keep_their_unitary(basis, angles):
    circuit = sample(basis, angles)
    result = popqc.optimize(circuit, basis=basis)
    assert_same(circuit, result.circuit)
    assert result.global_phase == 0
    assert result.report.before.gates == sum(bool(op.qubits) for op in circuit.all_operations())


def test_a_basis_that_cirq_lacks_is_refused():
    with pytest.raises(popqc.OptionError, match="cannot write ecr for Cirq"):
        popqc.optimize(sample(0), basis="ibm-ecr")


def test_symbols_merge_in_the_spelling_of_the_input():
    a, b = QUBITS[:2]
    for spell, merged in ((cirq.rz, A + B), (lambda t: cirq.Z**t, A + B)):
        circuit = cirq.Circuit(spell(A)(a), cirq.CNOT(a, b), spell(B)(a), cirq.CNOT(a, b))
        after = popqc.optimize(circuit).circuit
        assert after == cirq.Circuit(spell(merged)(a), cirq.I(b))


def test_a_phase_of_symbols_can_be_resolved_in_steps():
    circuit = cirq.Circuit(cirq.Z(QUBITS[0]) ** (4 * A + B), cirq.X(QUBITS[0])) * 2
    after = cirq.resolve_parameters(popqc.optimize(circuit).circuit, {B: 0})
    assert [len(op.qubits) for op in after.all_operations()] == [1, 1, 1]
    assert_same(cirq.resolve_parameters(circuit, {B: 0}), after)


def test_the_gates_of_a_machine_stay_those():
    a, b = QUBITS[:2]
    circuit = cirq.optimize_for_target_gateset(sample(3), gateset=cirq.CZTargetGateset())
    after = popqc.optimize(circuit + cirq.Circuit(cirq.CZ(a, b), cirq.CZ(b, a))).circuit
    assert cirq.CZTargetGateset().validate(after)
    assert len(list(after.all_operations())) < len(list(circuit.all_operations()))


class OwnX(cirq.XPowGate):
    def _unitary_(self):
        return np.eye(2)


def test_what_is_not_known_is_a_fence():
    a, b = QUBITS[:2]
    fences = [
        OwnX()(a),
        cirq.X(a).with_tags("calibrated"),
        cirq.ControlledOperation([b], cirq.Y(a).with_tags("calibrated")),
        cirq.measure(a, b, key="m", invert_mask=(True,)),
        cirq.X(a).with_classical_controls("m"),
        cirq.reset(a),
        cirq.depolarize(0.1)(a),
        cirq.CircuitOperation(cirq.FrozenCircuit(cirq.X(a), cirq.X(a))),
        cirq.MatrixGate(np.eye(2))(a),
        cirq.ControlledGate(cirq.X, control_values=[(0, 1)])(b, a),
        cirq.ControlledGate(cirq.X, control_qid_shape=[3])(cirq.LineQid(0, 3), a),
    ]
    operations = [op for fence in fences for op in (cirq.H(a), fence)]
    circuit = cirq.FrozenCircuit(operations, cirq.H(b), cirq.H(b), tags=["mine"])
    after = popqc.optimize(circuit).circuit
    assert after == cirq.FrozenCircuit(operations, tags=["mine"])
    assert isinstance(after, cirq.FrozenCircuit)


def test_a_condition_stays_behind_its_measurement():
    a, b = QUBITS[:2]
    circuit = cirq.Circuit(cirq.X(a), cirq.measure(a, key="m"))
    circuit.append([cirq.X(b).with_classical_controls("m"), cirq.measure(b, key="out")])
    assert cirq.sample(popqc.optimize(circuit).circuit).measurements["out"] == [[1]]


def test_grid_qubits_keep_their_connectivity():
    def pairs(qubits, **options):
        circuit = cirq.Circuit([cirq.CNOT(*qubits[:2]), cirq.CNOT(*qubits[1:])] * 2)
        after = popqc.optimize(circuit, **options).circuit
        return {op.qubits for op in after.all_operations() if len(op.qubits) == 2}

    a, b, c = grid = cirq.GridQubit.rect(1, 3)
    assert pairs(grid) == {(a, b), (b, c)}
    assert pairs(grid, keep_connectivity=False) == {(a, c)}
    assert len(pairs(cirq.LineQubit.range(3))) == 1


def test_an_empty_circuit():
    assert popqc.optimize(cirq.Circuit()).circuit == cirq.Circuit()
