"""The public functions that read and write circuits."""

import errno
import io
import os
import stat
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, BinaryIO, TypeAlias

from popqc.circuit.public import Circuit
from popqc.machine import usable_cores
from popqc.qasm import reader, writer

StrPath: TypeAlias = "str | os.PathLike[str]"

_STANDARD_STREAMS = {"/dev/stdout": 1, "/dev/stderr": 2, "/dev/fd/1": 1, "/dev/fd/2": 2}


class _AsBytes:
    """Reads bytes from a file that was opened in either mode."""

    def __init__(self, file: IO[str] | IO[bytes]) -> None:
        self._file = file

    def read(self, size: int, /) -> bytes:
        block = self._file.read(size)
        return block.encode(errors="replace") if isinstance(block, str) else block


def load(
    file: "StrPath | IO[str] | IO[bytes]", *, keep: Collection[str] = (), jobs: int | None = None
) -> Circuit:
    """Read OpenQASM 2 or 3 from a path or an open file, which may be gzip or xz compressed.

    The gates that the program defines are expanded, except for those named in `keep`.
    Raises `QasmError` for anything that is not understood.
    """
    jobs = jobs or usable_cores()
    keep = [keep] if isinstance(keep, str) else keep
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as stream:
            return Circuit._wrap(reader.read(stream, os.fspath(file), Path(file), keep, jobs))
    name = str(getattr(file, "name", "<string>"))
    return Circuit._wrap(reader.read(_AsBytes(file), name, None, keep, jobs))


def loads(text: str | bytes, *, keep: Collection[str] = (), jobs: int | None = None) -> Circuit:
    """Read OpenQASM from a string, as `load` does from a file."""
    encoded = text.encode(errors="replace") if isinstance(text, str) else text
    return load(io.BytesIO(encoded), keep=keep, jobs=jobs)


def dump(
    circuit: Circuit,
    file: "StrPath | IO[str] | IO[bytes]",
    *,
    qasm: int | None = None,
    jobs: int | None = None,
) -> None:
    """Write OpenQASM to a path or an open file, by default in the version that was read.

    A path is replaced only once the whole text is written. `.gz` and `.xz` compress it.
    """
    blocks = writer.write(circuit._program, qasm, jobs or usable_cores())
    if isinstance(file, str | os.PathLike):
        with replacing(Path(file)) as stream:
            _write_packed(stream, blocks, Path(file).suffix)
    else:
        binary = isinstance(file, io.BufferedIOBase) or "b" in str(getattr(file, "mode", ""))
        for block in blocks:
            if isinstance(file, io.RawIOBase):
                _write_all(file, block)
            else:
                file.write(block if binary else block.decode())  # type: ignore[arg-type]


def dumps(circuit: Circuit, *, qasm: int | None = None, jobs: int | None = None) -> str:
    """Return the text that `dump` would write."""
    return b"".join(writer.write(circuit._program, qasm, jobs or usable_cores())).decode()


def _write_all(file: io.RawIOBase, block: bytes) -> None:
    """An unbuffered file may take only a part, as when a signal arrives."""
    rest = memoryview(block)
    while rest:
        written = file.write(rest)
        if written is None:
            raise BlockingIOError(errno.EAGAIN, os.strerror(errno.EAGAIN))
        rest = rest[written:]


def _write_packed(stream: BinaryIO, blocks: Iterable[bytes], suffix: str) -> None:
    if suffix == ".gz":
        import gzip

        # Without a name and a time in its header, the same circuit gives the same bytes.
        with gzip.GzipFile("", "wb", 6, stream, mtime=0) as zipped:
            zipped.writelines(blocks)
    elif suffix == ".xz":
        import lzma

        with lzma.LZMAFile(stream, "wb") as packed:
            packed.writelines(blocks)
    else:
        stream.writelines(blocks)


def _mode_of(path: Path) -> int | None:
    """None if there is no such file yet."""
    try:
        return path.stat().st_mode
    except FileNotFoundError:
        return None


def is_replaced(path: Path) -> bool:
    """A device, a pipe or a standard stream is written directly."""
    mode = _mode_of(path)
    return str(path) not in _STANDARD_STREAMS and (mode is None or stat.S_ISREG(mode))


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write to a new file that takes the place of `path` at the end, and only on success.

    A link is followed and permissions are kept.
    """
    mode = _mode_of(path)
    if not is_replaced(path):
        # Opening /dev/stdout anew would empty a file that the shell appends to.
        descriptor = _STANDARD_STREAMS.get(str(path))
        with open(descriptor or path, "wb", closefd=not descriptor) as stream:
            yield stream
        return
    target = path.resolve()
    temporary = target.with_name(f".popqc-{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as stream:
            if mode is not None:
                os.fchmod(stream.fileno(), stat.S_IMODE(mode))
            yield stream
        temporary.replace(target)
    except OSError as error:
        if error.filename in (None, str(temporary)):
            error.filename, error.filename2 = str(path), None
        raise
    finally:
        with suppress(OSError):
            temporary.unlink()
