"""A parallel optimizer for large quantum circuits.

>>> circuit = loads('qreg q[2]; h q[0]; cx q[0],q[1]; cx q[0],q[1];')
>>> list(optimize(circuit).circuit)
[Gate(name='h', qubits=(0,), params=())]

The names in `__all__`, and those of `popqc.adapter`, are public. All other modules are internal.
"""

from popqc._version import __version__
from popqc.api import optimize, optimize_async
from popqc.circuit.program import Stats
from popqc.circuit.public import Circuit, Gate
from popqc.errors import OptionError, OracleError, PopqcError, QasmError
from popqc.files import dump, dumps, load, loads
from popqc.report import Report, Result

__all__ = [
    "Circuit",
    "Gate",
    "OptionError",
    "OracleError",
    "PopqcError",
    "QasmError",
    "Report",
    "Result",
    "Stats",
    "__version__",
    "dump",
    "dumps",
    "load",
    "loads",
    "optimize",
    "optimize_async",
]
