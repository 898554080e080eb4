"""One suite for both databases."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from hashlib import sha256

import pytest
from sqlalchemy import exc, select, text

from gateway.domain.notes import IN
from gateway.errors import LostLeadershipError, UnavailableError
from gateway.store import bulk, counters, journal, leader, outbox, sessions, tables
from gateway.store.database import Database, driver
from gateway.store.leader import Leadership
from tests.support.desk import MORNING


@pytest.fixture
def database(database_url):
    opened = Database(database_url)
    yield opened
    opened.close()


def draft(number, raw=b"35=0\x01"):
    return journal.Draft("tradeweb", 1, IN, number, "0", raw)


def test_the_journal_keeps_every_byte_and_chains_across_commits(database):
    at, raw = datetime(2027, 1, 12, 14, 30, tzinfo=UTC), bytes(range(256))
    for number, entry in enumerate((draft(7, raw), draft(8, raw)._replace(fault="no CheckSum")), 1):
        with database.write() as tx:
            assert journal.append(tx, [entry], at) == number
    with database.read() as tx:
        stored = [(entry.raw, entry.at, entry.hash) for entry in journal.everything(tx)]
    first = sha256(bytes(32) + b"1|2027-01-12T14:30:00.000000+00:00|tradeweb|1|in|7|0|\0" + raw).digest()
    second = sha256(first + b"2|2027-01-12T14:30:00.000000+00:00|tradeweb|1|in|8|0|no CheckSum\0" + raw).digest()
    assert stored == [(raw, at, first), (raw, at, second)]


def test_sqlite_syncs_its_log_at_every_commit(desk):
    with desk.gateway.database.write() as tx:
        settings = [tx.exec_driver_sql(f"PRAGMA {name}").scalar() for name in ("journal_mode", "synchronous")]
    assert settings == ["wal", 2]  # FULL


@pytest.mark.parametrize("statement", ["UPDATE messages SET msg_type = 'X'", "DELETE FROM messages"])
def test_the_database_itself_refuses_to_change_the_journal(database, statement):
    with database.write() as tx:
        journal.append(tx, [draft(1)], MORNING)
    with pytest.raises(exc.DatabaseError, match="append-only"), database.write() as tx:
        tx.execute(text(statement))


def test_a_failed_transaction_leaves_no_hole_in_the_journal(database):
    with pytest.raises(ZeroDivisionError), database.write() as tx:
        journal.append(tx, [draft(1)], MORNING) / 0
    with database.write() as tx:
        assert journal.append(tx, [draft(1)], MORNING) == 1


def test_a_connection_that_has_served_a_read_still_undoes_a_failed_write(database):
    with database.read() as tx:
        counters.value(tx, "total")
        used = driver(tx)
    with pytest.raises(ZeroDivisionError), database.write() as tx:
        assert driver(tx) is used
        counters.advance(tx, "total") / 0
    with database.read() as tx:
        assert counters.value(tx, "total") == 0


@pytest.mark.parametrize(("opening", "seen"), [(Database.read, 1), (Database.snapshot, 0)])
def test_a_read_sees_a_later_commit_and_a_snapshot_does_not(database, opening, seen):
    with opening(database) as reader:
        assert counters.value(reader, "total") == 0
        with database.write() as tx:
            counters.advance(tx, "total")
        assert counters.value(reader, "total") == seen


def test_writers_side_by_side_never_share_a_number(database):
    def take(_):
        with database.write() as tx:
            return counters.advance(tx, "event")

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(take, range(60))) == list(range(1, 61))


def test_amounts_come_back_exactly_with_their_scale(database):
    amounts = [Decimal("312.50"), Decimal("312.5"), Decimal("999999999999999.000000001")]
    with database.write() as tx:
        line = dict.fromkeys(tables.lines.c.keys()) | {"kind": "trade", "number": 1, "role": "account"}
        line |= {"void": False, "due": False}
        bulk.insert(tx, tables.lines, [dict(line, position=n, original_face=a) for n, a in enumerate(amounts)])
        found = tx.scalars(select(tables.lines.c.original_face).order_by(tables.lines.c.position))
        assert list(map(str, found)) == list(map(str, amounts))


@pytest.mark.parametrize(
    "row", [{"gold": "B", "miror": "C"}, {"gold": "B"}, {"gold": "B", "mirror": "C", "miror": "C"}]
)
def test_a_bulk_row_with_a_misspelt_or_missing_column_is_an_error(database, row):
    with pytest.raises(KeyError, match=r"columns of mirrors: .*mirr?or"), database.write() as tx:
        bulk.insert(tx, tables.mirrors, [{"gold": "A", "mirror": "Z"}, row])


def test_a_column_that_seldom_changes_is_still_updated(database):
    def file(name, release, committed):
        return dict.fromkeys(tables.stp_files.c.keys(), 0) | {"name": name, "release": release, "committed": committed}

    columns = tables.stp_files.c
    for batch in ([("A", 1, 1)], [("A", 1, 2), ("B", 1, 2)], [("A", 2, 3), ("B", 1, 3), ("C", 1, 3)]):
        with database.write() as tx:
            bulk.upsert(tx, tables.stp_files, [file(*row) for row in batch], ("release", "committed"), (), ("release",))
        with database.read() as tx:
            assert sorted(tx.execute(select(columns.name, columns.release, columns.committed))) == batch


def test_a_misspelt_session_column_is_an_error(database):
    with pytest.raises(exc.CompileError, match="next_inn"), database.write() as tx:
        sessions.advance(tx, "tradeweb", {"next_inn": 2})


@pytest.mark.parametrize("statement", ["SELECT valu FROM counters", "SELECT 1 FROM countrs", "SELEC 1", "SELECT f(1)"])
def test_a_faulty_statement_is_a_bug_and_not_an_outage(database, statement):
    with pytest.raises(exc.DBAPIError), database.write() as tx:
        tx.execute(text(statement))


def test_a_sqlite_file_without_our_tables_is_an_outage(tmp_path):
    (tmp_path / "emptied.db").touch()
    database = Database(f"sqlite:///{tmp_path}/emptied.db")
    with pytest.raises(UnavailableError, match="no such table: counters"), database.read() as tx:
        counters.value(tx, "total")
    database.close()


def test_the_two_orders_of_a_pair_are_claimed_together(database):
    with database.write() as tx:
        outbox.enqueue(tx, [("one", "AB", "")], MORNING)
        outbox.enqueue(tx, [("sell", "D", ""), ("buy", "D", "")], MORNING)
        assert [row.ref for row in outbox.claim(tx, 1)] == ["one"]
        assert [row.ref for row in outbox.claim(tx, 2)] == ["one", "sell", "buy"]


def test_a_row_leaves_the_queue_only_once(database):
    with database.write() as tx:
        outbox.enqueue(tx, [("order", "D", "")], MORNING, MORNING + timedelta(hours=1))
        [row] = outbox.claim(tx, 10)
        assert (outbox.claim_overdue(tx, MORNING), outbox.claim_overdue(tx, row.deadline)) == ([], [row])
        outbox.mark_sent(tx, {row.id: 7})
        outbox.mark(tx, [row], outbox.WITHDRAWN)
        assert tx.execute(select(tables.outbox.c.state, tables.outbox.c.message_id)).one() == (outbox.SENT, 7)


def test_a_role_has_one_leader_and_a_successor_fences_out_the_last(database):
    first, second, other = (
        Leadership(database, "session"),
        Leadership(database, "session"),
        Leadership(database, "worker"),
    )
    assert (first.acquire(), second.acquire(), other.acquire()) == (True, False, True)
    first._lock.release()  # as when its connection is cut, which it has not noticed
    while not second.acquire():
        pass
    with pytest.raises(LostLeadershipError), database.write() as tx:
        first.check(tx)
    with database.write() as tx:
        second.check(tx)
    second.release()
    other.release()


@pytest.mark.parametrize("seconds", [0, 3600], ids=["with a heartbeat", "without one"])
def test_no_successor_can_start_while_a_checked_write_is_open(postgresql_url, monkeypatch, seconds):
    with closing(Database(postgresql_url)) as database:
        first = Leadership(database, "session")
        assert first.acquire()
        with database.write() as tx:
            first.check(tx)
        monkeypatch.setattr(leader, "RENEW_SECONDS", seconds)
        with database.write() as tx:
            first.check(tx)
            with pytest.raises(UnavailableError, match="could not obtain lock"), database.write() as successor:
                successor.execute(text("SELECT 1 FROM leaders FOR NO KEY UPDATE NOWAIT"))  # the lock of an UPDATE
        with database.write() as successor:
            successor.execute(text("UPDATE leaders SET fence = fence + 1"))
        with pytest.raises(LostLeadershipError), database.write() as tx:
            first.check(tx)
        first.release()


def test_a_connection_that_the_server_has_just_closed_is_not_used(postgresql_url):
    database, other = Database(postgresql_url), Database(postgresql_url)
    with other.read() as killer:
        with database.read() as tx:
            pid = tx.scalar(text("SELECT pg_backend_pid()"))
        assert killer.scalar(text(f"SELECT pg_terminate_backend({pid}, 5000)"))
    with database.write() as tx:
        assert counters.advance(tx, "after") == 1
    database.close()
    other.close()
