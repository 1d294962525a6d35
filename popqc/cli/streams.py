"""The standard streams and the exit status."""

import errno
import os
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from pathlib import Path

from popqc.circuit.public import Circuit
from popqc.errors import OptionError, printable
from popqc.files import is_replaced, load


class Exit(IntEnum):
    DONE = 0
    USAGE = 2
    ORACLE = 4


def tell(message: str) -> None:
    """Print to stderr, with nothing in the text that a terminal would obey."""
    with suppress(OSError):
        if sys.stderr:
            print(*map(printable, message.split("\n")), sep="\n", file=sys.stderr, flush=True)


def on_terminal() -> bool:
    return bool(sys.stderr) and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def read_circuit(file: str, keep: Collection[str] = (), jobs: int | None = None) -> Circuit:
    if file == "-" and not sys.stdin:
        raise OptionError("standard input is closed")
    return load(sys.stdin.buffer if file == "-" else file, keep=keep, jobs=jobs)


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
    is_special = not is_replaced(path)
    folder = path.resolve().parent
    if path.is_dir():
        problem = errno.EISDIR
    elif not is_special and not folder.is_dir():
        problem = errno.ENOENT
    elif (path.exists() and not os.access(path, os.W_OK)) or not (
        is_special or os.access(folder, os.W_OK)
    ):
        problem = errno.EACCES
    else:
        return
    raise OSError(problem, f"cannot write here: {os.strerror(problem)}", str(path))
