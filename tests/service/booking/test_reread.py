"""The journal is read again under a mended profile, and what changes waits for `rebook`."""

from contextlib import contextmanager
from datetime import date

import pytest

from benchmarks.counterparty import until
from gateway.errors import ConflictError, NotFoundError
from gateway.service.booking import reread as module
from gateway.service.booking.rebook import list_held, rebook
from gateway.service.gateway import Gateway
from gateway.store import actions
from tests.service.booking.test_trade_capture import ACCOUNTS, OTHER, booked, message
from tests.support.venue import BUY, VenueLeg, begin

DAY = date(2027, 1, 12)


def screen_trade(tags, day="20270112"):
    return VenueLeg(BUY, None, trade_date=day).accepted({7024: None, 23521: None} | tags)


def has_a_leader(database):
    """PostgreSQL frees a lock a moment after its connection has closed."""
    with database.read() as tx:
        locks = "pg_locks JOIN pg_database d ON d.oid = database AND datname = current_database()"
        return not database.path and tx.exec_driver_sql(f"SELECT 1 FROM {locks} WHERE locktype = 'advisory'").first()


@contextmanager
def stopped(desk, places, **entries):
    """Stop the desk's worker, and give it a profile with these places in an execution report."""
    old = desk.gateway
    profile = type(old.profile)(**old.profile.model_dump() | {"read_layouts": {"8": places}} | entries)
    desk.gateway = Gateway(old.settings, old.database, profile, old.clock)
    desk.leadership.release()
    until(lambda: not has_a_leader(old.database))
    yield desk.gateway
    until(desk.leadership.acquire)
    desk.work()


def reread(desk, places, since=DAY):
    with stopped(desk, places) as gateway:
        return module.reread(gateway, since, "Mended", "ann")


def rows(desk):
    return [(row["trade_state"], float(row["price"])) for row in desk.stp()]


def test_a_misread_price_waits_for_rebook_and_earlier_days_are_left(any_desk):
    desk = any_desk
    desk.receive(screen_trade({20031: 99, 6: None}))
    desk.wait(86_400)
    desk.receive(screen_trade({20031: 98, 6: None}, "20270113"))
    assert reread(desk, {"LastPx": 20031}, date(2027, 1, 13)) == (1, 1, [])
    assert (rows(desk), len(list_held(desk.gateway))) == ([("Accepted", 101.5)] * 2, 1)
    desk.verify()
    rebook(desk.gateway, None, "Agreed", "bob")
    desk.work()
    assert rows(desk)[2:] == [("Cancel-mod", 101.5), ("Accepted", 98)]
    with desk.gateway.database.read() as tx:
        audited = [(each.actor, each.reason) for each in actions.everything(tx) if each.kind == "reread"]
    assert audited == [("ann", "From 2027-01-13: Mended")]


def test_an_unreadable_report_becomes_a_trade_and_can_be_misread_again(desk):
    desk.receive(screen_trade({37: None, 20037: "A"}))
    done = reread(desk, {"OrderID": 20037})
    assert ([(it.kind, it.status) for it in done.breaks], rows(desk)) == ([("unreadable_message", "explained")], [])
    desk.verify()
    rebook(desk.gateway, None, "Agreed", "bob")
    reread(desk, {})
    assert (rows(desk), desk.breaks()) == ([("Accepted", 101.5)], ["unreadable_message"])
    desk.verify()
    reread(desk, {"OrderID": 20037})
    assert (rows(desk), desk.breaks(), list_held(desk.gateway)) == ([("Accepted", 101.5)], [], [])


def test_a_trade_that_no_report_tells_of_any_more_is_cancelled(make_desk):
    desk = make_desk(profile={"trade_capture": "book"})
    desk.receive(message("AE ", "A"))
    with stopped(desk, {}, trade_capture="compare") as gateway:
        module.reread(gateway, DAY, "Mended", "ann")
    rebook(desk.gateway, None, "Agreed", "bob")
    desk.work()
    assert (rows(desk), desk.breaks()) == ([("Accepted", 100), ("Cancel", 100)], ["trade_capture_mismatch"])


def test_a_trade_capture_that_may_repeat_a_booked_trade_is_held_though_it_came_first(desk):
    desk.receive(message(OTHER, "A"), message("8 ", "A"))
    with stopped(desk, {}, trade_capture="book") as gateway:
        module.reread(gateway, DAY, "Mended", "ann")
    rebook(desk.gateway, None, "Agreed", "bob")
    desk.work()
    assert (booked(desk, 0), desk.breaks()) == (["1000@100"], ["wrong_tie"])


def test_a_misread_identifier_leaves_one_trade(any_desk):
    desk = any_desk
    desk.receive(screen_trade({20037: "A", 20017: "E"}))
    reread(desk, {"OrderID": 20037, "ExecID": 20017})
    desk.verify()
    rebook(desk.gateway, None, "Agreed", "bob")
    desk.work()
    assert [trade["order_id"] for trade in desk.items("/v1/trades")] == ["A"]
    assert sorted(state for state, _ in rows(desk)) == ["Accepted", "Accepted", "Cancel"]


def test_both_legs_stay_tied_while_their_order_ids_change(desk):
    exchange, *legs = begin(desk, mode="none", style="single", buy_cusip=None)
    tags = [{20037: f"REAL{leg.side}", 23506: "7"} for leg in legs]
    desk.receive(*map(VenueLeg.terms, legs, tags), *map(VenueLeg.accepted, legs, tags))
    assert reread(desk, {"OrderID": 20037}) == (4, 4, [])
    desk.verify()
    rebook(desk.gateway, None, "Agreed", "bob")
    desk.work()
    assert (desk.get(exchange)["status"], desk.get(exchange)["buy"]["order_id"]) == ("completed", "REAL1")


def test_a_new_reading_that_is_a_break_holds_the_old_booking(desk):
    desk.receive(screen_trade({20031: -1, 6: None}))
    assert [found.kind for found in reread(desk, {"LastPx": 20031}).breaks] == ["invalid_price"]
    assert rows(desk) == [("Accepted", 101.5)]


def test_it_changes_nothing_if_it_is_refused_or_interrupted(desk, monkeypatch):
    desk.receive(screen_trade({20031: 99, 6: None}))
    with pytest.raises(ConflictError, match="stop `serve`"):
        module.reread(desk.gateway, DAY, "Mended", "ann")
    with stopped(desk, {"LastPx": 20031}) as gateway:
        with pytest.raises(NotFoundError, match="nothing from 2027-01-13"):
            module.reread(gateway, date(2027, 1, 13), "Mended", "ann")
        monkeypatch.setattr(module, "BATCH_GROUPS", 0)  # it fails after the facts have been replaced
        with pytest.raises(ValueError, match="zero"):
            module.reread(gateway, DAY, "Mended", "ann")
    assert ([trade["price"] for trade in desk.items("/v1/trades")], list_held(desk.gateway)) == (["101.5"], [])


def test_trade_captures_that_were_breaks_are_booked_in_the_mended_unit(desk):
    desk.receive(message(f"AE {ACCOUNTS}", "A"), message("8 ", "B"), message("AE ", "B"))
    desk.wait()
    with stopped(desk, {}, trade_capture="book", quantity_unit=1000) as gateway:
        module.reread(gateway, DAY, "Mended", "ann")
    assert (booked(desk, 0), desk.breaks()) == (["1000@100"], [])
    desk.verify()
    rebook(desk.gateway, None, "Agreed", "bob")
    desk.work()
    assert booked(desk, 0) == ["1000000@100", "400000@100 B", "600000@100 A"]
