"""A database that is locked, full or gone for a while."""

import os
import resource
import shutil
import signal
import sqlite3
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import pytest

from benchmarks import rig
from gateway.cli.sandbox import until
from gateway.errors import UnavailableError
from gateway.store import counters
from gateway.store.database import Database
from gateway.store.leader import Leadership
from tests.system.steps import assert_books_agree, completes, events, new_request, submit


@contextmanager
def locked(gateway):
    with closing(sqlite3.connect(gateway.directory / "gateway.db", timeout=30)) as intruder:
        intruder.execute("BEGIN IMMEDIATE")
        yield


@contextmanager
def full(gateway):
    """No process may write as far into any file as the database's log has come. Their own log is shorter."""
    if not hasattr(resource, "prlimit"):
        pytest.skip("only Linux can change the limits of a running process")
    usual, pids = resource.getrlimit(resource.RLIMIT_FSIZE), rig.children(gateway).values()
    for pid in pids:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (gateway.log.stat().st_size + 16_384, usual[1]))
    try:
        yield
    finally:
        for pid in pids:
            resource.prlimit(pid, resource.RLIMIT_FSIZE, usual)


@contextmanager
def moved_away(gateway):
    path = gateway.directory / "gateway.db"
    away = path.rename(path.with_name("away"))
    try:
        os.kill(rig.children(gateway)["api"], signal.SIGKILL)  # its successor must open the file afresh
        yield
        assert not path.exists()
    finally:
        away.rename(path)


@pytest.mark.parametrize("outage", [full, locked, moved_away])
def test_an_outage_answers_503_and_loses_nothing(gateway, simulator, outage):
    waiting = gateway.reaches(submit(gateway, new_request("pair", "screen"))["id"], "accepted_on_terms")
    body, alarms = new_request(), len(events(gateway, "starting again from the database"))
    with outage(gateway):
        simulator.viewer.allocate(waiting["id"])  # reports that cannot be stored yet
        refused = rig.eventually(lambda: gateway.http.post("/v1/exchanges", json=body), "an answer")
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "1")
        until(lambda: len(events(gateway, "starting again from the database")) > alarms, "the session to notice")
    for exchange in (waiting, submit(gateway, body)):
        completes(gateway, exchange)
    assert_books_agree(gateway, simulator)
    assert {death["status"] for death in events(gateway, "process died")} <= {-signal.SIGKILL}


def test_the_log_is_cut_back_after_a_long_reader_although_the_worker_is_frozen(gateway, simulator):
    log, worker = gateway.directory / "gateway.db-wal", rig.children(gateway)["worker"]
    with closing(Database(f"sqlite:///{gateway.directory}/gateway.db")) as database:
        with database.write():  # so that it is not frozen with the lock in its hands
            os.kill(worker, signal.SIGSTOP)
        try:
            with database.snapshot() as reader:
                counters.value(reader, "test")
                with database.write() as tx:
                    tx.exec_driver_sql(f"CREATE TABLE ballast AS SELECT zeroblob({65 << 20})")
                exchange = submit(gateway)
                until(lambda: events(gateway, "checkpoint failed"), "the reader to be logged")
            until(lambda: log.stat().st_size <= 32 << 20, "the log to be cut back", 10)
        finally:
            with suppress(ProcessLookupError):
                os.kill(worker, signal.SIGCONT)
    completes(gateway, exchange)
    assert_books_agree(gateway, simulator)


@pytest.fixture
def database(sqlite_url):
    with closing(Database(sqlite_url)) as opened:
        advance(opened)
        yield opened


def advance(database):
    with database.write() as tx:
        return counters.advance(tx, "test")


def test_a_commit_to_a_deleted_file_is_not_acknowledged(database):
    with pytest.raises(UnavailableError, match="No such file"), database.write() as tx:
        counters.advance(tx, "test")
        database.path.unlink()
    with pytest.raises(UnavailableError):
        advance(database)
    assert not database.path.exists()


def test_commits_do_not_go_to_the_old_file_once_a_copy_has_taken_its_place(database):
    copy = Path(shutil.copy(database.path, database.path.with_name("copy")))
    copy.rename(database.path)
    with pytest.raises(UnavailableError, match="replaced"):
        advance(database)
    assert advance(database) == 2
    database.close()
    assert advance(database) == 3


def test_an_empty_file_in_its_place_does_not_destroy_the_latest_commits(database, sqlite_url):
    away = database.path.rename(database.path.with_name("away"))
    database.close()
    database.path.touch()
    with closing(Database(sqlite_url)) as newcomer, pytest.raises(UnavailableError, match="put the database back"):
        advance(newcomer)
    away.rename(database.path)
    assert advance(database) == 2


def test_a_missing_directory_is_an_outage_and_not_a_crash(tmp_path):
    with pytest.raises(UnavailableError):
        Leadership(Database(f"sqlite:///{tmp_path}/gone/gateway.db"), "worker").acquire()
    assert list(tmp_path.iterdir()) == []
