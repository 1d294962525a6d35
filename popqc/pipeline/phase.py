"""Takes the global phase out of a result, for machines and dialects that refuse one."""

import re
from dataclasses import replace

import numpy as np

from popqc._core import Kind
from popqc.circuit.free.gates import PHASE
from popqc.circuit.operations import MEASURE, Role
from popqc.circuit.program import Program, within_blocks
from popqc.circuit.public import Circuit
from popqc.options import Options
from popqc.qasm.vendors import Dialect
from popqc.report import Result
from popqc.support.angles import TURN, signed, to_radians

_RESULT_PRAGMA = re.compile(r"#?pragma\s+braket\s+result\b")


def with_phase_rule(options: Options, program: Program, dialect: Dialect) -> Options:
    """Set `drop_phase` if the output cannot say a phase, or its machine would refuse a new one."""
    is_refused = dialect.drops_added_phase and not program.notes.has_phase and _measures(program)
    return replace(options, drop_phase=True) if is_refused or dialect.is_flat else options


def _measures(program: Program) -> bool:
    texts = (*program.variables, *(operation.text or "" for operation in program.operations))
    return MEASURE in program.census().called or any(map(_RESULT_PRAGMA.match, texts))


def without_phase(result: Result) -> Result:
    """Move the constant part to the report, and drop the part that depends on parameters."""
    program, report = result.circuit._program, result.report
    is_phase = phase_statements(program)
    if dropped := bool(is_phase.any()):
        program = program.with_gates(program.gates[~is_phase])
    constant = program.written_phase
    if constant and report.global_phase is not None:  # Then the report has no other phase.
        report = replace(report, global_phase=to_radians(signed(constant)))
    program = replace(program, phase=(program.phase - constant) % TURN)
    return Result(Circuit._wrap(program), replace(report, free_phase_dropped=dropped))


def phase_statements(program: Program) -> np.ndarray:
    """For each record, whether it is a `gphase` outside of verbatim blocks."""
    operations = list(enumerate(program.operations))
    phases = [n for n, o in operations if o.name == PHASE and o.role == Role.STATEMENT]
    verbatim = [n for n, o in operations if o.role == Role.VERBATIM]
    is_phase = (program.gates["kind"] == Kind.MARK) & np.isin(program.gates["arg"], phases)
    outside: np.ndarray = is_phase & ~within_blocks(program, verbatim)
    return outside
