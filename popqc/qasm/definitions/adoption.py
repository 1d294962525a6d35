"""Defines a vendor's gate when a program first uses it."""

from popqc.circuit import library
from popqc.qasm.definitions.table import GateTable, Statement, linear
from popqc.qasm.vendors import Dialect


def adopt(table: GateTable, dialect: Dialect, name: str) -> int | None:
    """None if the dialect has no gate of this name."""
    if standard := dialect.standard_names.get(name):
        return library.NUMBERS[standard]
    if name not in dialect.gates:
        return None
    params, qubits, body, _ = dialect.gates[name]
    at_units = [body(*[float(i == j) for j in range(params)]) for i in range(params)]
    statements = []
    for place, (callee, operands, angles) in enumerate(body(*[0.0] * params)):
        arguments = tuple(
            linear(angle, [unit[place][2][n] - angle for unit in at_units])
            for n, angle in enumerate(angles)
        )
        gate = library.NUMBERS.get(callee, table.global_phase)
        statements.append(Statement(gate, arguments, operands))
    return table.define(params, qubits, statements)
