"""Reads a program: feeds blocks of text to the parser, follows includes, and places faults."""

import os
import stat
from collections.abc import Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path

from popqc.circuit.operations import PHYSICAL, Register
from popqc.circuit.program import Program
from popqc.errors import QasmError
from popqc.qasm import dialects
from popqc.qasm._scanner import is_complete, token_at
from popqc.qasm._statements import Parser
from popqc.qasm.cursor import Cursor
from popqc.qasm.grammar import Grammar
from popqc.qasm.refusal import Excess, Refusal
from popqc.qasm.source import Readable, Source

MOST_INCLUDES = 1000
DEEPEST_INCLUDES = 32
SMALLEST_PIECE = 64 << 10
"""Less text than this is not worth a thread."""
MOST_GATES_PER_BYTE = 8
"""What a piece may expand to. It may begin inside a comment, and then be of no use."""


def read(
    stream: Readable, name: str, path: Path | None = None, keep: Collection[str] = (), jobs: int = 1
) -> Program:
    """`name` is for messages. Includes are found beside `path`, or in the working directory."""
    with ThreadPoolExecutor(jobs) as threads:
        reader = _Reader(keep, threads, jobs)
        reader.read_file(Source(stream, name), path)
    return reader.program()


class _Reader:
    def __init__(self, keep: Collection[str], threads: ThreadPoolExecutor, jobs: int) -> None:
        self._grammar = Grammar(keep)
        self._parser = self._grammar.parser
        self._threads, self._jobs = threads, jobs
        self._forks: list[Parser] = []
        self._open_files: list[Path | None] = []
        self._includes = 0
        self._begun = False
        self._plain_bytes = 0  # Read since the last statement that needed Python.

    def program(self) -> Program:
        scope, table = self._grammar.scope, self._grammar.table
        registers = tuple(scope.registers.values())
        if self._parser.physical_qubits:
            registers = (Register(PHYSICAL, self._parser.physical_qubits), *registers)
        gates, phase = self._parser.finish()
        self._parser.specialize = None
        declared = (tuple(table.operations), tuple(scope.declarations), tuple(scope.inputs))
        return Program(gates, registers, phase, scope.version, *declared)

    def read_file(self, source: Source, path: Path | None) -> None:
        self._open_files.append(path and path.resolve())
        cursor = Cursor(source, self._parser)
        cursor.move_to(0)
        while True:
            self._read_plain_statements(source.text)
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

    def _read_plain_statements(self, text: bytes) -> None:
        """Read as far as the compiled parser gets. What stops it is read again, with care."""
        while True:
            start = self._parser.at
            # Speculating no further than the current streak keeps the wasted work linear.
            reach = min(max(4 * self._plain_bytes, SMALLEST_PIECE), len(text) - start)
            pieces = min(self._jobs, reach // SMALLEST_PIECE)
            if pieces > 1:
                self._read_in_pieces(text, start + reach, pieces)
            stop = token_at(text, start)[0] + reach
            _attempt(self._parser, stop)
            self._plain_bytes += self._parser.at - start
            self._begun |= self._parser.at > start
            if stop >= len(text) or token_at(text, self._parser.at)[0] < stop:
                return

    def _read_in_pieces(self, text: bytes, stop: int, pieces: int) -> None:
        """Guess where statements begin, and keep each piece that starts where the last ended."""
        start = self._parser.at
        guesses = (start + (stop - start) * piece // pieces for piece in range(1, pieces))
        cuts = [start, *(text.find(b";", guess, stop) + 1 or stop for guess in guesses), stop]
        while len(self._forks) < pieces - 1:
            self._forks.append(Parser(self._grammar.scope.symbols, self._grammar.table.definitions))
        for fork, (cut, end) in zip(self._forks, pairwise(cuts[1:]), strict=False):
            self._parser.fork(fork, cut, MOST_GATES_PER_BYTE * (end - cut))
        attempts = self._threads.map(_attempt, self._forks, cuts[2:])
        # No definition may be added while the forks run.
        specialize, self._parser.specialize = self._parser.specialize, None
        _attempt(self._parser, cuts[1])
        list(attempts)
        self._parser.specialize = specialize
        for fork, cut in zip(self._forks, cuts[1:-1], strict=False):
            if self._parser.at == cut:
                self._parser.join(fork)

    def _read_statement(self, cursor: Cursor, path: Path | None) -> None:
        begun, self._begun, self._plain_bytes = self._begun, True, 0
        if not begun and cursor.accept("OPENQASM"):
            self._grammar.read_version(cursor)
        elif cursor.accept("include"):
            self._include(cursor, path, sets_version=not begun)
        else:
            if not begun and cursor.peek() in ("qubit", "bit", "input"):
                self._grammar.set_version(3)
            self._grammar.read_statement(cursor)

    def _include(self, cursor: Cursor, parent: Path | None, sets_version: bool) -> None:
        at, quoted = cursor.at, cursor.take()
        if len(quoted) < 3 or quoted[0] not in "\"'" or quoted[-1] != quoted[0]:
            raise Refusal(at, "expected a file name in double quotes, found {token}")
        cursor.expect(";")
        name = quoted[1:-1]
        if name in dialects.INCLUDES:
            self._grammar.scope.include_standard(name)
            if sets_version and name == dialects.INCLUDE_OF[3]:
                self._grammar.set_version(3)
            return
        path, resume = parent.parent / name if parent else Path(name), self._parser.at
        try:
            self._check_include(path, at)
            with path.open("rb") as stream:
                self.read_file(Source(stream, str(path)), path)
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


def _attempt(parser: Parser, stop: int) -> None:
    with suppress(Refusal, Excess, RecursionError):
        parser.read_statements(stop)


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
