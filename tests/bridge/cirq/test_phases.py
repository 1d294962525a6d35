"""Which results of Cirq get an operation for their phase."""

import cirq
import numpy as np
import pytest
import sympy

import popqc

A, B = cirq.LineQubit.range(2)
S = sympy.Symbol("s")


def test_a_phase_of_symbols_prints_and_is_read_back():
    circuit = cirq.Circuit(cirq.X(A) ** S)
    after = popqc.optimize(circuit, basis="ibm").circuit
    assert "s" in str(after)
    assert sum(len(op.qubits) for op in after.all_operations()) == 5
    assert cirq.read_json(json_text=cirq.to_json(after)) == after
    again = popqc.optimize(after, basis="ibm")
    assert again.report.warnings == ()
    first, second = (cirq.resolve_parameters(c, {S: 0.3}) for c in (circuit, again.circuit))
    np.testing.assert_allclose(second.unitary(), first.unitary(), atol=1e-9)


@pytest.mark.parametrize(("exponent", "is_free"), [(0.3, False), (S, True)])
def test_a_circuit_that_measures_gets_none(exponent, is_free):
    circuit = cirq.Circuit(cirq.H(A), cirq.X(B) ** exponent, cirq.CZ(A, B), cirq.measure(A, B))
    result = popqc.optimize(circuit, basis="iqm")
    kinds = {type(op.gate) for op in result.circuit.all_operations()}
    assert kinds == {cirq.PhasedXPowGate, cirq.CZPowGate, cirq.MeasurementGate}
    assert result.report.free_phase_dropped is False
    assert popqc.optimize(circuit, basis="nam").report.free_phase_dropped is is_free
    first, second = (cirq.resolve_parameters(c, {S: 0.3}) for c in (circuit, result.circuit))
    factor = np.exp(1j * result.global_phase)
    np.testing.assert_allclose(factor * second.unitary(), first.unitary(), atol=1e-9)


def test_one_that_had_a_phase_keeps_it_exact():
    circuit = cirq.Circuit(cirq.H(A), cirq.global_phase_operation(1j), cirq.measure(A))
    result = popqc.optimize(circuit, basis="ibm")
    assert result.global_phase == 0
    np.testing.assert_allclose(result.circuit.unitary(), circuit.unitary(), atol=1e-9)


def test_the_subcircuits_of_one_that_measures_get_none():
    inner = cirq.CircuitOperation(cirq.FrozenCircuit(cirq.H(A)))
    context = cirq.TransformerContext(deep=True)
    after = popqc.cirq.transformer(
        cirq.Circuit(inner, cirq.measure(A)), context=context, basis="ibm"
    )
    assert all(
        op.qubits for op in cirq.unroll_circuit_op(after, tags_to_check=None).all_operations()
    )


def test_any_phase_can_be_dropped():
    circuit = cirq.Circuit(cirq.X(A), cirq.global_phase_operation(1j**S))
    result = popqc.optimize(circuit, drop_phase=True)
    assert (result.circuit, result.report.free_phase_dropped) == (cirq.Circuit(cirq.X(A)), True)
