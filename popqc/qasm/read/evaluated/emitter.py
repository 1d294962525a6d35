"""Adds the outcome of evaluating a statement to the program that is being read."""

import cmath
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from popqc._core import Marker
from popqc.circuit import library, operations
from popqc.circuit.operations import Call, Input, Operation, Register, Role
from popqc.qasm import dialects
from popqc.qasm.classical.syntax import Fault
from popqc.qasm.definitions._definitions import ANY_NUMBER
from popqc.qasm.definitions.rendering import FreeName
from popqc.qasm.read.cursor import Cursor
from popqc.qasm.read.grammar import Grammar
from popqc.qasm.text._symbols import Meaning
from popqc.qasm.text.nesting import DEEPEST_BLOCKS, DEEPEST_EVALUATED, height
from popqc.qasm.text.refusal import Excess, Refusal
from popqc.qasm.text.source import Source
from popqc.qasm.vendors import Intrinsic

_BASIC_MATRICES = {"h": np.array([[1, 1], [1, -1]]) / math.sqrt(2), "x": np.array([[0, 1], [1, 0]])}


class Emitter:
    """An `Output`. Plain statements go through the same parser as those of the file."""

    def __init__(self, grammar: Grammar) -> None:
        self.origin = ("", 0)
        """The file and the line of the statement that is being evaluated."""
        self._grammar, self._parser, self._scope = grammar, grammar.parser, grammar.scope
        self._depth = 0
        self._arguments: dict[tuple[str, bool], str] = {}

    def register(self, name: str) -> Register | None:
        return self._scope.registers.get(name)

    def input(self, name: str) -> Input | None:
        return self._scope.inputs.get(name)

    def intrinsic(self, name: str) -> Intrinsic | None:
        return self._scope.intrinsics.get(name)

    def claim(self, name: str) -> None:
        with self._reading(name) as cursor:
            self._scope.claim(cursor, origin=self.origin)
        self._scope.hide(name)

    def written_name(self, name: str, *, local: bool, is_interface: bool = False) -> str:
        if local:
            return self._scope.new_name(f"_{name}")
        is_a_gate = name in dialects.INCLUDES["stdgates.inc"] and not is_interface
        reserved = dialects.RESERVED_FOR_INTERFACE if is_interface else dialects.RESERVED[3]
        if is_a_gate or name in reserved:
            self._scope.renamed[name] = self._scope.new_name(f"{name}_")
        return self._scope.renamed.get(name, name)

    def name_of_a_counter(self, name: str, *, is_inlined: bool) -> str:
        """One that an earlier run has made stays, so that the output reads back the same."""
        if name.startswith("_") and not is_inlined and self._scope.try_to_borrow(name):
            return name
        return self.written_name(name, local=True)

    def name_of_u3(self) -> str:
        self._scope.reserve(name := self._scope.new_name("_u3_"))
        self._scope.symbols.declare(name, Meaning.GATE_NAME, library.NUMBERS["u3"])
        return name

    def declare(self, text: str, *, output: bool = False) -> None:
        name = text.removesuffix(";").rpartition(" ")[2]
        self.plain(text)
        self._scope.set_origin(name, self.origin)
        if output:
            self._scope.registers[name] = self._scope.registers[name]._replace(output=True)

    def hand_on_declaration(self, name: str, text: str) -> None:
        self._scope.reserve(name)
        self._scope.variables.append(_readable(text))

    def plain(self, text: str) -> None:
        with self._reading(text) as cursor:
            self._grammar.read_plain_statement(cursor)

    def define(self, text: str) -> None:
        had_phase = self._parser.has_phase
        self.plain(text)
        self._parser.has_phase = had_phase

    def try_calls(self, text: str) -> bool:
        checkpoint = self.checkpoint()
        try:
            with self._reading(text) as cursor:
                self._grammar.read_calls(cursor, until="")
        except Fault:
            self.return_to(checkpoint)
            return False
        return True

    def argument_for(self, text: str, *, is_narrow: bool) -> str:
        if (key := (text, is_narrow)) not in self._arguments:
            name = self._arguments[key] = self._scope.new_name("_argument")
            self._scope.reserve(name)
            self._scope.add_free_name(name, FreeName(_readable(text), is_narrow))
        return self._arguments[key]

    def delay(self, duration: str, operands: list[str]) -> None:
        self._across(Operation("delay", Role.DIRECTIVE, (_readable(duration),)), operands)

    def statement(self, name: str, text: str, *, on_all_qubits: bool = False) -> None:
        self._grammar.hand_on(name, _readable(text), on_all_qubits=on_all_qubits)

    def _across(self, operation: Operation, operands: list[str]) -> None:
        with self._reading(f"{','.join(operands)};"):
            self._parser.read_call(self._grammar.table.leaf(operation, 0, ANY_NUMBER), 0)

    def open_if(self, condition: str) -> None:
        """A plain test gets the operation that it has in a plain `if`."""
        try:
            with self._reading(f"{condition})") as cursor:
                test = self._grammar.read_condition(cursor)
                cursor.expect(")")
            self._open(Operation("if", Role.IF, condition=test))
        except Fault:
            self.open("if", f"if ({condition}) {{")

    def open(self, name: str, heading: str, role: Role = Role.BLOCK) -> None:
        self._open(
            Operation(name, role, text=heading if name == "annotation" else _readable(heading))
        )

    def _open(self, operation: Operation) -> None:
        if self._depth == DEEPEST_BLOCKS:
            raise Fault(f"blocks may be nested at most {DEEPEST_BLOCKS} deep")
        self._mark(Marker.OPEN, operation)
        self._set_depth(self._depth + 1)

    def otherwise(self) -> None:
        self._parser.mark(Marker.DIVIDE, operations.OTHERWISE)

    def close(self, *, silently: bool = False) -> None:
        self._mark(Marker.CLOSE, Operation("end", Role.END, text="" if silently else None))
        self._set_depth(self._depth - 1)

    def _mark(self, marker: Marker, operation: Operation) -> None:
        self._parser.mark(marker, self._grammar.table.number_of(operation))

    def _set_depth(self, depth: int) -> None:
        self._depth = depth
        self._parser.conditioned = self._grammar.is_within_a_block = depth > 0

    def matrix(self, call: str) -> np.ndarray:
        name = self._scope.new_name("_base")
        try:
            self.plain(f"gate {name} a {{ {call} a; }}")
            factors = [_matrix_of(leaf) for leaf in self._grammar.leaves_of(name)]
        except (Fault, KeyError, ValueError):
            raise Fault("a fractional power needs a gate on one qubit, with known angles") from None
        product = np.eye(2)
        for factor in factors:
            product = factor @ product
        return product

    def checkpoint(self) -> object:
        return self._parser.checkpoint(), self._depth

    def instructions_since(self, checkpoint: Any) -> int:
        return self._parser.statements_since(checkpoint[0])

    def return_to(self, checkpoint: Any) -> None:
        self._parser.return_to(checkpoint[0])
        self._set_depth(checkpoint[1])

    def warn(self, warning: str | None) -> None:
        if warning:
            self._grammar.further_warnings[warning] = None

    @contextmanager
    def _reading(self, text: str) -> Iterator[Cursor]:
        source = Source(text.encode(), self.origin[0])
        while not source.finished:
            source.advance(0)
        cursor = Cursor(source, self._parser)
        cursor.move_to(0)
        try:
            yield cursor
        except Refusal as refusal:
            raise Fault(source.error(refusal).cause) from None
        except Excess as excess:
            raise Fault(str(excess)) from None


def _readable(text: str) -> str:
    """The same text, if the reference parser will be able to read it back."""
    if len(text) > DEEPEST_EVALUATED and height(text) > DEEPEST_EVALUATED:
        cause = f"an expression that is evaluated may be nested at most {DEEPEST_EVALUATED} deep"
        raise Fault(f"{cause}, counting each operator of a chain; keep a part in a variable")
    return text


def _matrix_of(leaf: Call) -> np.ndarray:
    name, angles = leaf.operation.name, [float(str(given)) for given in leaf.operation.arguments]
    if name == "gphase":
        return np.eye(2) * cmath.exp(1j * angles[0])
    if leaf.operation.declared:
        raise KeyError(name)
    product = np.eye(2, dtype=complex)
    for part in library.GATES[library.NUMBERS[name]].body(*(angle / math.pi for angle in angles)):
        turn = cmath.exp(1j * math.pi * part.angle)
        diagonal = np.diag([turn if part.name == "phase" else 1, turn])
        product = _BASIC_MATRICES.get(part.name, diagonal) @ product
    return product
