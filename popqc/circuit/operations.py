"""What CALL and MARK records refer to, and what a program declares."""

from enum import IntEnum
from typing import NamedTuple

from popqc.circuit import library
from popqc.circuit.free.forms import Form


class Role(IntEnum):
    GATE = 0
    """A unitary. It counts as a gate, whether or not its action is known."""
    DIRECTIVE = 1
    """measure, reset, barrier, delay, or a text that stands on all qubits, as a pragma does."""
    IF = 2
    ELSE = 3
    END = 4
    BLOCK = 5
    """Any other heading, such as that of a loop, a box or a condition with operators."""
    VERBATIM = 6
    """A block whose gates must stay as they are."""
    STATEMENT = 7
    """One on no qubit: an assignment, a `break`, or a global phase that is not a number."""


class Register(NamedTuple):
    name: str
    size: int
    quantum: bool = True
    scalar: bool = False
    """Declared without a size, as in `qubit a;`, and so used without an index."""
    output: bool = False
    """Declared as one, in OpenQASM 3."""


PHYSICAL = "$"
"""The name of the register that stands for hardware qubits, `$0` and on."""


class Condition(NamedTuple):
    register: Register
    bit: int | None
    """None tests the whole register."""
    value: int
    negated: bool = False


class Operation(NamedTuple):
    name: str
    role: Role = Role.GATE
    arguments: tuple[str | Form, ...] = ()
    """Those that are not known angles: as they were read, in the notation of OpenQASM 2, or as
    the forms that popqc has made. `str` gives the text of either."""
    condition: Condition | None = None
    declared: bool = False
    """The program declares this gate itself, so its name says nothing about its action."""
    text: str | None = None
    """In OpenQASM 3, if popqc only hands it on."""

    @property
    def is_loop(self) -> bool:
        return self.role == Role.BLOCK and self.name in ("for", "while")


class Call(NamedTuple):
    """A statement in the body of a declaration. Qubits are numbered within the declaration."""

    operation: Operation
    qubits: tuple[int, ...]


class Declaration(NamedTuple):
    """A gate that must be declared in the output: it is opaque (no body), or was kept."""

    name: str
    params: tuple[str, ...]
    qubits: tuple[str, ...]
    body: tuple[Call, ...] | None
    built_into: str | None = None
    """The dialect that has this very gate, and so needs no declaration of it."""


class Input(NamedTuple):
    """A free parameter of an OpenQASM 3 program."""

    type: str
    name: str


STANDARD = (
    *(Operation(gate.name) for gate in library.GATES),
    Operation("measure", Role.DIRECTIVE),
    Operation("reset", Role.DIRECTIVE),
    Operation("barrier", Role.DIRECTIVE),
    Operation("else", Role.ELSE),
    Operation("end", Role.END),
)
"""How every circuit's table of operations begins."""

MEASURE, RESET, BARRIER, OTHERWISE, END = range(len(library.GATES), len(STANDARD))
