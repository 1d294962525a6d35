"""Where the evaluated statements go. The reader provides it."""

from typing import Protocol

import numpy as np

from popqc.circuit.operations import Input, Register, Role
from popqc.qasm.vendors import Intrinsic


class Output(Protocol):
    """Its methods raise `Fault`."""

    def register(self, name: str) -> Register | None: ...
    def input(self, name: str) -> Input | None: ...
    def intrinsic(self, name: str) -> Intrinsic | None: ...

    def claim(self, name: str) -> None:
        """Take a global name, which must be new."""

    def written_name(self, name: str, *, local: bool, is_interface: bool = False) -> str:
        """One that the output may declare. A local variable gets a new one.

        An input or a declared output `is_interface`, and keeps even a standard gate's name.
        """

    def name_of_a_counter(self, name: str, *, is_inlined: bool) -> str:
        """For the variable of a loop. It hides no other that the loop's body may need."""

    def name_of_u3(self) -> str:
        """One by which a plain call gets the standard gate, whatever the program has defined."""

    def declare(self, text: str, *, output: bool = False) -> None:
        """Of bits, qubits or a free parameter, with a plain number as the size."""

    def hand_on_declaration(self, name: str, text: str) -> None: ...

    def plain(self, text: str) -> None:
        """A call, a measurement or a gate's definition, with nothing left to evaluate."""

    def define(self, text: str) -> None:
        """Define a gate that popqc has made. Its `gphase` is not one that the program has."""

    def try_calls(self, text: str) -> bool:
        """Add all of them if they are plain, and else none."""

    def argument_for(self, text: str, *, is_narrow: bool) -> str:
        """A name by which a plain call can take this variable or cast, perhaps a narrow angle."""

    def delay(self, duration: str, operands: list[str]) -> None: ...

    def statement(self, name: str, text: str, *, on_all_qubits: bool = False) -> None:
        """Hand it on. Gates may pass it, unless it is on all qubits."""

    def open_if(self, condition: str) -> None: ...
    def open(self, name: str, heading: str, role: Role = Role.BLOCK) -> None: ...
    def otherwise(self) -> None: ...
    def close(self, *, silently: bool = False) -> None: ...

    def matrix(self, call: str) -> np.ndarray:
        """Of a call on one qubit, which is given without that."""

    def checkpoint(self) -> object: ...
    def instructions_since(self, checkpoint: object) -> int: ...

    def return_to(self, checkpoint: object) -> None:
        """Take back the instructions since then. Declarations stay."""

    def warn(self, warning: str | None) -> None:
        """Each warning is given once. None is no warning."""
