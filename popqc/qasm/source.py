"""Program text as it is saved: unpacked, decoded to UTF-8, and held one block at a time."""

import codecs
import re
from collections.abc import Iterator
from typing import Protocol

from popqc.errors import QasmError, printable
from popqc.qasm._scanner import count_lines, token_at
from popqc.qasm.refusal import Refusal

BLOCK = 2 << 20
LONGEST_STATEMENT = 64 << 20
EXCERPT_REACH = 60

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LOOKALIKES = {
    "\u00a0": "a no-break space; type a plain space",
    "\u202f": "a no-break space; type a plain space",
    "\u200b": "an invisible space; delete it",
    "\ufeff": "a byte-order mark inside the file; delete it",
    "\u2212": "a typographic minus; type '-'",
    "\u2013": "a dash; type '-'",
    "\u201c": "a curly quote; type '\"'",
    "\u201d": "a curly quote; type '\"'",
    "\ufffd": "a byte that is not UTF-8; save the file as UTF-8",
    "\x1b": "a terminal's escape code; save the program without colours",
    "\0": "a zero byte; is this a text file?",
}


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class _Rewound:
    """A stream with its first bytes put back. A pipe could not seek."""

    def __init__(self, stream: Readable) -> None:
        self._stream = stream
        self.head = b""
        while len(self.head) < 6 and (more := stream.read(6 - len(self.head))):
            self.head += more

    def read(self, size: int, /) -> bytes:
        head, self.head = self.head[:size], self.head[size:]
        return head or self._stream.read(size)


class _Damaged(Exception):
    """The compression or the encoding is broken."""


def _unpacked(stream: Readable) -> Readable:
    rewound = _Rewound(stream)
    if rewound.head.startswith(b"\x1f\x8b"):
        import gzip

        return gzip.GzipFile(fileobj=rewound)  # type: ignore[call-overload,no-any-return]
    if rewound.head == b"\xfd7zXZ\x00":
        import lzma

        return lzma.LZMAFile(rewound)  # type: ignore[arg-type]
    return rewound


def _encoding(head: bytes) -> str | None:
    """None stands for UTF-8, or any other encoding that extends ASCII."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    zeros = "".join("0" if byte else "1" for byte in head[:4])
    return {"0101": "utf-16-le", "1010": "utf-16-be"}.get(zeros)


def _blocks(stream: Readable) -> Iterator[bytes]:
    try:
        text = _Rewound(_unpacked(stream))
        text.head = text.head.removeprefix(codecs.BOM_UTF8)
        blocks = iter(lambda: text.read(BLOCK), b"")
        if encoding := _encoding(text.head):
            blocks = (block.encode() for block in codecs.iterdecode(blocks, encoding))
        yield from blocks
    except Exception as error:
        packed = type(error).__module__ in ("gzip", "zlib", "_lzma") or isinstance(error, EOFError)
        if packed or isinstance(error, UnicodeError):
            raise _Damaged(f"the file is damaged or cut short: {error}") from error
        raise


class Source:
    """`text` is what has been read and not yet parsed. Offsets are relative to it."""

    def __init__(self, stream: Readable, name: str) -> None:
        self.name = name
        self.text = b""
        self.finished = False
        self._blocks = _blocks(stream)
        self._line = self._column = 1
        self._counted = 0  # The offset of `_line`. Declarations ask for theirs in order.

    def advance(self, parsed: int) -> None:
        """Drop the first `parsed` bytes, and at least double what is left."""
        self._line, self._column = self.line_at(parsed), self._column_at(parsed)
        parts, self._counted = [self.text[parsed:]], 0
        self.text = parts[0]
        if len(self.text) > LONGEST_STATEMENT:
            cause = f"a statement with its comments may be at most {LONGEST_STATEMENT >> 20} MB"
            raise QasmError(cause, self.name, self._line, self._column)
        wanted = min(max(len(self.text), BLOCK), LONGEST_STATEMENT + 1 - len(self.text))
        try:
            while wanted > 0 and not self.finished:
                parts.append(next(self._blocks, b""))
                wanted -= len(parts[-1])
                self.finished = not parts[-1]
        except _Damaged as damage:
            raise QasmError(str(damage), self.name, self._line, self._column) from None
        self.text = b"".join(parts)

    def line_at(self, at: int) -> int:
        low, high = sorted((at, self._counted))
        lines = count_lines(self.text, low, high)
        self._line += lines if at >= self._counted else -lines
        self._counted = at
        return self._line

    def error(self, refusal: Refusal) -> QasmError:
        at = refusal.at
        return QasmError(
            self._cause(refusal),
            self.name,
            self.line_at(at),
            self._column_at(at),
            self._excerpt(at),
        )

    def _line_start(self, at: int) -> int:
        newline = self.text.rfind(b"\n", 0, at) + 1
        return self.text.rfind(b"\r", newline, at) + 1 or newline

    def _column_at(self, at: int) -> int:
        start = self._line_start(at)
        return (1 if start else self._column) + len(self.text[start:at].decode(errors="replace"))

    def _cause(self, refusal: Refusal) -> str:
        start, end = token_at(self.text, refusal.at)
        token = self.text[start : min(end, start + 160)].decode(errors="replace")
        for character in token:
            if character in _LOOKALIKES:
                return f"unexpected character U+{ord(character):04X}: {_LOOKALIKES[character]}"
        if token == "/*":
            return "this comment is never closed"
        shown = f"'{token}'" if len(token) <= 40 else f"'{token[:40]}...'"
        return refusal.cause.format(
            *refusal.values,
            token=shown if token else "the end of the file",
            s="" if refusal.values[:1] == (1,) else "s",
            comma_hint=self._comma_hint(end),
            number_hint="; write 'pi' in lower case" if token.lower() == "pi" else "",
        )

    def _comma_hint(self, at: int) -> str:
        arguments = re.match(
            rb"\s*\([^;]*?(?<![\d.])(\d+),(\d+)(?![\d.])", self.text[at : at + 200]
        )
        if not arguments:
            return ""
        whole, fraction = (part.decode() for part in arguments.groups())
        return f"; if {whole},{fraction} is one number, write it {whole}.{fraction}"

    def _excerpt(self, at: int) -> str:
        start = max(self._line_start(at), at - EXCERPT_REACH)
        line = re.split(rb"[\r\n]", self.text[at : at + EXCERPT_REACH], maxsplit=1)[0]
        before, after = (
            printable(part.decode(errors="replace").replace("\t", " "))
            for part in (self.text[start:at], line)
        )
        return f"  {before}{after}\n  {' ' * len(before)}^"
