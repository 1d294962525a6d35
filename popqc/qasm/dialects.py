"""Which names each version of OpenQASM, and its standard include file, gives a meaning."""

from popqc.circuit import library
from popqc.qasm._code import Opcode

_COMMON = "u3 u2 u1 cx id x y z h s sdg t tdg rx ry rz cz cy ch ccx crz"

INCLUDES = {
    "qelib1.inc": frozenset(f"{_COMMON} cu1 cu3".split()),
    "stdgates.inc": frozenset(f"{_COMMON} p sx cp crx cry swap cswap cu CX phase cphase".split()),
}
"""The names that each file takes. The other standard gates yield to a program's own names."""

INCLUDE_OF = {2: "qelib1.inc", 3: "stdgates.inc"}

UNDECLARED_IN = {2: frozenset(library.NUMBERS) - {"ccz"}, 3: INCLUDES["stdgates.inc"]}
"""What can be written without a definition. In version 2 that is Qiskit's longer qelib1.inc."""

ALIASES = {"U": "u", "CX": "cx", "phase": "p", "cphase": "cp"}

CONSTANTS = {"pi": 1, "π": 1, "tau": 2, "τ": 2, "euler": 0, "ℇ": 0}
"""As multiples of π, with 0 for e."""

FUNCTION_NAMES = {
    Opcode.SIN: ("sin", "sin"),
    Opcode.COS: ("cos", "cos"),
    Opcode.TAN: ("tan", "tan"),
    Opcode.ASIN: ("asin", "arcsin"),
    Opcode.ACOS: ("acos", "arccos"),
    Opcode.ATAN: ("atan", "arctan"),
    Opcode.EXP: ("exp", "exp"),
    Opcode.LN: ("ln", "log"),
    Opcode.SQRT: ("sqrt", "sqrt"),
}
"""In version 2 and in version 3."""

MODIFIERS = frozenset({"inv", "pow", "ctrl", "negctrl"})

_UNSUPPORTED = """
    angle array bool box break cal case complex const continue def defcal defcalgrammar default
    duration durationof end extern float for int let nop output pragma return stretch switch uint
    while
"""
UNSUPPORTED = frozenset(_UNSUPPORTED.split())
"""The keywords of OpenQASM 3 that begin a construct which popqc does not read."""

_KEYWORDS = "OPENQASM include qreg creg gate measure reset barrier if pi U"
KEYWORDS = {
    2: frozenset(f"{_KEYWORDS} opaque CX sin cos tan exp ln sqrt".split()),
    3: frozenset(f"{_KEYWORDS} qubit bit input else in gphase delay true false im void".split())
    | frozenset(CONSTANTS)
    | MODIFIERS
    | UNSUPPORTED,
}
