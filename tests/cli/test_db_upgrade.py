"""Upgrades a database that the first release made."""

from contextlib import closing
from decimal import Decimal

import pytest
from sqlalchemy import text
from typer.testing import CliRunner

from gateway import bootstrap
from gateway.cli.main import app
from gateway.errors import ConfigurationError, NotFoundError
from gateway.service.booking import correlate
from gateway.service.booking.rebook import list_held, rebook
from gateway.settings import Settings
from gateway.store import schema
from gateway.store.database import Database
from tests.support import released
from tests.support.orders import ON
from tests.support.venue import completion

# The first release took these for breaks, and this one can read them.
NOW_EXPLAINED = {"screen_doubled", "only_cl_ord_id", "open_shared_198", "open_shared_order_id"}


@pytest.fixture(params=["sqlite", "postgresql"])
def old(request, tmp_path):
    url = (
        f"sqlite:///{tmp_path}/gateway.db" if request.param == "sqlite" else request.getfixturevalue("cluster").create()
    )
    settings = Settings.only(data_dir=tmp_path, database_url=url, **ON)
    return settings, released.load(url, settings.stp_directory)


def upgraded(old, make_desk):
    settings, release = old
    bootstrap.upgrade_database(settings)[0].close()
    desk = release.resume(make_desk(settings.database, **ON))
    correlate.review_open_breaks(desk.gateway, desk.leadership)
    desk.wait()
    return desk, release.scenarios


def bookings(database):
    with database.read() as tx:
        query = text("SELECT subject, booking FROM events WHERE booking IS NOT NULL ORDER BY number")
        return [tuple(row) for row in tx.execute(query)]


def live(desk, exec_id_or_reference, column="customer_trade_reference"):
    rows = {}
    for row in desk.stp():
        key = row["trade_date"], row["trade_number"], row["breakdown_number"]
        rows[key] = row if row["trade_state"] == "Accepted" else None
    return [row for row in rows.values() if row and row[column] == exec_id_or_reference]


def test_this_release_backs_up_a_database_that_awaits_its_upgrade(old, tmp_path, request):
    variables = {"GATEWAY_DATABASE_URL": old[0].database, "GATEWAY_DATA_DIR": str(tmp_path)}
    if old[0].database.startswith("postgresql"):
        variables["PATH"] = str(request.getfixturevalue("cluster").binaries)
    done = CliRunner().invoke(app, ["db", "backup", str(tmp_path / "backup")], env=variables)
    assert done.exit_code == 0 and (tmp_path / "backup").stat().st_size, done.exception
    with closing(Database(old[0].database)) as database:
        assert schema.revision(database) == "0001"


def test_an_upgrade_books_nothing_keeps_every_break_and_lists_what_differs(old, make_desk):
    settings, release = old
    database, file = Database(settings.database), release.stp_file.read_bytes()
    before = bookings(database)
    desk, scenarios = upgraded(old, make_desk)
    assert (bookings(database), release.stp_file.read_bytes()) == (before, file)
    database.close()

    now = {found["id"]: found for found in desk.items("/v1/breaks?status=all")}
    for name, scenario in scenarios.items():
        for was in scenario.breaks:
            assert now.pop(was["id"])["status"] == ("explained" if name in NOW_EXPLAINED else was["status"]), name
    owner = {subject: name for name, s in scenarios.items() for subject in (*s.exchanges, *s.orders, *s.trades)}
    owner |= {x["id"]: "recovered" for x in desk.items("/v1/exchanges") if x["recovered"]}
    new = {(owner[found["exchange"] or found["trade"]], found["kind"]) for found in now.values()}
    assert new == {
        ("resolved_missing_fills", "missing_report"),
        ("negative_price", "invalid_price"),
        ("pending", "one_leg_dead"),
        ("recovered", "traded_outright"),
    }

    held = {owner[each.id]: " ".join(each.differences) for each in list_held(desk.gateway)}
    assert "principal_amount 1009000.00 for 100000.00" in held["two_fills"]
    assert "dealer GS for FMEX" in held["screen_treasury"]
    assert "never told to book" in held["only_cl_ord_id"]
    assert not any(name.startswith("clean_") and name != "clean_order" for name in held)
    desk.verify()


def test_rebooking_writes_the_true_figures_once_and_records_why(old, make_desk):
    desk, scenarios = upgraded(old, make_desk)
    [order] = scenarios["two_fills"].orders
    assert desk.call("GET", f"/v1/orders/{order}")["awaiting_rebook"]
    assert rebook(desk.gateway, ["two_fills"], "Agreed with the back office", "ops") == [order]
    desk.work()
    assert [Decimal(row["principal_amount"]) for row in live(desk, "two_fills")] == [1_009_000]
    assert not desk.call("GET", f"/v1/orders/{order}")["awaiting_rebook"]
    steps = [step["summary"] for step in desk.items(f"/v1/orders/{order}/timeline")]
    assert "ops rebooked it: Agreed with the back office" in steps
    with pytest.raises(NotFoundError, match="two_fills"):
        rebook(desk.gateway, ["two_fills"], "Again", "ops")

    rebook(desk.gateway, None, "The rest", "ops")
    desk.work()
    [doubled] = scenarios["screen_doubled"].legs
    trades = [trade for trade in desk.items("/v1/trades") if trade["order_id"] == doubled.order_id]
    assert [(trade["trade_date"], trade["price"]) for trade in trades] == [("2027-01-12", "101.75")]
    assert [Decimal(row["price"]) for row in live(desk, doubled.exec_id, "exec_id")] == [Decimal("101.75")]
    assert list_held(desk.gateway) == []
    desk.verify()


def test_old_trades_go_on_and_the_venues_correction_ends_a_hold(old, make_desk):
    desk, scenarios = upgraded(old, make_desk)
    before = len(bookings(desk.gateway.database))
    desk.receive(*completion(*scenarios["just_sent"].legs))
    desk.receive(*(leg.busted() for leg in scenarios["clean_pair"].legs))
    desk.receive(scenarios["screen_mbs"].legs[0].corrected({7024: None, 23521: None, 31: "99", 6: "99"}))
    assert bookings(desk.gateway.database)[before:] == [
        (scenarios["just_sent"].exchanges[0], "book"),
        (scenarios["clean_pair"].exchanges[0], "reverse"),
        (scenarios["screen_mbs"].trades[0], "book"),
    ]
    assert live(desk, "clean_pair") == []
    desk.verify()


def test_the_gateway_does_not_open_until_the_journal_has_been_read_again(old):
    settings, _ = old
    database = Database(settings.database)
    schema.upgrade(database)
    database.close()
    with pytest.raises(ConfigurationError, match="db upgrade"):
        bootstrap.open_gateway(settings)

    def run(*arguments):
        env = {"GATEWAY_DATA_DIR": str(settings.data_dir), "GATEWAY_DATABASE_URL": settings.database}
        return CliRunner().invoke(app, arguments, env=env, catch_exceptions=False)

    assert "(two_fills): " in run("db", "upgrade").stdout
    assert run("rebook", "two_fills").exit_code == 2  # it has no reason
    assert "Rebooked O" in run("rebook", "--all", "--reason", "Checked").stdout.replace("Rebooked X", "Rebooked O")
    assert run("rebook", "--list").stdout == "Nothing waits to be rebooked.\n"
