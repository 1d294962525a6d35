"""When a result is written without its global phase, and what the report then says."""

import json

import numpy as np
import pytest
from qasm_support import HEADER, assert_close, command, matrix, optimize, random_program

import popqc

MERGING = "phaseshift(w) q[0]; x q[0]; phaseshift(w) q[0]; cnot q[0], q[1]; y q[1]; z q[1];\n"
BRAKET = "OPENQASM 3.0; input float w; qubit[2] q; bit b;\n" + MERGING
ENDINGS = [
    "b = measure q[0];",
    "pow(0.3) @ x q[1]; b = measure q[0];",
    "#pragma braket result probability all",
]


@pytest.mark.parametrize("seed", range(5))
def test_the_constant_phase_goes_to_the_report(seed):
    text = popqc.dumps(popqc.loads(random_program(seed, 3, 20)), qasm=3)
    result = optimize(text, basis="ibm", drop_phase=True)
    written = popqc.dumps(result.circuit)
    assert "gphase" not in written
    assert_close(np.exp(1j * result.global_phase) * matrix(written), matrix(text))
    assert not result.report.free_phase_dropped


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_braket_program_with_results_gets_no_phase(ending):
    result = optimize(BRAKET + ending)
    assert "gphase" not in popqc.dumps(result.circuit)
    assert result.global_phase != 0
    assert result.report.to_dict()["free_phase_dropped"] is True


@pytest.mark.parametrize("ending", ["", "gphase(0.1); b = measure q[0];"])
def test_any_other_braket_program_keeps_it_in_a_form_that_braket_reads(ending):
    result = optimize(BRAKET + ending)
    assert "ctrl @ gphase(2*(w)) q[0]; rz(-2*(w)) q[0];" in popqc.dumps(result.circuit)
    assert (result.global_phase, result.report.free_phase_dropped) == (0, False)


@pytest.mark.parametrize("flags", [["--drop-phase"], ["--dialect=braket"], ["--dialect=cirq"]])
def test_the_command_says_that_a_free_phase_is_gone(flags, tmp_path):
    text = HEADER[3] + "input float w; qubit q; bit b; p(w) q; x q; p(w) q; b = measure q;"
    done = command("run", "-", "--report", str(tmp_path / "run.json"), *flags, stdin=text)
    assert "gphase" not in done.stdout
    assert "depends on parameters was dropped" in done.stderr
    assert json.loads((tmp_path / "run.json").read_text())["free_phase_dropped"]
