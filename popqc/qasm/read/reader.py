"""Reads a program: feeds chunks of text to the parser, follows includes, and places faults."""

import os
import re
import stat
from collections.abc import Collection, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from popqc._core import Kind, Marker
from popqc.circuit.operations import PHYSICAL, Operation, Register, Role
from popqc.circuit.program import Notes, Program, qubits_in_use
from popqc.errors import QasmError
from popqc.qasm import dialects, vendors
from popqc.qasm.read.cursor import Cursor
from popqc.qasm.read.grammar import Grammar
from popqc.qasm.read.pieces import PieceReader, attempt
from popqc.qasm.text._scanner import is_complete, token_at
from popqc.qasm.text.refusal import Excess, Refusal
from popqc.qasm.text.source import Readable, Source
from popqc.support.arrays import Records
from popqc.support.workers import workers

if TYPE_CHECKING:
    from popqc.qasm.read.evaluated.evaluation import Evaluation

_PRAGMA = re.compile(rb"#?pragma\b[^\r\n]*")
_ONLY_IN_3 = frozenset({"qubit", "bit", "input"}) | dialects.EVALUATED
"""A file without a version is of version 3 if it begins with one of these."""

MOST_INCLUDES = 1000
DEEPEST_INCLUDES = 32
BOLDNESS = 32
"""Threads read ahead by this many times the text that has just been plain."""
SMALLEST_PIECE = 64 << 10
"""Less text than this is not worth a thread."""


def read(
    stream: Readable | bytes,
    name: str,
    path: Path | None = None,
    keep: Collection[str] = (),
    jobs: int = 1,
    native: Collection[str] = (),
) -> Program:
    """Read a program. Includes are found beside `path`, or in the working directory.

    `name` is for messages. The vendors' gates are expanded, but for those in `native`.
    """
    with workers(jobs) as threads:
        reader = _Reader(Grammar(keep, native), threads, jobs)
        source = Source(stream, name, jobs)
        reader.read_file(source, path)
    try:
        return reader.program()
    except Refusal as refusal:
        raise source.error(refusal) from None


class _Reader:
    def __init__(self, grammar: Grammar, threads: Executor, jobs: int) -> None:
        self._grammar = grammar
        self._parser = self._grammar.parser
        self._pieces = PieceReader(self._parser, self._grammar.new_parser, threads)
        self._jobs = jobs
        self._open_files: list[Path | None] = []
        self._includes = 0
        self._begun = False
        self._verbatim_is_due = False  # The last statement was a pragma that demands it.
        self._plain_bytes = 0  # Read since the last statement that needed Python.

    def program(self) -> Program:
        scope, table = self._grammar.scope, self._grammar.table
        if "_evaluation" in vars(self):
            self._evaluation.finish(self._parser.at)
        registers = tuple(scope.registers.values())
        if self._parser.physical_qubits:
            registers = (Register(PHYSICAL, self._parser.physical_qubits), *registers)
        gates, phase = self._parser.finish()
        self._parser.specialize = None
        operations = tuple(table.operations)
        if not scope.qubits and not self._parser.physical_qubits:
            gates, operations = _without_qubits(gates, operations)
        declared = (operations, tuple(scope.declarations), tuple(scope.inputs.values()))
        written = self._parser.written if self._parser.expanded else None
        dialect = scope.read_dialect()
        notes = Notes(
            written, self._grammar.warnings(), self._parser.has_phase, scope.called_in_braket()
        )
        program = Program(
            gates,
            registers,
            phase,
            scope.version,
            *declared,
            tuple(scope.variables),
            dialect.name,
            notes,
            declared_order=scope.declared_names() if scope.version == 3 else (),
        )
        if dialect.drops_idle_qubits:
            return replace(program, occupied=tuple(qubits_in_use(program).tolist()))
        return program

    def read_file(self, source: Source, path: Path | None) -> None:
        self._open_files.append(path and path.resolve())
        cursor = Cursor(source, self._parser)
        cursor.move_to(0)
        while True:
            self._read_plain_statements(source)
            if not source.finished and not is_complete(source.text, self._parser.at):
                source.advance(self._parser.at)
                cursor.move_to(0)
            elif cursor.at < len(source.text):
                with _placing_faults(cursor):
                    self._read_statement(cursor, path)
            else:
                break
        self._open_files.pop()
        if not self._open_files and not self._begun:
            raise QasmError("the file holds no program", source.name, 1, 1)

    def _read_plain_statements(self, source: Source) -> None:
        """Read as far as the compiled parser gets. What stops it is read again, with care."""
        text = source.text
        while True:
            start = self._parser.at
            # Speculating in proportion to `_plain_bytes` keeps the wasted work linear.
            reach = min(max(BOLDNESS * self._plain_bytes, SMALLEST_PIECE), len(text) - start)
            pieces = min(self._jobs, reach // SMALLEST_PIECE)
            if pieces > 1:
                self._pieces.read(source, start + reach, pieces)
            stop = token_at(text, start)[0] + reach
            attempt(self._parser, stop)
            self._plain_bytes += self._parser.at - start
            self._begun |= self._parser.at > start
            if stop >= len(text) or token_at(text, self._parser.at)[0] < stop:
                return

    def _read_statement(self, cursor: Cursor, path: Path | None) -> None:
        is_first = not self._begun
        self._begun = True
        self._plain_bytes = 0
        if is_first and cursor.accept("OPENQASM"):
            self._grammar.read_version(cursor)
            if self._grammar.scope.version == 3 and cursor.peek() != "include":
                self._grammar.scope.watch_built_in_gates()
        elif cursor.accept("include"):
            self._include(cursor, path, sets_version=is_first)
        else:
            if is_first and cursor.peek() in _ONLY_IN_3:
                self._grammar.set_version(3)
            if self._grammar.scope.version == 2:
                self._grammar.read_plain_statement(cursor)
            else:
                self._read_in_version_3(cursor)

    def _read_in_version_3(self, cursor: Cursor) -> None:
        """What turns out not to be plain is taken back, and evaluated."""
        start, scope, refusal = cursor.at, self._grammar.scope, None
        if pragma := _PRAGMA.match(cursor.source.text, start):
            text = pragma[0].decode(errors="replace").rstrip()
            self._verbatim_is_due = "verbatim" in text
            if text.split()[1:2] == ["braket"]:
                scope.dialect = scope.dialect or vendors.BRAKET
            if scope.qubits or self._parser.physical_qubits or self._verbatim_is_due:
                self._grammar.hand_on("pragma", text, on_all_qubits=True)
            else:
                scope.variables.append(text)
            return cursor.move_to(pragma.end())
        verbatim, self._verbatim_is_due = self._verbatim_is_due, False
        if cursor.peek() in dialects.PULSE_LEVEL:
            raise scope.not_a_gate(cursor)
        if cursor.peek() not in dialects.EVALUATED:
            checkpoint, claims = self._parser.checkpoint(), scope.claims()
            try:
                return self._grammar.read_plain_statement(cursor)
            except Refusal as caught:
                refusal = caught
            self._parser.return_to(checkpoint)
            scope.forget_claims(claims)
            cursor.move_to(start)
        self._grammar.set_verbatim(verbatim and cursor.peek() == "box")
        self._evaluation.read(cursor, refusal, verbatim=verbatim)
        return self._grammar.set_verbatim(False)

    @cached_property
    def _evaluation(self) -> "Evaluation":
        from popqc.qasm.read.evaluated.evaluation import Evaluation

        return Evaluation(self._grammar)

    def _include(self, cursor: Cursor, parent: Path | None, sets_version: bool) -> None:
        at = cursor.at
        quoted = cursor.take()
        if len(quoted) < 3 or quoted[0] not in "\"'" or quoted[-1] != quoted[0]:
            raise Refusal(at, "expected a file name in double quotes, found {token}")
        cursor.expect(";")
        name = quoted[1:-1]
        if name == vendors.QDK_INCLUDE and not _is_the_users_own(name, parent):
            return self._grammar.scope.include_intrinsics(name, vendors.QDK_INTRINSICS)
        if name in dialects.INCLUDES and not _is_the_users_own(name, parent):
            self._grammar.scope.include_standard(name)
            if sets_version and name == dialects.INCLUDE_OF[3]:
                self._grammar.set_version(3)
            return
        path = parent.parent / name if parent else Path(name)
        resume = self._parser.at
        try:
            self._check_include(path, at)
            with path.open("rb") as stream:
                self.read_file(Source(stream, str(path), self._jobs), path)
        except OSError as error:
            raise Refusal(at, "cannot include '{0}': {1}", path, error.strerror) from None
        cursor.move_to(resume)

    def _check_include(self, path: Path, at: int) -> None:
        self._includes += 1
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise Refusal(at, "cannot include '{0}': it is not a regular file", path)
        if path.resolve() in self._open_files:
            raise Refusal(at, "'{0}' includes itself", path)
        if self._includes > MOST_INCLUDES or len(self._open_files) > DEEPEST_INCLUDES:
            cause = "a program may include at most {0:,} files, nested {1} deep"
            raise Refusal(at, cause, MOST_INCLUDES, DEEPEST_INCLUDES)


def _without_qubits(
    gates: Records, operations: tuple[Operation, ...]
) -> tuple[Records, tuple[Operation, ...]]:
    """Drop the barriers and delays of a program that has no qubits. Its other directives stay."""
    texts = [n for n, op in enumerate(operations) if op.role == Role.DIRECTIVE and op.text]
    stays = (gates["kind"] == Kind.CALL) & np.isin(gates["arg"], texts)
    gates["kind"][stays], gates["wire"][stays] = Kind.MARK, Marker.STATEMENT
    listed = list(operations)
    for number in texts:
        listed[number] = listed[number]._replace(role=Role.STATEMENT)
    return gates[gates["kind"] != Kind.CALL], tuple(listed)


@contextmanager
def _placing_faults(cursor: Cursor) -> Iterator[None]:
    start = cursor.at
    try:
        yield
    except Refusal as refusal:
        raise cursor.source.error(refusal) from None
    except Excess as excess:
        raise cursor.source.error(Refusal(start, "{0}", excess)) from None
    except RecursionError:
        cause = "the definitions behind this statement are nested too deep to be transformed"
        raise cursor.source.error(Refusal(start, cause)) from None


def _is_the_users_own(name: str, parent: Path | None) -> bool:
    """A vendor's file that lies beside the program is read like any other."""
    path = parent.parent / name if parent else Path(name)
    return name not in dialects.INCLUDE_OF.values() and path.is_file()
