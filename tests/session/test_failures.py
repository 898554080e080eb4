"""Deaths, drops and database trouble. Numbers are FIX session-layer test cases."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

from benchmarks.counterparty import until
from gateway.service.sessions import control as session_control
from gateway.store.leader import Leadership
from tests.session.rig import Host, report


@pytest.fixture
def standby(tmp_path):
    host = Host(tmp_path / "standby.log")
    yield host
    host.kill()


@pytest.fixture
def sql(rig):
    with closing(sqlite3.connect(rig.directory / "gateway.db", isolation_level=None)) as connection:
        yield connection


def test_kill_9_under_load_loses_and_doubles_nothing(rig, venue):
    venue.on_message = lambda message: venue.send("8", report(message[11]))
    refs = [f"R{n}" for n in range(1500)]
    rig.queue(*refs)
    for reached in (1, 700):
        rig.launch()
        rig.delivered(reached)
        rig.host.kill()
        venue.disconnect()
    rig.start()
    assert rig.delivered(len(refs)) == refs
    venue.settle()
    assert rig.reports() == refs and len(rig.entries("out", "D")) == len(refs)
    rig.host.stop()
    assert list((rig.directory / "run").glob("engine-*")) == []


def test_a_second_process_never_connects_and_then_answers_for_the_first(rig, venue, standby):
    rig.start()
    standby.start(rig.job("second"))
    until(lambda: "standing by" in standby.log.read_text(), seconds=30)
    venue.deaf = True
    rig.queue("A")
    venue.expect("D")
    assert venue.connections == 1 and rig.status().leader == "first"
    rig.host.kill()
    venue.deaf = False
    rig.logged_on(2)
    assert rig.delivered(1) == ["A"] and rig.status().leader == "second"


def test_logged_on_is_neither_believed_of_a_silent_leader_nor_inherited(rig, sql):
    rig.start()
    with rig.database.read() as tx:
        assert not session_control.status(tx, rig.fix, datetime.now(UTC) + timedelta(seconds=6)).logged_on
    rig.host.stop()
    sql.execute("UPDATE sessions SET logged_on = 1, connected = 1")
    successor = Leadership(rig.database, "session", "second")
    assert successor.acquire() and not rig.status().logged_on
    successor.release()


def test_a_dropped_connection_in_mid_message_loses_nothing(rig, venue):
    rig.start()
    venue.write(venue.number("8", report("A")) + venue.number("8", report("B"))[:60])
    venue.disconnect()
    rig.logged_on(2)
    assert rig.reports() == ["A", "B"]


def test_4a_and_6_a_silent_connection_is_tested_and_then_dropped(rig, venue):
    rig.start(heartbeat_seconds=1)
    venue.mute = True
    venue.expect("A", 2)
    assert venue.seen("1") and "silent" in rig.status().last_error


def test_a_venue_that_is_silent_at_logon_is_not_said_to_have_broken_the_protocol(rig, venue):
    """With the usual heartbeat, the wait for the Logon is as long as the engine's own would be."""
    venue.mute = True
    rig.launch(heartbeat_seconds=30)
    rig.until(lambda: rig.status().last_error, "an error", 30)
    assert rig.status().last_error == "the venue did not answer the Logon"


def test_nothing_is_sent_while_the_database_is_locked_and_nothing_is_lost(rig, venue, sql):
    rig.busy_seconds = 0.5
    rig.start()
    sql.execute("BEGIN IMMEDIATE")
    before = len(venue.wire)
    venue.send("8", report("A"))
    venue.send("1", "112=locked|")
    until(lambda: not venue.logged_on, "the gateway to drop the connection")
    assert len(venue.wire) == before
    sql.execute("ROLLBACK")
    rig.logged_on(2)
    assert rig.reports() == ["A"]


def test_an_order_whose_commit_fails_is_not_sent_until_one_succeeds(rig, venue, sql):
    rig.start()
    # A table that has run out of ids gives the error of a full disk, here after the engine has numbered the order.
    sql.execute("CREATE TABLE spent (id INTEGER PRIMARY KEY AUTOINCREMENT)")
    sql.execute("INSERT INTO spent VALUES (9223372036854775807)")
    sql.execute("CREATE TRIGGER full BEFORE UPDATE ON outbox BEGIN INSERT INTO spent VALUES (NULL); END")
    rig.queue("A")
    until(lambda: not venue.logged_on or venue.connections > 1)
    assert not venue.seen("D")
    sql.execute("DROP TRIGGER full")
    assert rig.delivered(1) == ["A"] and len(rig.entries("out", "D")) == 1


def test_a_replaced_leader_sends_nothing_more_on_its_connection(rig, venue, sql):
    rig.start()
    venue.accepting = False
    sql.execute("UPDATE leaders SET fence = fence + 1")
    rig.queue("A")
    until(lambda: not venue.logged_on)
    assert not venue.seen("D") and not venue.seen("5")


def test_the_controls_do_not_load_the_engine():
    modules = "gateway.service.sessions.control, gateway.session.transport"
    code = f"import sys, {modules}; sys.exit('quickfix' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
