"""The core's cash reaches the API, the feed and the STP file. The rules themselves are tested in `tests/domain`."""

import re
from decimal import Decimal

import pytest

from tests.domain.test_cash import BOTH, RUNNING, TOTALS
from tests.domain.test_cash_of_accounts import PLAIN, SHARES, STATED, exchange_with_floats
from tests.service.booking.fills import COLUMNS, bookings, live_rows, more, stored, trade, values
from tests.support.fills import CASH, FIRST, NO_CASH, SECOND, WHOLE, allocation, numbers
from tests.support.orders import ON, Placed
from tests.support.venue import begin


def with_own_exec_ids(number, reports):
    return [re.sub(r"\b(17|19)=([A-Z])", rf"\1=\g<2>{number}", report) for report in reports]


def published(desk):
    """Return the stored trades, their last bookings and the live STP rows, each in the order of the trades."""
    desk.wait()
    assert desk.breaks() == []
    last = {event["subject"]: event["data"] for event in bookings(desk)}
    rows = {}
    for row in sorted(live_rows(desk), key=lambda row: (int(row["trade_number"]), row["account"])):
        rows.setdefault(row["trade_number"], []).append(row)
    listed = {view["id"]: view for view in desk.items("/v1/trades")}
    return zip([listed[name] for name in last], last.values(), rows.values(), strict=True)


def test_the_api_the_feed_the_stp_file_and_the_checker_agree_on_every_total(desk):
    for number, (reports, _) in enumerate(TOTALS.values()):
        trade(desk, *with_own_exec_ids(number, reports))
    for (name, (_, expected)), (*views, [row]) in zip(TOTALS.items(), published(desk), strict=True):
        face, *figures = numbers(expected)
        assert [values(view, ("original_face", "price", *CASH)) for view in views] == [[face, *figures]] * 2, name
        assert values(row, ("quantity", "price", *COLUMNS)) == [face / 1000, *figures], name


def test_the_api_the_feed_the_stp_file_and_the_checker_agree_on_every_share(desk):
    for number, (fill, accounts, later, _) in enumerate(SHARES.values()):
        leg = trade(desk, *with_own_exec_ids(number, [fill]))
        leg.face = sum(Decimal(account.split()[1]) for account in accounts)
        desk.receive(allocation(leg, *accounts))
        more(desk, leg, *with_own_exec_ids(number, later))
    for (name, (*_, expected)), (*views, rows) in zip(SHARES.items(), published(desk), strict=True):
        for view in views:
            by_name = sorted(view["allocations"], key=lambda each: each["account"])
            assert [values(each) for each in by_name] == list(map(numbers, expected)), name
        assert [values(row, COLUMNS) for row in rows] == list(map(numbers, expected)), name


def test_an_order_has_the_same_totals(make_desk):
    placed = Placed(desk := make_desk(**ON))
    more(desk, placed, FIRST + " 6=0", RUNNING + " 6=0")
    assert numbers(placed.shows("filled_face", "price", *CASH)) == numbers(BOTH)


def test_an_exchanges_rows_have_each_accounts_float_and_the_profiles_dealer(desk):
    _, sell, buy = begin(desk)
    desk.receive(*exchange_with_floats(sell, buy, "312.50", ("", "")))
    rows = live_rows(desk)
    assert numbers([row["floatcomp"] for row in rows if row["buy_sell"] == "BUY"]) == numbers("187.50 125")
    assert {(row["product_group"], row["dealer"], row["security_type"]) for row in rows} == {("MBS", "FMEX", "MBSSPL")}


def test_a_calculated_report_after_a_bust_gives_the_cash_where_accepted_is_150_b(make_desk):
    desk = make_desk(profile={"accepted": {"exec_type": "B", "ord_status": "B"}})
    bust = "17=H 150=H 39=4 19=A 14=100000"
    calculated = "17=K 150=B 39=4 14=100000 6=100 381=100000 159=100 118=100100"
    trade(desk, FIRST + NO_CASH, SECOND + NO_CASH + " 39=B", bust, calculated)
    assert values(bookings(desk)[-1]["data"], ("original_face", "price", "net_money")) == numbers("100000 100 100100")


@pytest.mark.parametrize(
    ("accounts", "derived", "rows"),
    [
        (PLAIN, list(CASH), ["- - -", "- - -"]),
        (STATED, ["principal"], ["- 600.01 606600.01", "- 399.99 404399.99"]),
        (["GROWTH 1000000"], [], ["1009000 1000 1010000"]),
    ],
)
def test_a_setting_keeps_derived_amounts_out_of_the_stp_file(make_desk, accounts, derived, rows):
    desk = make_desk(stp={"derived_amounts": False})
    leg = trade(desk, *([WHOLE] if len(accounts) > 1 else [FIRST, SECOND]))
    desk.receive(allocation(leg, *accounts))
    assert [values(row, COLUMNS) for row in live_rows(desk)] == list(map(numbers, rows))
    assert None not in values(desk.stp()[0], COLUMNS)
    for account in stored(desk)["allocations"]:
        assert (account["derived"], None in values(account)) == (derived, False)


@pytest.mark.parametrize(
    ("unit", "sent", "expected"),
    [
        ("fraction", "223=0.045 236=0.04125", "4.5 4.125"),
        ("percent", "223=4.5 236=4.125", "4.5 4.125"),
        ("fraction", "223=0 236=-0.001", "0 -0.1"),
        ("fraction", "423=9 31=0.04125 669=101", "- 4.125"),
        ("fraction", "223=4.5 236=4.125", "- -"),
        ("fraction", "236=4.125", "- -"),
        ("percent", "223=0.045 236=0.04125", "- -"),
    ],
)
def test_rates_are_written_in_percent_or_not_at_all(make_desk, unit, sent, expected):
    trade(desk := make_desk(profile={"rate_unit": unit}), f"{WHOLE} {sent}")
    [row] = desk.stp()
    assert values(row, ("coupon", "yield")) == numbers(expected)


@pytest.mark.parametrize(
    ("sent", "expected"),
    [
        ("167=TNOTE 460=6 453=1 448=GS 447=C 452=1", ("TRSY", "REGNOTE", "GS")),
        ("167=CORP 460=3 453=1 448=JSMITH 447=C 452=11", ("CORI", "REGCORPINV", "")),
        ("167=TBA 48=01F040610", ("MBS", "TBAFNMA", "")),
        ("167=MBS", ("MBS", "MBSSPL", "")),
        ("167= 460=1", ("AGCY", "", "")),
    ],
)
def test_the_product_comes_from_the_table_and_the_dealer_from_the_executing_firm(desk, sent, expected):
    trade(desk, f"{WHOLE} {sent}")
    [row] = desk.stp()
    assert (row["product_group"], row["security_type"], row["dealer"]) == expected
    assert stored(desk)["dealer"] == (expected[2] or None)


@pytest.mark.parametrize(
    ("sent", "expected"),
    [
        ("167=TBILL 423=4 31=0.0425 669=101", "4.25 -"),
        ("167=TBILL 423=4 31=4.25", "4.25 -"),
        ("167=TIPS 228=1.2345", "- 1.2345"),
    ],
)
def test_a_bill_has_its_discount_rate_and_a_tips_its_index_ratio(desk, sent, expected):
    trade(desk, f"{WHOLE}{NO_CASH} {sent}")
    assert [values(row, ("discount_rate", "tips_index_ratio")) for row in desk.stp()] == [numbers(expected)]


@pytest.mark.parametrize("sent", ["167=GO 460=11", "167=", "167=WAR 460=3"])
def test_a_product_that_the_table_lacks_is_a_break(desk, sent):
    trade(desk, f"{WHOLE} {sent}")
    assert (desk.breaks(), bookings(desk), desk.stp()) == (["unknown_product"], [], [])


def test_the_most_exact_entry_of_the_table_wins(make_desk):
    table = {"CORP": {"group": "CORI"}, "CORP/3": {"group": "CORH", "type": "OWN"}}
    trade(desk := make_desk(profile={"stp_products": table}), WHOLE + " 167=CORP 460=3")
    assert [(row["product_group"], row["security_type"]) for row in desk.stp()] == [("CORH", "OWN")]
