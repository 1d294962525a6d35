"""The circuits of pytket on their way in and out, against its own matrices."""

import random

import numpy as np
import pytest
import sympy
from pytket import Bit, Circuit, OpType, Qubit
from pytket.architecture import Architecture, RingArch, SquareGrid
from pytket.circuit import CircBox, Node, Op, PauliExpBox
from pytket.passes import CXMappingPass, DefaultMappingPass
from pytket.pauli import Pauli
from pytket.placement import GraphPlacement
from pytket.predicates import ConnectivityPredicate, DirectednessPredicate, PlacementPredicate

import popqc
from popqc.bridge.tket.gates import CONTROLLED, TABLE
from popqc.circuit import library
from popqc.circuit.bases import BASES

A, B = sympy.symbols("gamma θ[1]")
QUBITS = [Qubit("data", 2), Qubit("data", 0), Qubit("flag"), Qubit("grid", [1, 2]), Qubit("z", 7)]
WIDTHS = dict.fromkeys(CONTROLLED, 2) | {OpType.CnX: 5, OpType.CnZ: 3}
if hasattr(OpType, "PhaseGadget"):
    WIDTHS[OpType.PhaseGadget] = 4


def with_angles(kind, angle):
    for count in range(4):
        try:
            Op.create(kind, [0.1] * count)
        except RuntimeError:
            continue
        return kind, [angle() for _ in range(count)]
    raise AssertionError(kind)


def gates(angle):
    """One of each kind that popqc knows, with its width."""
    for key in dict.fromkeys([*TABLE.by_key, *TABLE.bodies, *TABLE.fixed, *WIDTHS]):
        kind, angles = with_angles(key, angle)
        yield (kind, angles), WIDTHS.get(kind) or Op.create(kind, angles).n_qubits
    for string in ("XYZI", "IYI", "II", "ZX"):
        yield (PauliExpBox([getattr(Pauli, letter) for letter in string], angle()),), len(string)


def numbers(rng):
    return lambda: rng.choice([rng.uniform(-5, 5), rng.randint(-8, 8) / 4])


def symbols(rng):
    return lambda: rng.choice([A, -A, B / 2 + 0.25, 0.3 * A - B, A * B, 0.4])


def circuit_of(chosen, rng):
    circuit = Circuit(name="mine")
    for qubit in QUBITS:
        circuit.add_qubit(qubit)
    for gate, width in chosen:
        circuit.add_gate(*gate, rng.sample(QUBITS, width))
    return circuit


def sample(seed, angles=numbers):
    rng = random.Random(seed)
    return circuit_of(rng.choices([*gates(angles(rng))], k=30), rng).add_phase(angles(rng)())


def unitary(circuit, values):
    bound = circuit.copy()
    bound.symbol_substitution(values)
    return bound.get_unitary()


def assert_same(before, after):
    assert (after.name, after.qubits) == (before.name, before.qubits)
    for values in ({A: 0.37, B: -1.9}, {A: 0.5, B: 0}):
        np.testing.assert_allclose(unitary(after, values), unitary(before, values), atol=1e-9)


@pytest.mark.parametrize("angles", [numbers, symbols])
def test_every_gate_is_lowered_exactly(angles):
    rng = random.Random(0)
    for gate in gates(angles(rng)):
        circuit = circuit_of([gate], rng)
        after = popqc.optimize(circuit, basis="nam").circuit
        assert_same(circuit, after)
        assert {c.op.type for c in after} <= {OpType.H, OpType.X, OpType.CX, OpType.Rz}


def test_every_gate_can_be_kept():
    rng = random.Random(0)
    circuit = circuit_of(gates(rng.random), rng)
    assert_same(circuit, popqc.optimize(circuit, keep=list(library.NUMBERS)).circuit)


@pytest.mark.parametrize("angles", [numbers, symbols])
@pytest.mark.parametrize("basis", ["auto", *sorted(BASES.keys() - {"clifford+t"})])
def test_random_circuits_keep_their_unitary(basis, angles):
    circuit = sample(basis, angles)
    assert_same(circuit, popqc.optimize(circuit, basis=basis).circuit)


def test_symbols_merge():
    circuit = Circuit(2).Rz(A, 0).CX(0, 1).Rz(2 * B + 0.25, 0).CX(0, 1)
    assert popqc.optimize(circuit).circuit == Circuit(2).Rz(A + 2 * B + 0.25, 0)


def test_tk1_stays_tk1():
    circuit = Circuit(2).TK1(0.1, 0.2, 0.3, 0).TK1(0.4, 0.5, 0.6, 0).CZ(0, 1)
    after = popqc.optimize(circuit).circuit
    assert [command.op.type for command in after] == [OpType.TK1, OpType.CZ]
    assert_same(circuit, after)


@pytest.mark.parametrize("seed", range(4))
def test_implicit_swaps_survive(seed):
    circuit = sample(seed).SWAP(*QUBITS[:2]).SWAP(*QUBITS[1:3])
    circuit.append(sample(seed + 10))
    circuit.replace_SWAPs()
    after = popqc.optimize(circuit.SWAP(*QUBITS[3:]), keep=["swap"]).circuit
    assert after.implicit_qubit_permutation() == circuit.implicit_qubit_permutation()
    assert_same(circuit, after)


def test_what_is_not_known_is_a_fence():
    def build(padding):
        circuit = Circuit(3, 1)
        word = circuit.add_c_register("word", 32)
        circuit.SWAP(1, 2).replace_SWAPs()
        for add in (
            lambda: circuit.Measure(0, 0),
            lambda: circuit.Rz(1 / 3, 0, condition=Bit(0) & word[1]),
            lambda: circuit.H(0, opgroup="calibrated"),
            lambda: circuit.add_barrier([Qubit(0), Bit(0)], "note"),
            lambda: circuit.add_gate(CircBox(Circuit(1).X(0).X(0)), [0]),
            lambda: circuit.add_c_setreg(3, word).Reset(0),
        ):
            for _ in range(padding):
                circuit.H(0)
            add()
        circuit.qubit_create(Qubit(1))
        circuit.qubit_discard(Qubit(2))
        return circuit

    assert popqc.optimize(build(3)).circuit == build(1)


def test_nodes_keep_their_connectivity():
    circuit = Circuit(3).CX(0, 1).CX(1, 2).CX(0, 1).CX(1, 2)
    assert popqc.optimize(circuit).circuit.n_gates == 1
    circuit.rename_units({Qubit(index): Node(index) for index in range(3)})
    assert popqc.optimize(circuit).circuit.n_gates == 4
    assert popqc.optimize(circuit, keep_connectivity=False).circuit.n_gates == 1


@pytest.mark.parametrize("is_directed", [False, True])
@pytest.mark.parametrize(
    "machine",
    [SquareGrid(1, 3), SquareGrid(2, 2), RingArch(5), Architecture([(0, 1), (2, 1), (2, 3)])],
    ids=["line", "square", "ring", "own"],
)
def test_a_mapped_circuit_still_fits_its_architecture(machine, is_directed):
    predicates = [PlacementPredicate(machine), ConnectivityPredicate(machine)]
    mapping, width = DefaultMappingPass(machine), len(machine.nodes)
    if is_directed:
        mapping = CXMappingPass(machine, GraphPlacement(machine), directed_cx=True)
        predicates.append(DirectednessPredicate(machine))
    for seed, basis in enumerate(["auto", "ibm-cz", "quantinuum", "nam"]):
        rng, circuit = random.Random(seed), Circuit(width)
        for _ in range(6):
            a, b, c = rng.sample(range(width), 3)
            circuit.CX(a, b).CX(b, c).CX(a, b).Rz(rng.random(), c)
        mapping.apply(circuit)
        after = popqc.optimize(circuit, basis=basis).circuit
        assert all(rule.verify(found) for rule in predicates for found in (circuit, after))
        assert_same(circuit, after)


def test_an_empty_circuit():
    assert popqc.optimize(Circuit().add_phase(0.25)).circuit == Circuit().add_phase(0.25)
