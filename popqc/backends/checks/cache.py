"""Answers of outside oracles: the recent ones in memory, and all of them in an SQLite file.

Format 1 of the file: `application_id` 0x706F7071, `user_version` 1, and the table
`answers(key BLOB PRIMARY KEY, gates BLOB)`. `gates` is little-endian gate records. `key` is the
SHA-256 of the oracle's identity and the tolerance as JSON, a zero byte, and the window's records.
"""

import asyncio
import hashlib
import json
import random
import sqlite3
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

import numpy as np

from popqc._core import RECORD
from popqc.circuit._stretches import are_basic_within
from popqc.errors import OptionError
from popqc.support.arrays import Records

APPLICATION_ID = 0x706F7071
FORMAT_VERSION = 1
MEMORY_BYTES = 32 << 20
PATIENCE_SECONDS = 30
SAVE_SECONDS = 0.25

_STORED = RECORD.newbyteorder("<")
_ENTRY_OVERHEAD = 300
_ATTEMPT_SECONDS = 0.2
"""How long SQLite itself waits for a lock. Nothing can interrupt that wait."""
_T = TypeVar("_T")


def key_maker(identity: object) -> Callable[[Records], bytes]:
    heading = json.dumps(identity, sort_keys=True).encode() + b"\0"
    return lambda window: hashlib.sha256(heading + _encode(window)).digest()


class Recent:
    """Forgets the least recently used answers, to stay within MEMORY_BYTES."""

    def __init__(self) -> None:
        self._answers: OrderedDict[bytes, Records] = OrderedDict()
        self._bytes = 0

    def get(self, key: bytes) -> Records | None:
        if key in self._answers:
            self._answers.move_to_end(key)
        return self._answers.get(key)

    def put(self, key: bytes, gates: Records) -> None:
        if key not in self._answers:
            self._answers[key] = gates
            self._bytes += gates.nbytes + _ENTRY_OVERHEAD
        while self._bytes > MEMORY_BYTES:
            self._bytes -= self._answers.popitem(last=False)[1].nbytes + _ENTRY_OVERHEAD


class CacheFile:
    """The answers on disk. It is open within `async with`.

    A thread of its own waits for the disk and for other runs' locks. It stops waiting for a lock
    once the run is cancelled, as by its time limit.

    The file has a rollback journal, since a write-ahead log needs memory that all its users share,
    which runs on different hosts lack. A commit then waits for the disk several times, so the
    answers of SAVE_SECONDS go into one.
    """

    def __init__(self, path: str, warn: Callable[[str], None]) -> None:
        self._path, self._warn = path, warn
        self._thread = ThreadPoolExecutor(1)
        self._is_ending = threading.Event()
        self._database: sqlite3.Connection | None = None
        """None unless it is open and in order. Only the thread uses it."""
        self._unsaved: dict[bytes, bytes] = {}
        self._next_save: asyncio.TimerHandle | None = None

    async def __aenter__(self) -> Self:
        try:
            await asyncio.shield(asyncio.wrap_future(self._thread.submit(self._open)))
        except BaseException:
            self._end()
            raise
        return self

    async def __aexit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        self._save()
        try:
            if error_type is None:
                await asyncio.wrap_future(self._thread.submit(self._close))
        finally:
            self._end()

    async def get(self, key: bytes, qubits: int) -> Records | None:
        if key in self._unsaved:
            return _decode(self._unsaved[key], qubits)
        return _decode(await asyncio.wrap_future(self._thread.submit(self._read, key)), qubits)

    async def put(self, key: bytes, gates: Records) -> None:
        self._unsaved[key] = _encode(gates)
        if self._next_save is None:
            self._next_save = asyncio.get_running_loop().call_later(SAVE_SECONDS, self._save)

    def _save(self) -> None:
        if self._next_save is not None:
            self._next_save.cancel()
            self._thread.submit(self._write, self._unsaved)
            self._unsaved, self._next_save = {}, None

    def _end(self) -> None:
        """Close the file, after one more attempt at what is left to write."""
        self._is_ending.set()
        self._thread.submit(self._close)
        self._thread.shutdown()

    def _open(self) -> None:
        try:
            self._database = self._patiently(lambda: _connect(self._path))
        except sqlite3.Error as error:
            if not self._is_ending.is_set():
                raise OptionError(f"cannot use {self._path!r} as the cache: {error}") from None
            self._warn(f"the run ended while it waited for the cache {self._path!r}: {error}")

    def _close(self) -> None:
        if self._database is not None:
            self._database.close()
            self._database = None

    def _read(self, key: bytes) -> object:
        query = "SELECT gates FROM answers WHERE key = ?"
        rows = self._use(lambda database: database.execute(query, [key]).fetchall())
        return rows[0][0] if rows else None

    def _write(self, answers: dict[bytes, bytes]) -> None:
        def insert(database: sqlite3.Connection) -> None:
            statement = "INSERT OR REPLACE INTO answers VALUES (?, ?)"
            with database:  # Commits, or rolls back.
                database.execute("BEGIN IMMEDIATE")
                database.executemany(statement, answers.items())

        self._use(insert)

    def _use(self, work: Callable[[sqlite3.Connection], _T]) -> _T | None:
        """Do the work, unless the file has failed before. The first failure is a warning."""
        if (database := self._database) is None:
            return None
        try:
            return self._patiently(lambda: work(database))
        except sqlite3.Error as error:
            self._close()
            self._warn(f"going on without the cache {self._path!r}: {error}")
            return None

    def _patiently(self, attempt: Callable[[], _T]) -> _T:
        """Repeat the attempt while the file is locked, for PATIENCE_SECONDS or until the run ends.

        Only a file's sole user can end its write-ahead log, so runs that start at once are in each
        other's way. Each lets go for a random while.
        """
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                return attempt()
            except sqlite3.OperationalError as error:
                may_wait = error.sqlite_errorname.startswith("SQLITE_BUSY")
                pause = random.SystemRandom().uniform(0, 0.05)
                if not may_wait or time.monotonic() > deadline or self._is_ending.wait(pause):
                    raise


def _connect(path: str) -> sqlite3.Connection:
    database = sqlite3.connect(
        path, timeout=_ATTEMPT_SECONDS, isolation_level=None, check_same_thread=False
    )
    try:
        _claim(database)
        # An earlier release left a write-ahead log. This moves its answers into the file.
        database.execute("PRAGMA journal_mode = DELETE").fetchall()
    except BaseException:
        database.close()
        raise
    return database


def _claim(database: sqlite3.Connection) -> None:
    """Set up an empty file. Refuse, and leave as it is, one that is not ours or is too new."""
    database.execute("BEGIN IMMEDIATE")
    owner, version, tables = database.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if (owner, version, tables) == (0, 0, 0):
        database.execute("CREATE TABLE answers (key BLOB PRIMARY KEY, gates BLOB NOT NULL)")
        database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
    elif owner != APPLICATION_ID:
        raise sqlite3.DatabaseError("it is another program's database")
    elif version != FORMAT_VERSION:
        raise sqlite3.DatabaseError(f"it has format {version}, which needs a newer popqc")
    database.execute("COMMIT")


def _encode(gates: Records) -> bytes:
    return gates.astype(_STORED, copy=False).tobytes()


def _decode(blob: object, qubits: int) -> Records | None:
    """A damaged entry counts as missing. Compiled code must never see a wire out of range."""
    if not isinstance(blob, bytes) or len(blob) % RECORD.itemsize:
        return None
    gates = np.frombuffer(blob, _STORED).astype(RECORD)
    return gates if are_basic_within(gates, qubits) else None
