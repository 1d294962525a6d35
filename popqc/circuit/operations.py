"""What CALL and MARK records refer to, and what a program declares."""

from enum import IntEnum
from typing import NamedTuple

from popqc.circuit import library


class Role(IntEnum):
    GATE = 0
    """A unitary. It counts as a gate, whether or not its action is known."""
    DIRECTIVE = 1
    """measure, reset, barrier or delay."""
    IF = 2
    ELSE = 3
    END = 4


class Register(NamedTuple):
    name: str
    size: int
    quantum: bool = True
    scalar: bool = False
    """Declared without a size, as in `qubit a;`, and so used without an index."""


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
    arguments: tuple[str, ...] = ()
    """Arguments that are not known angles, as text in OpenQASM 2 notation."""
    condition: Condition | None = None
    declared: bool = False
    """The program declares this gate itself, so its name says nothing about its action."""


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

MEASURE, RESET, BARRIER, ELSE, END = range(len(library.GATES), len(STANDARD))
