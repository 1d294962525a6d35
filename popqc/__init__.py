"""A parallel optimizer for large quantum circuits.

The names in `__all__`, and those of `popqc.adapter`, are public, and so is `PopqcPass`, which is
not in `__all__` because it needs Qiskit. All other modules are internal.
Each name is imported when it is first used, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from popqc._version import __version__

if TYPE_CHECKING:
    from popqc.api import optimize, optimize_async
    from popqc.circuit.program import Stats
    from popqc.circuit.public import Circuit, Gate
    from popqc.errors import OptionError, OracleError, PopqcError, QasmError
    from popqc.files import dump, dumps, load, loads
    from popqc.interop.transpiler import PopqcPass as PopqcPass
    from popqc.report import Report, Result
else:

    def __getattr__(name: str) -> object:
        if name == "PopqcPass":
            return import_module("popqc.interop.transpiler").PopqcPass
        if name in __all__:
            for home in ("errors", "circuit.public", "files", "report", "api"):
                if hasattr(module := import_module(f"popqc.{home}"), name):
                    return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module 'popqc' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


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
