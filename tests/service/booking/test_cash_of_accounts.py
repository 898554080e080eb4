"""Each account's cash and float. Every expected figure was worked out from the reports, without the gateway."""

import pytest

from tests.service.booking.fills import (
    CASH,
    COLUMNS,
    FIRST,
    NO_CASH,
    SECOND,
    WHOLE,
    allocation,
    bookings,
    live_rows,
    more,
    numbers,
    stored,
    trade,
    values,
)
from tests.support.venue import begin

PLAIN = ("GROWTH 600000", "INCOME 400000")
STATED = ("GROWTH 600000 742=600.01 154=606600.01", "INCOME 400000 742=399.99 154=404399.99")
AT_102 = "17=C 150=G 19=A 32=1000000 14=1000000 31=102 6=102 381=1020000 159=1000 118=1021000"
THIRDS = "17=A 38=3000 32=3000 14=3000 31=100.00333 381=3000.10 159=0.05 118=3000.15"

# The fill, the accounts, later reports, and each account's principal, accrued interest and net money.
SHARES = {
    "by face": (WHOLE, PLAIN, [], ["606000 600 606600", "404000 400 404400"]),
    "odd cents by name": (
        THIRDS,
        ("C 1000", "A 1000", "B 1000"),
        [],
        ["1000.04 0.02 1000.06", "1000.03 0.02 1000.05", "1000.03 0.01 1000.04"],
    ),
    "odd cent to the largest remainder": (
        WHOLE + " 159=1000.01 118=1011000.01",
        ("A 400000", "B 600000"),
        [],
        ["404000 400 404400", "606000 600.01 606600.01"],
    ),
    "the venue's own": (WHOLE, STATED, [], ["606000 600.01 606600.01", "404000 399.99 404399.99"]),
    "each rounded by itself": (
        WHOLE,
        ("GROWTH 600000 742=600.01 154=606600.01", "INCOME 400000 742=400 154=404400"),
        [],
        ["606000 600.01 606600.01", "404000 400 404400"],
    ),
    "commission for each account": (
        WHOLE + " 118=",
        ("GROWTH 600000 12=25 13=3", "INCOME 400000 12=0.0001 13=2"),
        [],
        ["606000 600 606625", "404000 400 404440.40"],
    ),
    "fees that the fill's net money included": (
        WHOLE + " 118=1011030",
        ("GROWTH 600000 136=2 137=15 139=1 137=5 139=2 154=606620", "INCOME 400000 136=1 137=10 154=404410"),
        [],
        ["606000 600 606620", "404000 400 404410"],
    ),
    "commission on the fill, and fees for each account": (
        WHOLE + " 118= 12=100 13=3",
        ("GROWTH 600000 136=1 137=7", "INCOME 400000 136=1 137=3"),
        [],
        ["606000 600 606667", "404000 400 404443"],
    ),
    "net money with a charge that is not itemised": (
        WHOLE + " 118=",
        ("GROWTH 600000 154=606660", "INCOME 400000 154=404440"),
        [],
        ["606000 600 606660", "404000 400 404440"],
    ),
    "a correction of the description alone": (
        WHOLE + NO_CASH,
        STATED,
        [WHOLE + NO_CASH + " 17=C 150=G 19=A 107=POOL"],
        ["606000 600.01 606600.01", "404000 399.99 404399.99"],
    ),
    "busted and filled again": (
        WHOLE + NO_CASH,
        STATED,
        ["17=H 150=H 39=0 19=A 14=0 151=1000000", WHOLE + NO_CASH + " 17=B 31=102 6=102"],
        ["- - -", "- - -"],
    ),
    "a charge that cannot be worked out": (
        WHOLE + " 118=",
        ("GROWTH 600000 12=25 13=3 479=EUR", "INCOME 400000"),
        [],
        ["606000 600 -", "404000 400 -"],
    ),
    "only the accounts have cash": (
        WHOLE + NO_CASH,
        STATED,
        [],
        ["606000 600.01 606600.01", "404000 399.99 404399.99"],
    ),
    "price corrected": (WHOLE, PLAIN, [AT_102], ["612000 600 612600", "408000 400 408400"]),
    "price corrected after the venue's own": (WHOLE, STATED, [AT_102], ["612000 600 612600", "408000 400 408400"]),
    "price corrected without cash": (WHOLE, STATED, [AT_102 + NO_CASH], ["- - -", "- - -"]),
    "price corrected where only the accounts had cash": (
        WHOLE + NO_CASH,
        STATED,
        [AT_102 + NO_CASH],
        ["- - -", "- - -"],
    ),
}


@pytest.mark.parametrize(("fill", "accounts", "later", "expected"), SHARES.values(), ids=SHARES)
def test_each_account_has_its_part_of_the_cash(desk, fill, accounts, later, expected):
    leg = trade(desk, fill)
    leg.face = sum(int(account.split()[1]) for account in accounts)
    desk.receive(allocation(leg, *accounts))
    more(desk, leg, *later)
    desk.wait()
    assert desk.breaks() == []
    lists = (stored(desk)["allocations"], bookings(desk)[-1]["data"]["allocations"], live_rows(desk))
    for found, names in zip(lists, (CASH, CASH, COLUMNS), strict=True):
        by_name = sorted(found, key=lambda each: each["account"])
        assert [values(each, names) for each in by_name] == list(map(numbers, expected))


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


def test_cash_that_comes_only_on_the_allocation_report_replaces_what_was_derived(desk):
    leg = trade(desk, WHOLE + NO_CASH + " 228=0.8")
    kind, body = allocation(leg, *PLAIN)
    desk.receive((kind, "381=808000.01|159=800|118=808800.01|" + body))
    assert (values(stored(desk)), stored(desk)["derived"]) == (numbers("808000.01 800 808800.01"), ["current_face"])


@pytest.mark.parametrize(
    "accounts",
    [(STATED[0], "INCOME 400000 742=399.99 154=400000"), ("GROWTH 600000 154=404400", "INCOME 400000 154=606600")],
    ids=["the sum", "swapped"],
)
def test_accounts_whose_cash_is_not_the_trades_are_a_break(desk, accounts):
    leg = trade(desk, WHOLE)
    desk.receive(allocation(leg, *accounts))
    desk.wait()
    assert desk.breaks() == ["cash_mismatch"]
    assert (len(bookings(desk)), [row["breakdown_number"] for row in live_rows(desk)]) == (1, ["0"])


def exchange_with_floats(desk, total, floats):
    exchange, sell, buy = begin(desk)
    accounts = (f"{a} 23506={buy.exchange_id(a.split()[0])} 23521={f}" for a, f in zip(PLAIN, floats, strict=True))
    desk.receive(sell.accepted(), buy.accepted({23521: total}), sell.allocated(), allocation(buy, *accounts))
    desk.wait()
    return exchange


@pytest.mark.parametrize(
    ("total", "floats"), [("312.50", ("187.50", "125")), ("312.50", ("", "")), (None, ("187.50", "125"))]
)
def test_an_exchange_is_booked_with_each_accounts_float_and_the_profiles_dealer(desk, total, floats):
    exchange_with_floats(desk, total, floats)
    [booked] = bookings(desk)
    assert numbers([a["float_compensation"] for a in booked["data"]["allocations"]]) == numbers("187.50 125")
    assert numbers([booked["data"]["float_compensation"]]) == numbers("312.50")
    rows = live_rows(desk)
    assert numbers([row["floatcomp"] for row in rows if row["buy_sell"] == "BUY"]) == numbers("187.50 125")
    assert {(row["product_group"], row["dealer"], row["security_type"]) for row in rows} == {("MBS", "FMEX", "MBSSPL")}


@pytest.mark.parametrize("floats", [("187.50", ""), ("312.50", ""), ("187.50", "120")])
def test_floats_that_are_partly_missing_or_do_not_add_up_hold_the_booking(desk, floats):
    exchange_with_floats(desk, "312.50", floats)
    assert (desk.breaks(), bookings(desk)) == (["float_mismatch"], [])


@pytest.mark.parametrize(
    ("wrong", "kind"), [({31: 0, 6: 0}, "invalid_price"), ({381: 812000, 159: 500, 118: 900000}, "cash_mismatch")]
)
def test_a_wrong_figure_on_one_leg_holds_the_exchange_until_it_is_corrected(desk, wrong, kind):
    _, sell, buy = begin(desk)
    desk.receive(sell.accepted(wrong), buy.accepted(), sell.allocated(), buy.allocated())
    assert bookings(desk) == []
    desk.wait()
    assert (desk.breaks(), bookings(desk)) == ([kind], [])
    desk.receive(sell.corrected({381: 812000, 159: 500, 118: 812500}))
    [booked] = bookings(desk)
    assert values(booked["data"]["sell"], ("price", *CASH)) == numbers("101.5 812000 500 812500")


@pytest.mark.parametrize("last", ["31.25", "312.50"], ids=["each fill's", "running total"])
def test_the_float_of_several_fills_is_the_whole_trades(desk, last):
    _, sell, buy = begin(desk)
    more(desk, buy, FIRST + " 7024=19 23521=281.25", f"{SECOND} 7024=19 23521={last}")
    desk.receive(sell.accepted(), sell.allocated(), buy.allocated(tags={6: "100.9"}))
    [booked] = bookings(desk)
    assert values(booked["data"], ["float_compensation"]) == numbers("312.50")
    assert values(booked["data"]["buy"]) == numbers("1009000 1000 1010000")
