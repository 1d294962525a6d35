"""Which names each version of OpenQASM, and its standard include file, gives a meaning."""

from popqc.circuit import library

_COMMON = "u3 u2 u1 cx id x y z h s sdg t tdg rx ry rz cz cy ch ccx crz"
_OF_QUANTINUUM = frozenset(f"{_COMMON} cu1 cu3 Rz U1q ZZ RZZ Rxxyyzz".split())

INCLUDES = {
    "qelib1.inc": frozenset(f"{_COMMON} cu1 cu3".split()),
    "hqslib1.inc": _OF_QUANTINUUM,
    "hqslib1_dev.inc": _OF_QUANTINUUM,
    "stdgates.inc": frozenset(f"{_COMMON} p sx cp crx cry swap cswap cu CX phase cphase".split()),
}
"""The names that each file takes. The other standard gates yield to a program's own names."""

INCLUDE_OF = {2: "qelib1.inc", 3: "stdgates.inc"}

BUILT_IN = frozenset(library.NUMBERS) - library.VENDOR_GATES
"""The gates that any program may call without a definition."""

UNDECLARED_IN = {
    2: BUILT_IN - {"ccz", "r", "ryy", "rzx", "ecr", "iswap"},
    3: INCLUDES["stdgates.inc"],
}
"""What can be written without a definition. In version 2 that is Qiskit's longer qelib1.inc."""

ALIASES = {"CX": "cx", "phase": "p", "cphase": "cp"}

MULTIPLES_OF_PI = {"pi": 1, "π": 1, "tau": 2, "τ": 2}
NAMES_OF_E = ("euler", "ℇ")

FUNCTIONS = {
    "sin": "sin",
    "cos": "cos",
    "tan": "tan",
    "asin": "arcsin",
    "acos": "arccos",
    "atan": "arctan",
    "exp": "exp",
    "ln": "log",
    "sqrt": "sqrt",
}
"""From a function's name in version 2 to its name in version 3."""

MODIFIERS = frozenset({"inv", "pow", "ctrl", "negctrl"})

TIME_UNITS = {unit: unit for unit in ("dt", "ns", "us", "µs", "ms", "s")} | {"μs": "µs"}
"""As read, and as written. The specification has the micro sign, and not the Greek letter."""

_EVALUATED = """
    angle array bool box break case complex const continue def default duration durationof end
    extern float for int let nop output pragma return stretch switch uint while
"""
EVALUATED = frozenset(_EVALUATED.split())
"""The keywords of OpenQASM 3 that begin no plain statement."""
PULSE_LEVEL = frozenset({"cal", "defcal", "defcalgrammar"})

_KEYWORDS = "OPENQASM include qreg creg gate measure reset barrier if pi U"
KEYWORDS = {
    2: frozenset(f"{_KEYWORDS} opaque CX sin cos tan exp ln sqrt".split()),
    3: frozenset(f"{_KEYWORDS} qubit bit input else in gphase delay true false im void".split())
    | frozenset(MULTIPLES_OF_PI)
    | frozenset(NAMES_OF_E)
    | MODIFIERS
    | EVALUATED
    | PULSE_LEVEL,
}
"""The names that a program cannot declare."""

ARRAY_ACCESS = frozenset({"readonly", "mutable"})
"""Keywords to the reference parser, which plain statements may yet use as names."""
_TOLERATED_IN_3 = """
    dim sizeof real imag arccos arcsin arctan ceiling cos exp floor log mod popcount rotl rotr sin
    sqrt tan
"""
RESERVED = {2: KEYWORDS[2], 3: KEYWORDS[3].union(ARRAY_ACCESS, _TOLERATED_IN_3.split(), TIME_UNITS)}
"""The names that popqc does not declare in its output, though it reads some that do."""
RESERVED_FOR_INTERFACE = RESERVED[3].difference(TIME_UNITS)
"""Those that even an input or an output loses. Whoever runs the program knows it by its name."""
