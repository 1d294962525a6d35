"""Answers of outside oracles: the recent ones in memory, and all of them in an SQLite file.

Format 1 of the file: `application_id` 0x706F7071, `user_version` 1, and the table
`answers(key BLOB PRIMARY KEY, gates BLOB)`. `gates` is little-endian gate records. `key` is the
SHA-256 of the oracle's identity and the tolerance as JSON, a zero byte, and the window's records.
"""

import asyncio
import hashlib
import json
import sqlite3
import time
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from popqc._core import GATE
from popqc.circuit._stretches import are_basic_within
from popqc.errors import OptionError
from popqc.records import Gates

APPLICATION_ID = 0x706F7071
FORMAT_VERSION = 1
MEMORY_BYTES = 32 << 20
PATIENCE_SECONDS = 30

_STORED = GATE.newbyteorder("<")
_ENTRY_OVERHEAD = 300


def key_maker(identity: object) -> Callable[[Gates], bytes]:
    heading = json.dumps(identity, sort_keys=True).encode() + b"\0"
    return lambda window: hashlib.sha256(heading + _encode(window)).digest()


class Recent:
    """Forgets the least recently used answers, to stay within MEMORY_BYTES."""

    def __init__(self) -> None:
        self._answers: OrderedDict[bytes, Gates] = OrderedDict()
        self._bytes = 0

    def get(self, key: bytes) -> Gates | None:
        if key in self._answers:
            self._answers.move_to_end(key)
        return self._answers.get(key)

    def put(self, key: bytes, gates: Gates) -> None:
        if key not in self._answers:
            self._answers[key] = gates
            self._bytes += gates.nbytes + _ENTRY_OVERHEAD
        while self._bytes > MEMORY_BYTES:
            self._bytes -= self._answers.popitem(last=False)[1].nbytes + _ENTRY_OVERHEAD


class CacheFile:
    """Each answer is its own transaction. A thread of its own waits for other runs' locks."""

    def __init__(self, path: str, warn: Callable[[str], None]) -> None:
        self._path, self._warn = path, warn
        try:
            self._database = _connect(path)
        except sqlite3.Error as error:
            raise OptionError(f"cannot use {path!r} as the cache: {error}") from None
        self._thread = ThreadPoolExecutor(1)
        self._broken = False

    def close(self) -> None:
        self._thread.shutdown()
        self._database.close()

    async def get(self, key: bytes, qubits: int) -> Gates | None:
        rows = await self._execute("SELECT gates FROM answers WHERE key = ?", key)
        return _decode(rows[0][0], qubits) if rows else None

    async def put(self, key: bytes, gates: Gates) -> None:
        await self._execute("INSERT OR REPLACE INTO answers VALUES (?, ?)", key, _encode(gates))

    async def _execute(self, statement: str, *values: bytes) -> list[tuple[object]]:
        if self._broken:
            return []
        try:
            return await asyncio.get_running_loop().run_in_executor(
                self._thread, lambda: self._database.execute(statement, values).fetchall()
            )
        except sqlite3.Error as error:
            if not self._broken:
                self._warn(f"going on without the cache {self._path!r}: {error}")
            self._broken = True
            return []


def _connect(path: str) -> sqlite3.Connection:
    database = sqlite3.connect(
        path, timeout=PATIENCE_SECONDS, isolation_level=None, check_same_thread=False
    )
    try:
        _claim(database)
        _enable_write_ahead_log(database)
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


def _enable_write_ahead_log(database: sqlite3.Connection) -> None:
    """SQLite does not wait for this lock itself, and two runs may start at once."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)


def _encode(gates: Gates) -> bytes:
    return gates.astype(_STORED, copy=False).tobytes()


def _decode(blob: object, qubits: int) -> Gates | None:
    """A damaged entry counts as missing. Compiled code must never see a wire out of range."""
    if not isinstance(blob, bytes) or len(blob) % GATE.itemsize:
        return None
    gates = np.frombuffer(blob, _STORED).astype(GATE)
    return gates if are_basic_within(gates, qubits) else None
