"""The standard streams and the exit status."""

import errno
import fcntl
import os
import stat
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from pathlib import Path
from typing import IO, Any

from popqc.circuit.program import Program
from popqc.errors import OptionError, printable
from popqc.files import AsBytes
from popqc.qasm.read import reader
from popqc.support.descriptors import descriptor_named_by
from popqc.support.machine import usable_cores
from popqc.support.output import is_replaced


class Exit(IntEnum):
    DONE = 0
    USAGE = 2
    ORACLE = 4


def tell(message: str) -> None:
    """Print to stderr, with nothing in the text that a terminal would obey."""
    with suppress(OSError):
        if sys.stderr:
            print(*map(printable, message.split("\n")), sep="\n", file=sys.stderr, flush=True)


def warn(warning: str) -> None:
    tell(f"popqc: warning: {warning}")


def on_terminal() -> bool:
    return bool(sys.stderr) and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def read_program(
    file: str,
    keep: Collection[str] = (),
    jobs: int | None = None,
    advance: Callable[[int, int], None] = lambda done, total: None,
    native: Collection[str] = (),
) -> Program:
    """`advance` is told how many bytes have been read, and how many there are, or 0."""
    jobs = jobs or usable_cores()
    if file != "-":
        with open(file, "rb") as stream:
            return reader.read(_Watched(stream, advance), file, Path(file), keep, jobs, native)
    if not sys.stdin:
        raise OptionError("standard input is closed")
    return reader.read(_Watched(sys.stdin.buffer, advance), "<stdin>", None, keep, jobs, native)


class _Watched(AsBytes):
    def __init__(self, file: IO[bytes], advance: Callable[[int, int], None]) -> None:
        super().__init__(file)
        self._advance, self._done, self._total = advance, 0, size_of_regular(file) or 0

    def read(self, size: int, /) -> bytes:
        chunk = super().read(size)
        self._done += len(chunk)
        self._advance(self._done, self._total)
        return chunk


def size_of_regular(file: IO[Any] | None) -> int | None:
    """None unless it is open on a regular file."""
    with suppress(OSError, ValueError):
        if file and stat.S_ISREG((status := os.fstat(file.fileno())).st_mode):
            return status.st_size
    return None


@contextmanager
def to_stdout() -> Iterator[None]:
    """A reader that has had enough, as `head` does, is not an error."""
    if not sys.stdout:
        raise OptionError("standard output is closed")
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        # Python flushes stdout once more at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno != errno.EPIPE:
            raise


def check_writable(path: Path) -> None:
    """Find out before the work, not after it."""
    if problem := _obstacle_to_writing(path):
        raise OSError(problem, f"cannot write here: {os.strerror(problem)}", str(path))


def _obstacle_to_writing(path: Path) -> int | None:
    """Return the number of the error that writing would meet."""
    descriptor = descriptor_named_by(path)
    if descriptor and descriptor.is_ours:
        return None if _is_open_for_writing(descriptor.number) else errno.EBADF
    if path.is_dir():
        return errno.EISDIR
    if is_replaced(path):
        folder = path.resolve().parent
        if not folder.is_dir():
            return errno.ENOENT
        if not os.access(folder, os.W_OK):
            return errno.EACCES
    elif not path.exists():
        return errno.ENOENT
    return errno.EACCES if path.exists() and not os.access(path, os.W_OK) else None


def _is_open_for_writing(descriptor: int) -> bool:
    try:
        return fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY
    except OSError:
        return False
