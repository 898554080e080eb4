"""`verify` on a store that has been tampered with, and `show` by each kind of identifier."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from typer.testing import CliRunner

from gateway.cli.main import app
from gateway.store.compression import as_text
from tests.support.venue import complete


@pytest.fixture
def run(desk):
    settings = {"GATEWAY_DATA_DIR": str(desk.settings.data_dir)}
    return lambda *arguments: CliRunner().invoke(app, list(map(str, arguments)), env=settings, catch_exceptions=False)


@pytest.fixture
def path(desk):
    """Journal entries 1 to 5 and 6 to 10 are two exchanges, and 11 is a heartbeat."""
    complete(desk, "FIRST")
    complete(desk, "SECOND")
    desk.receive(("0", ""))
    return desk.settings.stp_directory / "TWTRD20270112C.TXT"


def assert_fails(result, said):
    last = result.stdout.splitlines()[-1]
    assert (result.exit_code, last[:4]) == (1, "FAIL")
    assert said in last


def test_a_good_store_passes(run, path):
    result = run("verify")
    assert (result.exit_code, [line.split()[0] for line in result.stdout.splitlines()]) == (0, ["ok"] * 5)


@pytest.mark.parametrize("change", ["UPDATE messages SET seq_num = 0", "DELETE FROM messages"])
def test_the_database_refuses_to_change_the_journal(desk, path, change):
    with closing(sqlite3.connect(desk.gateway.database.path)) as intruder, pytest.raises(sqlite3.IntegrityError):
        intruder.execute(change)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("UPDATE messages SET raw = CAST(raw || ' ' AS BLOB) WHERE id IN (3, 7)", "entry 3 (35=8) does not match"),
        ("UPDATE messages SET raw = replace(raw, 'GROWTH', 'OTHERS') WHERE id = 4", "journal entry 4"),
        ("DELETE FROM messages WHERE id = 4", "journal entry 4 is missing"),
        ("DELETE FROM messages WHERE id > 8", "should have 11 entries, but ends at 8"),
        ("DELETE FROM messages WHERE id = 11; UPDATE state SET journal_id = 10 WHERE name = 'journal'", "ends at 10"),
        ("DELETE FROM actions WHERE kind = 'submit'", "which no request or message gives"),
        ("UPDATE trade_groups SET body = replace(as_text(body), 'GROWTH', 'OTHERS')", "has another reading of"),
        ("UPDATE trade_groups SET body = 'nonsense'", "trade state cannot be read"),
        ("UPDATE trade_groups SET body = substr(body, 1, 99)", "trade state cannot be read"),
        (
            "UPDATE records SET status = 'cancelled' WHERE kind = 'exchange'",
            "has status 'cancelled', but the replay gives 'completed'",
        ),
        ("UPDATE lines SET exchange_id = '1' WHERE role = 'account'", "has exchange_id '1'"),
        ("UPDATE records SET cusip = '3128MJ3T5' WHERE kind = 'trade'", "has cusip '3128MJ3T5'"),
        ("DELETE FROM records WHERE kind = 'trade' AND number = 2", " follows from the journal, but is not stored"),
    ],
)
def test_a_changed_store_is_named(desk, run, path, change, said):
    with closing(sqlite3.connect(desk.gateway.database.path)) as intruder:
        for (trigger,) in intruder.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            intruder.execute(f"DROP TRIGGER {trigger}")
        intruder.create_function("as_text", 1, as_text)
        intruder.executescript(change)
    assert_fails(run("verify"), said)


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda path: path.write_bytes(path.read_bytes().replace(b"SECOND", b"SECONT")), "at line 9"),
        (lambda path: path.write_bytes(path.read_bytes() * 2), "at line 17"),
        (lambda path: path.write_bytes(path.read_bytes()[:-10]), "lacks its last 10 bytes"),
        (lambda path: path.unlink(), "TWTRD20270112C.TXT is not in"),
        (lambda path: shutil.copy(path, path.with_name("TWTRD20270113C.TXT")), "the store has no rows for it"),
    ],
)
def test_a_changed_missing_or_stray_stp_file_is_named(run, path, damage, said):
    damage(path)
    assert_fails(run("verify"), said)


def test_a_rebuilt_file_in_an_archive_stands_in_for_a_missing_one(run, path, tmp_path):
    path.unlink()
    assert run("stp", "rebuild", "2027-01-12", tmp_path / "archive").stdout == f"{tmp_path / 'archive' / path.name}\n"
    assert run("verify", "--archive", tmp_path / "archive").exit_code == 0


def test_show_finds_one_exchange_by_each_of_its_identifiers(desk, run, path):
    exchange, sell, buy = complete(desk, "THIRD", style="pair")
    trade = next(trade["id"] for trade in desk.items("/v1/trades") if trade["exchange"] == exchange["id"])
    ours = [exchange["id"], "THIRD", trade, sell.cl_ord_id, buy.cl_ord_id]
    theirs = [sell.order_id, buy.order_id, sell.tie, buy.exec_id, buy.report_id, buy.exchange_id("GROWTH")]
    for identifier in ours + theirs:
        stories = [json.loads(line) for line in run("show", identifier, "--json").stdout.splitlines()]
        assert [found["id"] for story in stories for found in story["exchanges"]] == [exchange["id"]], identifier
