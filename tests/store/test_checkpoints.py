import resource
import sqlite3
from contextlib import closing, nullcontext
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
from sqlalchemy import event
from structlog.testing import CapturingLogger

from gateway import bootstrap
from gateway.errors import ConfigurationError
from gateway.service.operations import preflight
from gateway.store import checkpoints, leader, outbox
from gateway.store.database import Database

MIB = 1 << 20


@pytest.fixture
def database(sqlite_url):
    with closing(Database(sqlite_url)) as opened:
        with opened.write() as tx:
            tx.exec_driver_sql("CREATE TABLE ballast (data BLOB)")
        yield opened


@pytest.fixture
def neighbour(database):
    with closing(sqlite3.connect(database.path, timeout=0, isolation_level=None)) as connection:
        yield connection


@pytest.fixture
def logged(monkeypatch):
    monkeypatch.setattr(checkpoints, "log", logger := CapturingLogger())
    return logger.calls


def write(database, megabytes):
    with database.write() as tx:
        tx.exec_driver_sql(f"INSERT INTO ballast VALUES (zeroblob({megabytes << 20}))")


def attempts(database):
    """A list that gains an entry for each checkpoint that is tried."""
    seen = []

    @event.listens_for(database.engine, "before_cursor_execute")
    def note(_connection, _cursor, statement, *_):
        if "wal_checkpoint" in statement:
            seen.append(statement)

    return seen


def findings(database):
    return {check.subject: check for check in preflight.examine_sqlite(database)}


def test_the_affected_versions():
    bad = [(3, 40, 1), (3, 44, 5), (3, 45, 0), (3, 50, 6), (3, 51, 0), (3, 51, 2)]
    good = [(3, 44, 6), (3, 50, 7), (3, 51, 3), (3, 53, 0)]
    assert list(filter(checkpoints.has_reset_bug, bad + good)) == bad


def test_a_commit_never_makes_a_checkpoint(database):
    before = database.path.stat().st_size
    write(database, 65)
    write(database, 1)
    assert database.path.stat().st_size == before


@pytest.mark.parametrize(("affected", "locked"), [(True, [True]), (False, [False, True])])
def test_an_affected_version_copies_only_while_nobody_can_write(database, neighbour, monkeypatch, affected, locked):
    monkeypatch.setattr(checkpoints, "EXCLUSIVE", affected)
    seen = []

    @event.listens_for(database.engine, "before_cursor_execute")
    def interfere(_connection, _cursor, statement, *_):
        if "wal_checkpoint" in statement:
            try:
                neighbour.execute("INSERT INTO ballast VALUES (1)")
                seen.append(False)
            except sqlite3.OperationalError:
                seen.append(True)

    write(database, 33)
    assert checkpoints.checkpoint(database) == 0
    assert seen == locked and database.path.stat().st_size > 33 * MIB
    write(database, 1)
    assert checkpoints.log_bytes(database) == 32 * MIB


def test_a_checkpoint_gives_way_to_a_queued_order_until_the_log_reaches_its_limit(database, monkeypatch):
    monkeypatch.setattr(checkpoints, "EXCLUSIVE", True)
    with database.write() as tx:
        outbox.enqueue(tx, [("O1", "D", "")], datetime.now(UTC))
    write(database, 33)
    assert checkpoints.checkpoint(database) is None and database.path.stat().st_size < 2 * MIB
    write(database, 32)
    assert checkpoints.checkpoint(database) == 0 and database.path.stat().st_size > 65 * MIB


def test_a_leader_that_has_just_committed_needs_no_lock_before_the_wire(database, neighbour, monkeypatch):
    now = [1000.0]
    monkeypatch.setattr(leader, "time", SimpleNamespace(monotonic=lambda: now[0]))
    leadership = leader.Leadership(database, "session")
    assert leadership.acquire()
    now[0] += 60
    with database.write() as tx:
        leadership.check(tx)
    neighbour.execute("BEGIN IMMEDIATE")  # as a checkpoint does
    leadership.renew()
    assert leadership.fresh
    leadership.release()


def test_a_long_reader_is_tried_once_a_second_and_logged_once(database, neighbour, monkeypatch, logged):
    now = [1000.0]
    monkeypatch.setattr(checkpoints, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(checkpoints, "EXCLUSIVE", True)
    neighbour.execute("BEGIN")
    neighbour.execute("SELECT * FROM ballast").fetchall()
    write(database, 65)
    checkpointer, tried = checkpoints.Checkpointer(database), attempts(database)
    for _ in range(24):  # in three seconds
        write(database, 0)
        checkpointer.run(above=32 * MIB)
        now[0] += 0.125
    assert len(tried) == 3 * 2
    assert [line.kwargs["cause"][:8] for line in logged] == ["a reader"]
    neighbour.execute("COMMIT")
    checkpointer.run(above=32 * MIB)
    write(database, 0)
    assert checkpoints.log_bytes(database) == 32 * MIB


def test_a_checkpoint_that_cannot_write_is_logged_and_loses_nothing(database, logged):
    write(database, 3)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2 * MIB, usual[1]))
    try:
        checkpoints.Checkpointer(database).run(above=0)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert [line.kwargs["cause"] for line in logged] == ["the database is unavailable: disk I/O error"]
    assert checkpoints.checkpoint(database) == 0
    with database.read() as tx:
        assert tx.exec_driver_sql("SELECT length(data) FROM ballast").scalar_one() == 3 * MIB


def test_doctor_reports_a_reader_that_keeps_the_log_from_shrinking(database, neighbour):
    neighbour.execute("BEGIN")
    neighbour.execute("SELECT * FROM ballast").fetchall()
    write(database, 5)
    assert findings(database)["SQLite log"].verdict == "warn"
    neighbour.execute("COMMIT")
    assert "SQLite log" not in findings(database)


@pytest.mark.parametrize(("outer", "inner", "refused"), [("ext4", "nfs4", True), ("nfs4", "ext4", False)])
def test_no_gateway_starts_on_a_network_file_system(desk, tmp_path, monkeypatch, outer, inner, refused):
    (mounts := tmp_path / "mounts").write_text(f"a / {outer} rw 0 0\nb {tmp_path.resolve()} {inner} rw 0 0\n")
    monkeypatch.setattr(preflight, "MOUNTS", mounts)
    assert [check.verdict for check in findings(desk.gateway.database).values()] == ["ok"] + ["fail"] * refused
    with pytest.raises(ConfigurationError, match="network file system") if refused else nullcontext():
        bootstrap.check_database(desk.gateway)
