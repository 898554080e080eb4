"""Totals, sorts, pages and the search, without a browser."""

import csv
import re
from datetime import date
from decimal import Decimal
from functools import partial
from html import unescape

from gateway.domain.views.totals import Totals, added
from gateway.service.blotters.blotter import Paging, listing
from gateway.service.blotters.records import ExchangeFilter, OrderFilter, TradeFilter
from gateway.service.blotters.search import MessageFilter, message_log
from gateway.service.blotters.today import read_today
from gateway.service.reports.cash_report import cash_report
from gateway.service.reports.results import results
from gateway.store.blotters import blotter, search
from gateway.store.booking import totals
from tests.support import orders
from tests.support.desk import GOLD, MIRROR, SPLIT, shares
from tests.support.venue import begin, complete, completion, legs_for


def cash(face):
    """At a factor of 0.5 and a price of 101.5."""
    return {228: "0.5", 159: "0", 118: face * Decimal("0.5075")}


def traded(desk, reference, split):
    face = sum(split.values())
    desk.submit(reference, original_face=str(face), allocations=shares(split))
    sell, buy = legs_for(desk.send(), face=face)
    desk.receive(sell.accepted(cash(face)), buy.accepted(cash(face)), sell.allocated(split), buy.allocated(split))
    return sell, buy


def test_the_running_totals_follow_busts_and_reallocations_and_count_only_what_is_due(
    make_desk, database_url, monkeypatch
):
    desk = make_desk(database_url, **orders.ON)
    traded(desk, "KEPT", {"A": 640_000, "B": 320_000})
    sell, buy = traded(desk, "BUSTED", {"A": 3_200_000})
    desk.receive(sell.busted(), buy.busted())
    sell, buy = traded(desk, "MOVED", {"A": 1_600_000})
    desk.receive(*(leg.allocated({"B": 1_600_000}, replaces=True) for leg in (sell, buy)))
    desk.wait(86_400)
    _, sell, buy = begin(desk, "TERMS", "post", settlement_date="2027-01-20")
    desk.receive(sell.terms({64: "20270120"}), buy.terms({64: "20270120"}))
    sale = orders.Placed(desk, "ORDER", "pre", side="sell")
    desk.receive(sale.fill(tags=cash(1_000_000)), sale.split(SPLIT))

    def total(wanted, accounts=None):
        return listing(desk.gateway.limited_to(accounts), wanted, Paging()).total

    whole = Totals(4, 0, 3_560_000, 3_200_000, 800, 1_299_200, 1_299_200)
    of_a = Totals(3, 0, 640_000, 3_200_000, 200, 324_800, 324_800)
    # The CUSIP finds the same exchanges by reading them.
    assert total(ExchangeFilter()) == total(ExchangeFilter(cusip=GOLD)) == whole
    assert total(ExchangeFilter(account="A")) == total(ExchangeFilter(account="A", cusip=GOLD)) == of_a
    assert total(ExchangeFilter(), frozenset("A")) == of_a._replace(rows=2)
    assert total(ExchangeFilter(account="B"), frozenset("A")) == Totals()
    # KEPT and its two trades belong to both accounts, and are counted once.
    of_both = Totals(3, 0, 2_560_000, 3_200_000, 800, 1_299_200, 1_299_200)
    assert total(ExchangeFilter(), frozenset("AB")) == total(ExchangeFilter(cusip=GOLD), frozenset("AB")) == of_both
    assert total(TradeFilter(), frozenset("AB"))[:3] == (6, 0, 5_120_000)
    with monkeypatch.context() as patched:
        patched.setattr(blotter, "_FEW", 1)
        # A has two completed trades and B has four, two of them the same ones. A has the two that were busted.
        many = listing(desk.gateway.limited_to(frozenset("AB")), TradeFilter(), Paging())
        assert (many.at_least, many.total[:3], len(many.page.items)) == (True, (6, 0, 5_120_000), 6)
    assert not listing(desk.gateway.limited_to(frozenset("AB")), TradeFilter(), Paging()).at_least
    assert total(OrderFilter(), frozenset(SPLIT)) == Totals(1, face=1_000_000, sold=507_500)
    for later in (ExchangeFilter(day_from=date(2027, 1, 13)), ExchangeFilter(settles_from=date(2027, 1, 16))):
        assert total(later) == Totals(1, face=1_000_000)
    assert total(ExchangeFilter(day_to=date(2027, 1, 12), status="completed")).face == 2_560_000
    assert total(OrderFilter()) == Totals(1, face=1_000_000, sold=507_500)
    assert total(OrderFilter(account="INCOME")) == Totals(1, face=400_000, sold=203_000)
    assert total(OrderFilter(), frozenset("A")) == Totals()
    due = read_today(desk.gateway).cash
    assert {day: (one.sold, one.bought, one.net) for day, one in due.items()} == {
        date(2027, 1, 15): (1_806_700, 1_299_200, 508_300)
    }
    assert cash_report(desk.gateway, TradeFilter()).totals[0].net == 508_300
    with desk.gateway.database.write() as tx:
        kept = {kind: totals.read(tx, kind, "", "state") for kind in totals.TABLES}
        totals.recount(tx)
        assert {kind: totals.read(tx, kind, "", "state") for kind in totals.TABLES} == kept
    assert added(kept["exchange"].values()) == whole


def test_an_amount_that_cents_cannot_hold_is_never_rounded_and_unknown_cash_is_not_zero(desk):
    _, sell, buy = begin(desk, mode="none")
    desk.receive(sell.accepted(), buy.accepted({23521: "312.505"}))
    total = listing(desk.gateway, ExchangeFilter(), Paging()).total
    assert (total.float_compensation, total.without_cash, total.net) == (Decimal("312.505"), 1, None)


def test_rows_sort_by_the_cash_that_they_show_even_where_the_venues_whole_differs(desk):
    for reference, face, stated in (("SMALL", 640_000, "20000.00"), ("LARGE", 3_200_000, "1000.00")):
        desk.submit(reference, original_face=str(face), allocations=shares({"A": face}))
        sell, buy = legs_for(desk.send(), face=face)
        desk.receive(
            sell.accepted(), buy.accepted({23521: stated}), *(leg.allocated({"A": face}) for leg in (sell, buy))
        )
    rows = listing(desk.gateway, ExchangeFilter(), Paging(sort="cash", descending=False)).page.items
    assert [(view.reference, shown.float_compensation) for view, shown in rows] == [("SMALL", 200), ("LARGE", 1000)]


def test_an_accounts_orders_show_its_own_part_of_the_fills(make_desk, visit):
    desk = make_desk(**orders.ON)
    done, working = orders.Placed(desk, "DONE", "pre"), orders.Placed(desk, "WORKING", "pre")
    desk.receive(done.fill(), done.split(SPLIT), working.fill(700_000))
    reader = visit(desk, "reader")

    def filled(**query):
        return re.findall(r'<td class="n wide">([0-9,]*)', reader.get("/orders", **query).text)

    assert (filled(), filled(account="INCOME")) == (["700,000", "1,000,000"], ["", "400,000"])


def sorted_page(desk, wanted, sort, descending, cursor, back=False):
    return listing(desk.gateway, wanted, Paging(2, cursor, back, sort, descending)).page


def test_every_sort_pages_both_ways_through_ties_and_blanks(any_desk, monkeypatch):
    desk = any_desk
    for name, split in (("d", {"A": 9600}), ("b", {"A": 3200, "B": 96_000}), ("e", {"A": 9600}), ("a", {"A": 32_000})):
        traded(desk, name, split)
    for name, face in (("c", 6400), ("g", 9600), ("f", 100)):  # no float yet
        desk.submit(name, original_face=str(face), allocations=shares({"A": face}))
    expected = {
        (None, "face", False): "fcdegab",
        (None, "face", True): "bagedcf",
        (None, "cash", False): "deabcgf",
        (None, "cash", True): "baedfgc",
        (None, "reference", False): "abcdefg",
        (None, "entered", True): "fgcaebd",
        ("A", "face", False): "fbcdega",
        ("A", "cash", True): "aedbfgc",
    }
    for few in (0, 100):  # each way of finding a page
        monkeypatch.setattr(blotter, "_FEW", few)
        for (account, sort, descending), order in expected.items():
            wanted = ExchangeFilter(account=account, day_to=None if account else date(2028, 1, 1))
            page = partial(sorted_page, desk, wanted, sort, descending)
            pages = [page(None)]
            while pages[-1].next_cursor:
                pages.append(page(pages[-1].next_cursor))
            assert "".join(view.reference for one in pages for view, _ in one.items) == order
            assert [page(one.previous_cursor, True) for one in pages[1:]] == pages[:-1]
            assert pages[0].previous_cursor is None
            table = results(desk.gateway, wanted, "csv", Paging(2, 3, True, sort, descending)).content.decode()
            assert "".join(dict.fromkeys(re.findall(r"(?m)^([a-g]),", table))) == order


def test_released_links_reach_the_blotter_and_an_emptied_page_leads_back(desk, visit):
    complete(desk)
    reader = visit(desk, "reader")
    assert "<h1>Today</h1>" in reader.get("/").text
    for query in ({"status": "completed"}, {"day": "2027-01-12"}, {"account": "GROWTH"}, {"cursor": 2}):
        text = reader.get("/", **query).text
        assert "<h1>Exchanges</h1>" in text and ">OMS-1</a>" in text
    assert "No exchange matches" in reader.get("/", day="2027-01-13").text
    assert f">{desk.trade(1)}</a>" in reader.get("/trades", day="2027-01-12").text
    emptied = reader.get("/", status="completed", cursor=1).text
    back = re.search(r'href="/console([^"]+)">Go to the first page', emptied)[1]
    assert unescape(back) == "/exchanges?status=completed"
    for query in ({"sort": "body"}, {"before": "x"}, {"day_to": "soon"}, {"acount": "A"}):
        assert reader.get("/exchanges", **query).status_code in (400, 422)
    rows = csv.DictReader(
        reader.get("/selected.csv", kind="trade", id=desk.trade(2), account="INCOME").text.splitlines()
    )
    assert [(row["id"], row["original_face"]) for row in rows] == [(desk.trade(2), "400000"), ("Total buy", "400000")]


def test_search_takes_any_case_and_a_prefix(make_desk, database_url, visit):
    desk = make_desk(database_url, **orders.ON)
    exchange, sell, buy = begin(desk, "MiXed-10")
    sell.order_id = "VenueId9"
    desk.receive(*completion(sell, buy))
    withdrawn = sell.exchange_id("INCOME")
    desk.receive(*(leg.allocated({"GROWTH": 1_000_000}, replaces=True) for leg in (sell, buy)))
    desk.submit("mixed-11"), desk.submit("50%_off"), desk.send()
    placed = orders.Placed(desk, "Outright", "pre", cusip="3132DMKH7", allocations=shares({"Only Orders": 1_000_000}))
    desk.receive(begin(desk, "BROKEN")[1].accepted({7024: None}))
    reader, page = visit(desk, "reader"), f"/console/exchanges/{exchange['id']}"
    for text, place in (
        *((text, page) for text in ("mixED-10", "venueid9", withdrawn, f"{exchange['id']}-m".lower())),
        ("OUTRIGHT", f"/console/orders/{placed.id}"),
        ("3132dmkh7", "/console/orders?cusip=3132DMKH7"),
        ("only orders", "/console/orders?account=Only+Orders"),
        (MIRROR.lower(), f"/console/exchanges?buy_cusip={MIRROR}"),
        *((text, "/console/breaks/B1") for text in ("b1", "1")),
        (desk.trade(1).lower(), f"/console/trades/{desk.trade(1)}"),
    ):
        assert reader.get("/search", q=text).url.raw_path.decode() == place
    for text, references in (
        ("MIX", ["mixed-11", "MiXed-10"]),
        ("venuei", ["MiXed-10"]),
        ("50%", ["50%_off"]),
        ("%", []),
    ):
        assert re.findall(r'class="row"[^>]*>([^<]+)', reader.get("/search", q=text).text) == references
    assert "/console/trades?account=GROWTH" in reader.get("/search", q="gro").text


def test_messages_are_found_by_number_time_and_text(any_desk, visit, monkeypatch):
    desk = any_desk
    monkeypatch.setattr(search, "MOST_READ", 3)
    _, sell, _ = complete(desk, "FIRST")
    desk.wait(120)
    complete(desk, "SECOND")
    reader = visit(desk, "reader")

    def found(**query):
        return re.findall(r'(?s)id="m(\d+)".*?>(FIRST|SECOND)<', reader.get("/messages", **query).text)

    assert found(number=2) == [("6", "SECOND"), ("3", "FIRST")]
    assert {name for _, name in found(**{"from": "2027-01-12T10:02"})} == {"SECOND"}
    assert [number for number, _ in found(to="2027-01-12T10:00")] == list("54321")
    wanted, cursors, seen = MessageFilter(text=f"|37={sell.order_id.lower()}|"), [None], []
    while len(cursors) == 1 or cursors[-1]:
        sheet, _ = message_log(desk.gateway, wanted, Paging(cursor=cursors[-1]))
        seen += [message.id for message, _ in sheet.items]
        cursors.append(sheet.next_cursor)
    assert (seen, len(cursors)) == ([4, 2], 5)
