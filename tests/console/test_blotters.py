"""Totals, sorts, pages and the search, without a browser."""

import csv
import re
from datetime import date
from decimal import Decimal
from functools import partial
from html import unescape

from gateway.domain.views.lines import Totals
from gateway.service.blotters import blotter
from gateway.service.blotters.blotter import listing
from gateway.service.blotters.records import PageRequest, RecordFilter
from gateway.service.blotters.search import MessageFilter, account_named, message_log, subject_named
from gateway.service.blotters.today import read_today
from gateway.service.reports.cash_report import cash_report
from gateway.service.reports.results import results
from gateway.store.blotters import search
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


def test_the_totals_follow_busts_and_reallocations_and_count_only_what_is_due(make_desk, database_url):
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
        return Totals(*listing(desk.gateway.limited_to(accounts), wanted, PageRequest()).total[:7])

    whole = Totals(4, 0, 3_560_000, 3_200_000, 800, 1_299_200, 1_299_200)
    of_a = Totals(3, 0, 640_000, 3_200_000, 200, 324_800, 324_800)
    assert total(RecordFilter("exchange")) == total(RecordFilter("exchange", cusip=GOLD)) == whole
    assert (
        total(RecordFilter("exchange", account="A")) == total(RecordFilter("exchange", account="A", cusip=GOLD)) == of_a
    )
    assert total(RecordFilter("exchange"), frozenset("A")) == of_a._replace(rows=2)
    assert total(RecordFilter("exchange", account="B"), frozenset("A")) == Totals()
    # KEPT and its two trades belong to both accounts, and are counted once.
    of_both = Totals(3, 0, 2_560_000, 3_200_000, 800, 1_299_200, 1_299_200)
    assert (
        total(RecordFilter("exchange"), frozenset("AB"))
        == total(RecordFilter("exchange", cusip=GOLD), frozenset("AB"))
        == of_both
    )
    assert total(RecordFilter("trade"), frozenset("AB"))[:3] == (6, 0, 5_120_000)
    assert total(RecordFilter("order"), frozenset(SPLIT)) == Totals(1, face=1_000_000, sold=507_500)
    for later in (
        RecordFilter("exchange", day_from=date(2027, 1, 13)),
        RecordFilter("exchange", settles_from=date(2027, 1, 16)),
    ):
        assert total(later) == Totals(1, face=1_000_000)
    assert total(RecordFilter("exchange", day_to=date(2027, 1, 12), status="completed")).face == 2_560_000
    assert total(RecordFilter("order")) == Totals(1, face=1_000_000, sold=507_500)
    assert total(RecordFilter("order", account="INCOME")) == Totals(1, face=400_000, sold=203_000)
    assert total(RecordFilter("order"), frozenset("A")) == Totals()
    due = read_today(desk.gateway).cash
    assert {day: (one.sold, one.bought, one.net) for day, one in due.items()} == {
        date(2027, 1, 15): (1_806_700, 1_299_200, 508_300)
    }
    assert cash_report(desk.gateway, RecordFilter("trade")).totals[0].net == 508_300


def test_an_amount_that_cents_cannot_hold_is_never_rounded_and_unknown_cash_is_not_zero(desk):
    _, sell, buy = begin(desk, mode="none")
    desk.receive(sell.accepted(), buy.accepted({23521: "312.505"}))
    total = listing(desk.gateway, RecordFilter("exchange"), PageRequest()).total
    assert (total.float_compensation, total.without_cash, total.net) == (Decimal("312.505"), 1, None)


def words(page):
    return " ".join(re.sub("<[^>]*>", " ", page.text).split())


def test_the_blotter_and_the_exchanges_page_show_the_float_that_the_accounts_are_paid(desk, visit):
    exchange, sell, buy = begin(desk)
    desk.receive(sell.accepted(), buy.accepted({23521: "312.51"}), sell.allocated(), buy.allocated())
    reader = visit(desk, "reader")
    # The accounts have 187.50 and 125.00.
    assert "Float $ 312.50" in words(reader.get("/exchanges"))
    page = words(reader.get(f"/exchanges/{exchange['id']}"))
    assert "Float compensation $ 312.50" in page and "whole exchange is 312.51" in page


def test_a_busted_55_has_no_float_on_any_page(desk, visit):
    exchange, _, buy = complete(desk)
    reader = visit(desk, "reader")
    paths = (
        "/exchanges",
        f"/exchanges/{exchange['id']}",
        "/trades",
        f"/trades/{desk.trade(2)}",
        "/cash",
        "/results.csv",
    )

    def with_float():
        pages = {path: words(reader.get(path)).partition("Timeline")[0] for path in paths}
        return [path for path, page in pages.items() if re.search(r"312\.50|187\.50", page)]

    assert with_float() == list(paths)
    desk.receive(buy.busted())
    assert with_float() == []


def test_an_orders_cancelled_remainder_is_void(make_desk, database_url):
    desk = make_desk(database_url, **orders.ON)
    placed = orders.Placed(desk, "SHORT", "pre", allocations=shares({"A": 1_000_000}))
    desk.receive(placed.fill(320_000, tags=cash(320_000)))

    def total(**wanted):
        found = listing(desk.gateway, RecordFilter("order", **wanted), PageRequest()).total
        return found.face, found.void_face, found.bought

    assert total() == (1_000_000, 0, 0)
    desk.receive(placed.report("4", "4", orders.PLAIN | {14: 320_000}))
    assert total() == (320_000, 680_000, 162_400)
    assert total(account="A")[0] == 320_000
    desk.verify()


def test_euros_are_never_added_to_dollars(make_desk, database_url):
    desk = make_desk(database_url, **orders.ON)
    for name, currency, face in (("DOLLARS", "USD", 640_000), ("EUROS", "EUR", 320_000)):
        placed = orders.Placed(desk, name, side="sell", original_face=str(face))
        placed.face = face
        desk.receive(placed.fill(face, tags=cash(face) | {15: currency}))
    for kind in ("order", "trade"):
        total = listing(desk.gateway, RecordFilter(kind), PageRequest()).total
        assert (total.sold, total.without_cash, total.net) == (324_800, 1, None)
        *_, last = csv.DictReader(results(desk.gateway, RecordFilter(kind), "csv").content.decode().splitlines())
        assert (last["original_face"], last["net_money"]) == ("960000", "")
    by_currency = cash_report(desk.gateway, RecordFilter("trade")).totals
    assert [(line.currency, line.sold) for line in by_currency] == [("EUR", 162_400), ("USD", 324_800)]
    day = desk.call("GET", "/v1/days/2027-01-12")["totals"]
    assert (Decimal(day["sold_money"]), day["sold_face"], day["trades_without_cash"]) == (324_800, "960000", 1)


def test_the_settlement_date_follows_a_correction(any_desk):
    desk = any_desk
    _, sell, buy = complete(desk)
    desk.receive(*(leg.corrected({64: "20270120"}) for leg in (sell, buy)))
    for kind, rows in (("exchange", 1), ("trade", 2)):
        assert len(desk.items(f"/v1/{kind}s?settles_from=2027-01-20&settles_to=2027-01-20")) == rows
        assert desk.items(f"/v1/{kind}s?settles_to=2027-01-15") == []
    assert {line.settlement_date for line in cash_report(desk.gateway, RecordFilter("trade")).items} == {
        date(2027, 1, 20)
    }


def test_a_trade_is_not_due_while_a_break_questions_its_figures(make_desk, visit):
    desk = make_desk(**orders.ON)
    placed = orders.Placed(desk, side="sell")
    desk.receive(placed.fill(tags=cash(1_000_000) | {381: "507500", 118: "600000"}))
    desk.wait()

    def due():
        [line] = cash_report(desk.gateway, RecordFilter("trade")).totals
        return line.trades, line.sold, line.net, line.trades_with_breaks

    assert due() == (0, 0, None, 1)
    desk.verify()
    desk.receive(placed.corrected(orders.PLAIN | cash(1_000_000)))
    assert due() == (1, 507_500, 507_500, 0)
    desk.receive(placed.corrected(orders.PLAIN | cash(1_000_000) | {381: "507500", 118: "700000"}))
    desk.wait()
    assert due() == (0, 0, None, 1)
    reader = visit(desk, "reader")
    for path in ("/", "/trades", "/orders", "/cash", "/days/2027-01-12"):
        assert re.search("break holds|eld back by a break", reader.get(path).text), path


def test_a_blotter_opens_on_its_latest_days_and_on_all_that_is_open(desk, visit, monkeypatch):
    monkeypatch.setattr(blotter, "RECENT", 1)

    def shown(**query):
        return re.findall(r'class="row"[^>]*>([^<]+)', reader.get("/exchanges", **query).text)

    complete(desk, "OLD")
    desk.wait(86_400)
    _, sell, buy = begin(desk, "OPEN")
    desk.wait(86_400)
    complete(desk, "A"), complete(desk, "B")
    reader = visit(desk, "reader")
    assert shown() == shown(account="GROWTH") == ["B", "A", "OPEN"]
    assert shown(status="completed") == ["B", "A"]
    desk.receive(*completion(sell, buy))
    assert (shown(), shown(day_from="2027-01-01")) == (["B", "A"], ["B", "A", "OPEN", "OLD"])


def test_an_accounts_orders_show_its_own_part_of_the_fills(make_desk, visit):
    desk = make_desk(**orders.ON)
    done, working = orders.Placed(desk, "DONE", "pre"), orders.Placed(desk, "WORKING", "pre")
    desk.receive(done.fill(), done.split(SPLIT), working.fill(700_000))
    reader = visit(desk, "reader")

    def filled(**query):
        return re.findall(r'<td class="n wide">([0-9,]*)', reader.get("/orders", **query).text)

    assert (filled(), filled(account="INCOME")) == (["700,000", "1,000,000"], ["", "400,000"])


def sorted_page(desk, wanted, sort, descending, cursor, back=False):
    return listing(desk.gateway, wanted, PageRequest(2, cursor, descending, sort, back)).page


def test_every_sort_pages_both_ways_through_ties_and_blanks(any_desk):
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
    for (account, sort, descending), order in expected.items():
        wanted = RecordFilter("exchange", account=account, day_to=None if account else date(2028, 1, 1))
        page = partial(sorted_page, desk, wanted, sort, descending)
        pages = [page(None)]
        while pages[-1].next_cursor:
            pages.append(page(pages[-1].next_cursor))
        assert "".join(view.reference for one in pages for view in one.items) == order
        assert [page(one.previous_cursor, True) for one in pages[1:]] == pages[:-1]
        assert pages[0].previous_cursor is None
        table = results(desk.gateway, wanted, "csv", PageRequest(2, 3, descending, sort, True)).content.decode()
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
        sheet, _ = message_log(desk.gateway, wanted, PageRequest(cursor=cursors[-1], newest_first=True))
        seen += [row.message.id for row in sheet.items]
        cursors.append(sheet.next_cursor)
    assert (seen, len(cursors)) == ([4, 2], 5)


def test_names_are_found_in_any_case_on_either_database_and_only_among_ones_own_accounts(any_desk, visit):
    exchange = complete(any_desk, "Mixed-1")[0]
    gateway = any_desk.gateway
    assert [account_named(gateway, text) for text in ("gRowth", "GROW", "%")] == ["GROWTH", None, None]
    limited = gateway.limited_to(frozenset(["INCOME"]))
    assert [account_named(limited, text) for text in ("growth", "income")] == [None, "INCOME"]
    assert [subject_named(gateway, text) for text in ("MIXED-1", exchange["id"].lower())] == [exchange["id"]] * 2
    reader = visit(any_desk, "reader")
    assert "Token: create" in reader.get("/audit").text
    assert reader.get("/messages", text="mixed-1").text.count('class="row"') == len(any_desk.items("/v1/messages"))
