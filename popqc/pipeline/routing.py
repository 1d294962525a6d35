"""Notices when a circuit that may have been routed gains pairs of qubits."""

import numpy as np

from popqc._core import Kind
from popqc.circuit import bases, library
from popqc.circuit._connectivity import coupled_pairs
from popqc.circuit.operations import STANDARD, Role
from popqc.circuit.program import Program
from popqc.options import Options
from popqc.support.arrays import Pairs

_HALF_A_KEY = np.uint64(32)


def unprotected_pairs(program: Program, options: Options) -> Pairs | None:
    """List the pairs of an input in a machine's gates. None for any other, or if they are kept."""
    keeps = options.keep_connectivity
    if program.is_on_hardware if keeps is None else keeps:
        return None
    called = (program.operations[number] for number in program.census(options.threads).called)
    standard = {op.name for op in called if op.name in library.NUMBERS and not op.declared}
    names = (standard | program.standard_gates) - options.kept
    likely = (options.named_basis, bases.choose(names, program.gates))
    fits = any(basis and basis.is_machine and basis.gates >= names for basis in likely)
    return _undirected_pairs(program) if fits else None


def count_new_pairs(result: Program, given: Pairs) -> int:
    return len(np.setdiff1d(_undirected_pairs(result), given, assume_unique=True))


def _undirected_pairs(program: Program) -> Pairs:
    keys = np.concatenate([coupled_pairs(program.gates), _pairs_of_other_gates(program)])
    return np.unique(np.minimum(keys, keys << _HALF_A_KEY | keys >> _HALF_A_KEY))


def _pairs_of_other_gates(program: Program) -> Pairs:
    """List the first two qubits of each gate that is opaque or has a free angle."""
    others = list(enumerate(program.operations))[len(STANDARD) :]
    numbers = [number for number, operation in others if operation.role == Role.GATE]
    gates = program.gates if numbers else program.gates[:0]
    first, second = gates[:-1], gates[1:]
    is_pair = (first["kind"] == Kind.CALL) & (second["kind"] == Kind.QUBIT)
    is_pair &= np.isin(first["arg"], numbers)
    keys: Pairs = first["wire"][is_pair].astype(np.uint64) << _HALF_A_KEY | second["wire"][is_pair]
    return keys
