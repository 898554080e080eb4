"""Whichever index leads, a listing has the rows that its filter means, and its work does not grow with the others."""

from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from random import Random

import msgspec
import pytest

from gateway.domain.lifecycle import Stage, Status
from gateway.domain.order import OrderStatus
from gateway.domain.trade_groups.changes import body_of
from gateway.domain.views.lines import VIEWS, lines_of
from gateway.service.blotters.records import PageRequest, RecordFilter
from gateway.store.blotters import filters, reader
from gateway.store.booking import records
from gateway.store.database import driver
from tests.support.desk import MORNING
from tests.support.orders import ON, Placed
from tests.support.venue import complete

USUAL = {"exchange": Status.COMPLETED, "order": OrderStatus.COMPLETED, "trade": Stage.ACCEPTED}
ACCOUNTS = ["A", "B", "C", "D"]


def day(offset):
    return date(2027, 1, 12) + timedelta(offset)


def originals(desk):
    complete(desk)
    Placed(desk, mode="pre")
    return {kind: msgspec.convert(desk.items(f"/v1/{kind}s")[0], VIEWS[kind]) for kind in VIEWS}


def store(desk, kind, original, rows):
    """Each row is a number, the offsets of its day and its settlement, two accounts, and whether it is cancelled."""
    changes, field = [], "requested_allocations" if kind == "order" else "allocations"
    for number, made, settles, accounts, cancelled in rows:
        split = [replace(part, account=name) for part, name in zip(getattr(original, field), accounts, strict=True)]
        view = replace(
            original, id=f"N{number}", reference=f"R{number}", settlement_date=day(settles), **{field: split}
        )
        if kind == "exchange":
            view.requested = None
        view.status = type(view.status).CANCELLED if cancelled else USUAL[kind]
        view = replace(
            view, **{"trade_date": day(made)} if kind == "trade" else {"created_at": MORNING + timedelta(made)}
        )
        changes.append(records.Record(1, number, view, body_of(view), lines_of(view)))
    with desk.gateway.database.write() as tx:
        records.save(tx, changes)


def listed(database, wanted, window):
    found = []
    with database.read(scoped=True) as tx:
        while True:
            page = reader.page(tx, wanted, window)
            found += [stored.id for stored in page.items]
            if page.next_cursor is None:
                return [int(name[1:]) for name in found if name.startswith("N")]
            window = window._replace(cursor=page.next_cursor)


def fits(row, wanted, own):
    number, made, settles, accounts, cancelled = row
    return (
        (wanted.day_from or date.min) <= day(made) <= (wanted.day_to or date.max)
        and (wanted.settles_from or date.min) <= day(settles) <= (wanted.settles_to or date.max)
        and wanted.account in (None, *accounts)
        and wanted.reference in (None, f"R{number}")
        and (wanted.status is None or (wanted.status == "cancelled") == cancelled)
        and (own is None or (not own.isdisjoint(accounts) and wanted.account in (None, *own)))
    )


@pytest.mark.parametrize("kind", VIEWS)
def test_a_listing_has_just_the_rows_that_its_filter_means(make_desk, database_url, monkeypatch, kind):
    desk, chance, found = make_desk(database_url, **ON), Random(1), 0
    # Dates rise with the numbers, but not strictly, and some days have no rows.
    rows = [
        (n, n // 10 * 2 + chance.choice((0, 0, 0, -3)), chance.randrange(9), chance.sample(ACCOUNTS, 2), n % 7 == 0)
        for n in range(10, 50)
    ]
    store(desk, kind, originals(desk)[kind], rows)
    choices = dict.fromkeys(("day_from", "day_to", "settles_from", "settles_to"), tuple(map(day, range(-2, 11))))
    choices |= {"account": [*ACCOUNTS, ""], "status": ["cancelled", USUAL[kind].value], "reference": ["R14"]}
    for _ in range(150):
        monkeypatch.setattr(filters, "_FEW", chance.choice((1, 10, 1000)))
        wanted = RecordFilter(
            kind, **{n: chance.choice(choices[n]) for n in chance.sample([*choices], chance.randint(0, 3))}
        )
        own = frozenset(chance.sample(ACCOUNTS, chance.randint(1, 2))) if chance.random() < 0.4 else None
        database = desk.gateway.database.limited_to(own) if own else desk.gateway.database
        window = PageRequest(chance.choice((4, 100)), None, chance.random() < 0.5)
        expected = sorted((row[0] for row in rows if fits(row, wanted, own)), reverse=window.newest_first)
        assert listed(database, wanted, window) == expected, (wanted, own, window)
        found += bool(expected)
    assert found > 75


@pytest.mark.parametrize("path", ["/v1/exchanges", "/v1/orders", "/v1/trades"])
def test_no_listing_ignores_a_filter_of_the_others(make_desk, path):
    desk = make_desk(**ON)
    originals(desk)
    assert desk.items(f"{path}?settles_from=2027-01-15") != []
    assert desk.items(f"{path}?settles_to=2027-01-14") == []
    for query, its_own in (("kind=untied", "/v1/trades"), ("side=buy", "/v1/trades"), ("origin=oms", "/v1/exchanges")):
        assert desk.http.get(f"{path}?{query}").status_code == (200 if path == its_own else 422)


def steps(database, wanted, window):
    """How many instructions SQLite runs for a page, in tens."""
    counted = []
    with database.read(scoped=True) as tx:
        driver(tx).set_progress_handler(partial(counted.append, 1), 10)
        reader.page(tx, wanted, window)
        driver(tx).set_progress_handler(None, 0)
    return len(counted)


@pytest.mark.parametrize("kind", VIEWS)
def test_a_page_takes_no_more_work_among_ten_times_the_rows(make_desk, monkeypatch, kind):
    desk = make_desk(**ON)
    original, database = originals(desk)[kind], desk.gateway.database
    monkeypatch.setattr(filters, "_FEW", 30)
    cases = [{"account": "RARE"}, {"account": "A"}, {"status": "cancelled"}, {"reference": "R5001"}]
    cases += [{"status": "cancelled", "account": "A"}, {"status": USUAL[kind].value, "account": "RARE"}]
    cases += [{"day_from": day(2), "day_to": day(2)}, {"settles_from": day(6), "settles_to": day(6), "account": "A"}]
    cases += [{"day_from": day(-9)}, {"day_from": day(9)}, *[{"trade_kind": "untied"}] * (kind == "trade")]
    pages = [(database, RecordFilter(kind, **case)) for case in cases]
    pages += [
        (
            database.limited_to(frozenset(own)),
            RecordFilter(
                kind,
            ),
        )
        for own in (["RARE"], ["RARE", "X"], ["A", "B"])
    ]

    def work_with(first, last):
        """The rare rows are in the middle, so that neither order comes upon them soon."""
        others = [(5000 + side * n, 2 + side, 6 + side, "AB", False) for n in range(first, last) for side in (-1, 1)]
        store(desk, kind, original, others)
        return [steps(*page, PageRequest(20, None, newest)) for page in pages for newest in (False, True)]

    store(desk, kind, original, [(5000 + n, 2, 6, ("A", "RARE"), n < 2) for n in range(5)])
    for at, (before, after) in enumerate(zip(work_with(10, 60), work_with(60, 510), strict=True)):
        assert after <= 1.2 * before + 2, pages[at // 2][1]


def test_an_order_is_found_by_an_account_that_it_only_names(make_desk, database_url):
    desk = make_desk(database_url, **ON)
    placed = Placed(desk, mode="pre")
    desk.receive(placed.fill(), placed.split({"GROWTH": 1_000_000}))
    assert placed.accounts() == {"GROWTH": 1_000_000}
    assert ",void," in desk.http.get("/v1/results/orders?account=INCOME").text
    assert [found["id"] for found in desk.items("/v1/orders?account=INCOME")] == [placed.id]
