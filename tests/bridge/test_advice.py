"""What popqc says about a circuit or a keyword that it does not take."""

import pennylane as qml
import pytest

import popqc


@pytest.mark.parametrize(
    ("keyword", "advice"),
    [
        ("target", r"popqc\.PopqcPass\(target="),
        ("backend", "init_method='popqc'"),
        ("coupling_map", "route first"),
        ("basis_gates", "as basis="),
        ("timelimit", "did you mean 'time_limit'"),
        ("zzz", "the options are oracle, level"),
    ],
)
def test_an_unknown_keyword_gets_advice(keyword, advice):
    for call in (
        lambda **options: popqc.optimize(popqc.Circuit(1), **options),
        lambda **options: popqc.pennylane.transform(qml.tape.QuantumScript(), **options),
        popqc.tket.PopqcPass,
    ):
        with pytest.raises(TypeError, match=f"'{keyword}': .*{advice}"):
            call(**{keyword: None})


def test_an_option_needs_its_keyword():
    with pytest.raises(TypeError, match="given by keyword"):
        popqc.optimize(popqc.Circuit(1), "ibm")


def test_a_circuit_of_another_toolkit_gets_advice():
    """Braket's SDK cannot be installed beside Dask, and only the name of its package matters."""
    braket = type("Circuit", (), {"__module__": "braket.circuits.circuit"})
    with pytest.raises(TypeError, match=r"not Circuit from braket; .*to_ir.*from_ir"):
        popqc.optimize(braket())
    with pytest.raises(TypeError, match=r"use popqc\.pennylane\.transform"):
        popqc.optimize(qml.tape.QuantumScript())
    with pytest.raises(TypeError, match=r"popqc\.load.* not str$"):
        popqc.optimize("circuit.qasm")
