"""The native gates of IonQ, IQM and Rigetti, and the ranges of machines' angles."""

import math
import re

import numpy as np
import pytest
from qasm_support import (
    HEADER,
    assert_close,
    command,
    dumps,
    matrix,
    names,
    optimize,
    program,
    random_program,
    result_matrix,
)
from qiskit.quantum_info import Operator
from vendor_support import MACHINES, MATRICES, assert_native, native_gates

import popqc
from popqc import Circuit, Gate
from popqc.circuit import library
from popqc.circuit.bases import parse_basis

MIXED = ["gpi,gpi2,rzz", "gpi,gpi2,cx", "gpi,gpi2,ecr", "gpi,gpi2,xy", "rz,sx,ms", "rx,rz,cz,xy"]


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("name", MATRICES)
def test_a_gate_is_written_and_lowered_with_its_matrix(name, version):
    gate = library.GATES[library.NUMBERS[name]]
    angles = (-0.3, 5.1, 2.9)[: gate.params]
    circuit = Circuit(gate.qubits, [Gate(name, tuple(range(gate.qubits)), angles)])
    expected = Operator(MATRICES[name](*angles)).reverse_qargs().data
    assert_close(matrix(dumps(circuit, qasm=version)), expected)
    assert_close(result_matrix(popqc.optimize(circuit, basis="nam")), expected)


@pytest.mark.parametrize("tolerance", [0, 1e-12])
@pytest.mark.parametrize("basis", [*MACHINES, *MIXED])
def test_any_circuit_comes_out_in_the_basis(basis, tolerance):
    for seed in range(6):
        text = random_program(seed, 3, 4 + 5 * seed)
        result = optimize(text, basis=basis, tolerance=tolerance, level=1 + seed % 2)
        assert_close(result_matrix(result), matrix(text))
        assert set(names(result.circuit)) <= parse_basis(basis).gates
        if basis in MACHINES:
            assert_native(basis, result.circuit)


@pytest.mark.parametrize("basis", MACHINES)
def test_a_native_circuit_stays_native_and_gets_no_longer(basis):
    for seed in range(10):
        circuit = Circuit(3, native_gates(basis, seed, 3, 4 * seed))
        result = popqc.optimize(circuit, basis=basis)
        assert_close(result_matrix(result), matrix(dumps(circuit)))
        assert_native(basis, result.circuit)
        assert len(result.circuit) <= len(circuit)


@pytest.mark.parametrize("dialect", ["standard", "braket"])
@pytest.mark.parametrize("basis", MACHINES)
def test_the_command_reads_the_gates_of_its_basis_as_they_are(basis, dialect):
    text = popqc.dumps(Circuit(3, native_gates(basis, 0, 3, 9)), qasm=3, dialect=dialect)
    summary = command("run", "-", "--basis", basis, stdin=text).stderr
    assert summary.split()[:5] == ["before", "after", "change", "gates", "9"]


@pytest.mark.parametrize("angles", [(0.3, 0.4), (-2.0, 0.5), (math.pi / 2, math.pi / 2), (-1, -2)])
def test_two_xy_gates_become_one(angles):
    circuit = Circuit(2, [Gate("xy", (0, 1), (angle,)) for angle in angles])
    result = popqc.optimize(circuit, basis="rx,rz,xy")
    assert_close(result_matrix(result), matrix(dumps(circuit)))
    assert names(result.circuit) == {"xy": 1}


@pytest.mark.parametrize("basis", MACHINES)
def test_gates_under_a_condition_and_kept_gates(basis):
    text = program("rx(0.3) q[0]; h q[0]; if (c[0]) { t q[0]; cx q[0], q[1]; } h q[1];", 3)
    gates = [gate for gate in optimize(text, keep=["rx"], basis=basis).circuit if gate.qubits]
    assert gates[0] == ("rx", (0,), pytest.approx((0.3,)))
    assert_native(basis, gates[1:])


@pytest.mark.parametrize("basis", ["ionq", "quantinuum", "rx,ry,rxx"])
def test_an_ion_trap_gets_the_smaller_interaction(basis):
    text = program("cx q[0], q[1]; rz(3.1) q[1]; cx q[0], q[1];", qubits=2)
    result = optimize(text, basis=basis)
    assert_close(result_matrix(result), matrix(text))
    (angle,) = (gate.params[0] for gate in result.circuit if len(gate.qubits) == 2)
    assert abs(angle) == pytest.approx(math.pi - 3.1)


@pytest.mark.parametrize("basis", ["auto", "rx,ry,rxx(..)"])
def test_a_range_can_be_lifted_and_auto_does_not_impose_one(basis):
    result = optimize(program("ry(0.1) q[0]; rxx(3) q[0], q[1]; rx(0.2) q[2];"), basis=basis)
    assert (result.report.basis, len(result.circuit)) == ("rx,ry,rxx(..)", 3)


def test_a_placed_circuit_stays_within_the_range_that_it_had():
    text = HEADER[3] + "sx $1; rzz(1.2) $0, $1; rz(0.1) $0; rzz(1.2) $0, $1;"
    result = optimize(text)
    assert result.report.basis == "rz,sx,rzz(0..pi/2)"
    angles = np.array([gate.params[0] for gate in result.circuit if gate.name == "rzz"])
    assert len(angles)
    assert ((angles >= 0) & (angles <= math.pi / 2)).all()


def test_a_placed_circuit_that_fits_several_machines_gets_the_narrowest_range():
    result = optimize(HEADER[3] + "rz(0.1) $0; rzz(1.2) $0, $1; rzz(1.2) $0, $1;")
    assert [gate.params[0] for gate in result.circuit if gate.name == "rzz"] == [1.2, 1.2]


@pytest.mark.parametrize("basis", ["gpi2,ms", "gpi(0),gpi2,ms", "rx,rz,xy(pi/2)"])
def test_a_list_that_does_not_suffice_is_refused(basis):
    with pytest.raises(popqc.OptionError, match=r"not universal|can have limits"):
        parse_basis(basis)


@pytest.mark.parametrize("basis", MACHINES)
def test_by_default_a_native_braket_file_stays_native(basis):
    circuit = popqc.loads(popqc.dumps(Circuit(3, native_gates(basis, 1, 3, 20)), dialect="braket"))
    result = popqc.optimize(circuit)
    assert result.report.options["basis"] == "auto"
    calls = re.findall(r"(?m)^(\w+).* q\[", popqc.dumps(result.circuit))
    assert set(calls) == set(basis.split(","))
