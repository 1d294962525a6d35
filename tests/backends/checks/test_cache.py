"""The answers kept in memory and in the file of --cache."""

import asyncio
import hashlib
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from oracle_support import assert_equivalent, lab_fixture, stretches, wait_until  # noqa: F401
from reference import cx, h, records, rz

import popqc
from popqc.backends.checks import cache
from popqc.backends.processes.oneshot import file_identity


def execute(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def query(path, statement):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(statement).fetchone()[0]


def saved(path):
    return query(path, "SELECT count(*) FROM answers")


def use(path, answers=()):
    """Open the cache, save these answers by their keys, and close it."""

    async def save():
        async with cache.CacheFile(str(path), pytest.fail) as file:
            for key, gates in answers:
                await file.put(key, gates)

    asyncio.run(save())


def with_write_ahead_log(path):
    """Return an open cache with one answer, which is only in the log."""
    use(path)
    database = sqlite3.connect(path, isolation_level=None)
    database.execute("PRAGMA journal_mode = WAL")
    database.execute("INSERT INTO answers VALUES (x'00', x'')")
    return database


def calls(lab, oracle, **options):
    result = popqc.optimize(stretches(1), cache=lab.folder / "c.db", **oracle, **options)
    assert len(result.circuit) == 2
    return result.report.answers.calls


def test_repeated_windows_cost_one_call(lab):
    popqc.optimize(stretches(40, distinct=False), omega=1000, **lab.fake())
    assert lab.calls() == 1


def test_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(cache, "MEMORY_BYTES", 4000)
    recent = cache.Recent()
    for key in range(100):
        recent.put(key, records(h(0)))
        assert recent.get(0) is not None
    assert sum(recent.get(key) is not None for key in range(100)) < 15


def test_keyed_by_identity_and_options(lab):
    oracle = lab.fake(kind="worker")
    assert [calls(lab, oracle), calls(lab, oracle)] == [1, 0]
    oracle["oracle_options"]["flavour"] = "sweet"
    assert calls(lab, oracle) == 1
    lab.fake("upgraded = True")
    assert calls(lab, oracle) == 1


@pytest.mark.parametrize("prefix", ["", "--rules="])
def test_a_file_that_a_command_names_is_part_of_its_identity(tmp_path, prefix):
    rules, identities = tmp_path / "rules", []
    for text in ("old", "newer"):
        rules.write_text(text)
        identities.append(file_identity(f"{prefix}{rules}"))
    assert identities[0] != identities[1]


def test_a_wrong_entry_does_not_count_against_the_oracle(lab):
    oracle, path = lab.fake(), lab.folder / "c.db"
    popqc.optimize(stretches(1), cache=path, **oracle)
    with closing(sqlite3.connect(path)) as database:
        keys = [key for key, *_ in database.execute("SELECT * FROM answers")]
    use(path, [(key, records(h(0))) for key in keys])
    report = popqc.optimize(stretches(1), cache=path, **oracle).report
    assert (report.status, report.answers.wrong, report.answers.calls) == ("converged", 0, 1)


def test_a_coarse_tolerance_does_not_spoil_later_runs(lab):
    circuit = popqc.loads("qreg q[1]; rz(0.5) q[0]; rz(0.2855) q[0];")
    oracle = lab.fake("return 'qreg q[1]; rz(0.7855) q[0];'")
    options = {"cache": lab.folder / "c.db", "verify": "off", **oracle}
    popqc.optimize(circuit, tolerance=1e-3, **options)
    assert_equivalent(circuit, popqc.optimize(circuit, **options).circuit)


def test_resume_after_kill(lab):
    oracle = lab.fake("while marked and not os.path.exists('go'): time.sleep(0.02)")
    with lab.start(stretches(4, marked=3), oracle, "--cache=c.db") as run:
        wait_until(lambda: lab.calls() == 4 and saved(lab.folder / "c.db") == 3)
        run.kill()
    (lab.folder / "go").touch()
    assert lab.start(stretches(4, marked=3), oracle, "--cache=c.db").wait() == 0
    assert lab.written()[1]["answers"]["cached"] == 3
    wait_until(lambda: not lab.processes())


def test_two_runs_at_once(lab):
    oracle = lab.fake()
    runs = [lab.start(stretches(8), oracle, "--cache=c.db") for _ in range(2)]
    assert [run.wait() for run in runs] == [0, 0]
    again = popqc.optimize(stretches(8), cache=lab.folder / "c.db", **oracle)
    assert again.report.answers.calls == 0


async def test_no_memory_is_shared_through_the_folder(tmp_path):
    async with cache.CacheFile(str(tmp_path / "c.db"), pytest.fail) as file:
        await file.put(b"key", records(h(0)))
        assert await file.get(b"other", 1) is None
        assert not list(tmp_path.glob("*-shm"))
    assert query(tmp_path / "c.db", "PRAGMA journal_mode") == "delete"


def test_the_log_of_a_killed_run_is_taken_in_by_runs_that_start_at_once(tmp_path):
    with closing(with_write_ahead_log(tmp_path / "live.db")):
        for suffix in ("", "-wal", "-shm"):
            shutil.copy(tmp_path / f"live.db{suffix}", tmp_path / f"c.db{suffix}")
    path = str(tmp_path / "c.db")
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(use, [path] * 4))
    assert (saved(path), query(path, "PRAGMA journal_mode")) == (1, "delete")


def test_a_log_that_stays_in_use_is_refused_and_loses_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "PATIENCE_SECONDS", 0.05)
    path = tmp_path / "c.db"
    with closing(with_write_ahead_log(path)), pytest.raises(popqc.OptionError, match="locked"):
        use(path)
    assert saved(path) == 1


async def test_answers_share_a_commit_and_can_be_read_before_it(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "SAVE_SECONDS", 600)
    path = tmp_path / "c.db"
    async with cache.CacheFile(str(path), pytest.fail) as file:
        commits = int.from_bytes(path.read_bytes()[24:28])  # SQLite's count of changes.
        for number in range(50):
            await file.put(bytes([number]), records(h(number)))
            await asyncio.sleep(0)
        assert (await file.get(b"\7", 8)).tolist() == [h(7)]
    assert (saved(path), int.from_bytes(path.read_bytes()[24:28])) == (50, commits + 1)


async def test_a_lock_that_stays_costs_one_warning(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "PATIENCE_SECONDS", 0.05)
    path, warnings = str(tmp_path / "c.db"), []
    with closing(sqlite3.connect(path)) as other:
        async with cache.CacheFile(path, warnings.append) as file:
            other.execute("BEGIN IMMEDIATE")
            await file.put(b"key", records(h(0)))
    assert warnings == [f"going on without the cache {path!r}: database is locked"]


def test_the_time_limit_ends_the_wait_to_open_it(lab):
    use(path := lab.folder / "c.db")
    with closing(sqlite3.connect(path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        report = popqc.optimize(stretches(1), cache=path, time_limit=1.5, **lab.fake()).report
    assert (report.status, report.answers.calls) == ("time limit", 0)
    lab.assert_clean()


@pytest.mark.parametrize("waits_to", ["open", "read", "close"])
async def test_cancelling_ends_every_wait_for_a_lock(tmp_path, monkeypatch, waits_to):
    monkeypatch.setattr(cache, "PATIENCE_SECONDS", float("inf"))
    monkeypatch.setattr(cache, "SAVE_SECONDS", 600)
    path, warnings, locked = str(tmp_path / "c.db"), [], asyncio.Event()

    def lock_to(step):
        if step == waits_to:
            other.execute("BEGIN EXCLUSIVE")
            locked.set()

    async def run():
        lock_to("open")
        async with cache.CacheFile(path, warnings.append) as file:
            await file.put(b"key", records(h(0)))
            lock_to("read")
            await file.get(b"other", 1)
            lock_to("close")

    with closing(sqlite3.connect(path)) as other:
        task = asyncio.create_task(run())
        await locked.wait()
        task.cancel()
        await asyncio.wait([task])
    assert task.cancelled()
    assert [warning.endswith("database is locked") for warning in warnings] == [True]


async def test_a_cancelled_run_saves_its_answers(tmp_path):
    with pytest.raises(asyncio.CancelledError):
        async with cache.CacheFile(str(tmp_path / "c.db"), pytest.fail) as file:
            await file.put(b"key", records(h(0)))
            raise asyncio.CancelledError
    assert saved(tmp_path / "c.db") == 1


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("CREATE TABLE t (a)", "another program"),
        ("PRAGMA application_id = 1886351473; PRAGMA user_version = 2", "newer"),
        (None, "not a database"),
    ],
)
def test_other_files_are_refused_and_left_alone(lab, script, message):
    path = lab.folder / "c.db"
    execute(path, script) if script else path.write_text("precious" * 99)
    before = path.read_bytes()
    with pytest.raises(popqc.OptionError, match=message):
        calls(lab, lab.fake())
    assert path.read_bytes() == before
    lab.assert_clean()


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE answers SET gates = x'0102'",
        "UPDATE answers SET gates = x'01000000ff0000000000000000000000'",
        "DROP TABLE answers",
    ],
)
def test_damage_costs_only_calls(lab, damage):
    oracle = lab.fake()
    calls(lab, oracle)
    execute(lab.folder / "c.db", damage)
    assert calls(lab, oracle) == 1


async def test_format_1_stays_readable(tmp_path):
    key = "8b5cd6ed3dd49e81f12f3797b6f9fb569d43edc074de2d3a08b86f85f1564857"
    stored = "03000000010000000000000000000020" + "04000000010000000000000000000000"
    execute(
        tmp_path / "c.db",
        "PRAGMA application_id = 1886351473; PRAGMA user_version = 1;"
        "CREATE TABLE answers (key BLOB PRIMARY KEY, gates BLOB NOT NULL);"
        f"INSERT INTO answers VALUES (x'{key}', x'{stored}');",
    )
    assert key == hashlib.sha256(b'["tool", {"a": "1"}]\0\1' + bytes(15)).hexdigest()
    async with cache.CacheFile(str(tmp_path / "c.db"), pytest.fail) as file:
        gates = await file.get(cache.key_maker(["tool", {"a": "1"}])(records(h(0))), 2)
    assert gates.tolist() == [rz(1, 1), cx(0, 1)]
