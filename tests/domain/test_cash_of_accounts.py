"""Each account's cash and float. Every expected figure was worked out from the reports, without the gateway."""

from decimal import Decimal

import pytest

from tests.domain.trades import Exchanged, Traded, cash_in, values
from tests.support.fills import AT_102, CASH, FIRST, NO_CASH, SECOND, WHOLE, allocation, numbers
from tests.support.venue import SELL

PLAIN = ("GROWTH 600000", "INCOME 400000")
STATED = ("GROWTH 600000 742=600.01 154=606600.01", "INCOME 400000 742=399.99 154=404399.99")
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
    "odd cent to the smaller account": (
        WHOLE + " 159=1000.02 118=1011000.02",
        ("A 600000", "B 400000"),
        [],
        ["606000 600.01 606600.01", "404000 400.01 404400.01"],
    ),
    "the trade's net money is a cent over": (
        WHOLE + " 118=1011000.01",
        PLAIN,
        [],
        ["606000 600 606600.01", "404000 400 404400"],
    ),
    "faces with cents": (
        WHOLE,
        ("A 999899.50", "B 100.50"),
        [],
        ["1009898.50 999.90 1010898.40", "101.50 0.10 101.60"],
    ),
    "one account's own accrued interest": (
        WHOLE,
        ("GROWTH 600000 742=600.01", "INCOME 400000"),
        [],
        ["606000 600.01 606600.01", "404000 399.99 404399.99"],
    ),
    "principal follows from an account's net money": (
        WHOLE,
        ("GROWTH 600000 154=606600.50", "INCOME 400000 154=404399.50"),
        [],
        ["606000.50 600 606600.50", "403999.50 400 404399.50"],
    ),
    "but not where its charge is a rate": (
        WHOLE + " 118=",
        ("GROWTH 600000 12=0.0001 13=2 154=606660.61", "INCOME 400000 12=0.0001 13=2 154=404440.39"),
        [],
        ["606000 600 606660.61", "404000 400 404440.39"],
    ),
    "nor where one account bears the trade's commission": (
        WHOLE + " 12=100 13=3 118=1011100",
        ("GROWTH 600000 154=606700", "INCOME 400000 154=404400"),
        [],
        ["606000 600 606700", "404000 400 404400"],
    ),
    "nor where the charge is unknown": (
        WHOLE + " 12=25 13=3 479=EUR 118=1011030",
        ("GROWTH 600000 154=606630", "INCOME 400000 154=404400"),
        [],
        ["606000 600 606630", "404000 400 404400"],
    ),
    "an unknown charge in the trade's net money": (
        WHOLE + " 12=25 13=3 479=EUR 118=1011030",
        PLAIN,
        [],
        ["606000 600 606618", "404000 400 404412"],
    ),
    "the venue's own, which still add up after a correction": (
        WHOLE,
        STATED,
        [WHOLE + " 17=C 150=G 19=A 64=20270119"],
        ["606000 600.01 606600.01", "404000 399.99 404399.99"],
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
def test_each_account_has_its_part_of_the_cash(fill, accounts, later, expected):
    core = Traded(fill)
    core.leg.face = sum(Decimal(account.split()[1]) for account in accounts)
    core.allocate(*accounts)
    core.more(*later)
    assert core.breaks() == []
    for found, cash in ((core.booked.allocations, values), (core.lines(), cash_in)):
        assert [cash(each) for each in sorted(found, key=lambda each: each.account)] == list(map(numbers, expected))


def test_cash_that_comes_only_on_the_allocation_report_replaces_what_was_derived():
    core = Traded(WHOLE + NO_CASH + " 228=0.8")
    core.allocate(*PLAIN, block="381=808000.01 159=800 118=808800.01")
    assert (values(core.booked), core.booked.derived) == (numbers("808000.01 800 808800.01"), ["current_face"])


@pytest.mark.parametrize(
    ("block", "accounts", "expected"),
    [
        ("159=1000", ("GROWTH 600000 742=600.01", "INCOME 400000 742=400"), "1000"),
        ("", ("GROWTH 600000 742=600.01", "INCOME 400000 742=400"), "1000.01"),
        ("", ("GROWTH 600000 742=600.01", "INCOME 400000"), "-"),
    ],
)
def test_the_trades_amount_is_the_blocks_or_else_the_sum_of_every_accounts(block, accounts, expected):
    core = Traded(WHOLE + NO_CASH)
    core.allocate(*accounts, block=block)
    assert (core.breaks(), [core.booked.accrued_interest]) == ([], numbers(expected))


BY_FACE = ["606000 600 606660", "404000 400 404440"]  # with a commission of 100

# The fills, the allocation report's own tags and its accounts, and each account's amounts.
BLOCKS = {
    "commission on the block": ([WHOLE + " 118="], "12=100 13=3", PLAIN, BY_FACE),
    "commission per unit on the block": ([WHOLE + " 118="], "12=0.0001 13=1", PLAIN, BY_FACE),
    "commission on the block and on its accounts": (
        [WHOLE + " 118="],
        "12=100 13=3",
        ("GROWTH 600000 12=70 13=3", "INCOME 400000 12=30 13=3"),
        ["606000 600 606670", "404000 400 404430"],
    ),
    "commission in percent of the block's principal": (
        [WHOLE + NO_CASH],
        "381=808000 159=800",
        ("GROWTH 600000 12=0.0001 13=2", "INCOME 400000 12=0.0001 13=2"),
        ["484800 480 485328.48", "323200 320 323552.32"],
    ),
    "commission in percent on two fills, and fees for each account": (
        [FIRST + " 118= 12=0.0001 13=2", SECOND + " 118= 12=0.0001 13=2"],
        "",
        ("GROWTH 600000 136=1 137=7", "INCOME 400000 136=1 137=3"),
        ["605400 600 606067.54", "403600 400 404043.36"],
    ),
    "figures at the price before a correction": (
        [WHOLE, AT_102],
        "6=101",
        STATED,
        ["612000 600 612600", "408000 400 408400"],
    ),
    "figures at the price after a correction": (
        [WHOLE, AT_102 + NO_CASH],
        "6=102 381=1020000 159=1000",
        PLAIN,
        ["612000 600 612600", "408000 400 408400"],
    ),
}


@pytest.mark.parametrize(("fills", "block", "accounts", "expected"), BLOCKS.values(), ids=BLOCKS)
def test_the_accounts_share_what_the_allocation_report_gives_for_the_block(fills, block, accounts, expected):
    core = Traded(*fills)
    core.allocate(*accounts, block=block)
    assert (core.breaks(), list(map(values, core.booked.allocations))) == ([], list(map(numbers, expected)))


@pytest.mark.parametrize(
    ("fill", "furthest", "too_far"),
    [
        (WHOLE, "381=1009999.97", "381=1009999.96"),  # a cent for each account, and one more
        (WHOLE, "159=1000.03", "159=1000.04"),
        (WHOLE + " 118=", "118=1021099.99", "118=1021100"),  # a charge of under 1 percent need not be itemised
        (WHOLE + " 118= 12=100 13=3", "118=1021199.99", "118=1021200"),
        (WHOLE + NO_CASH, "6=100.99 381=1009900", "6=100.98 381=1009800"),  # the amounts are for another price
        (WHOLE + NO_CASH, "6=100 381=999999.96", "6=100 381=999999.97"),
    ],
)
def test_the_blocks_figures_may_be_out_by_so_much_and_no_more(fill, furthest, too_far):
    for block, expected in ((furthest, []), (too_far, ["cash_mismatch"])):
        core = Traded(fill)
        core.allocate(*PLAIN, block=block)
        assert core.breaks() == expected, block


@pytest.mark.parametrize(
    ("fill", "accounts", "derived"),
    [
        (WHOLE, PLAIN, list(CASH)),
        (WHOLE, STATED, ["principal"]),
        (WHOLE, ["GROWTH 1000000"], []),
        (WHOLE + " 118=", ["GROWTH 1000000"], ["net_money"]),
        (WHOLE + NO_CASH + " 23521=312.50", PLAIN, ["float_compensation"]),
        (WHOLE + NO_CASH, [f"{account} 23521=100" for account in PLAIN], []),
    ],
)
def test_an_accounts_share_is_marked_derived_and_the_venues_own_figure_is_not(fill, accounts, derived):
    core = Traded(fill)
    core.allocate(*accounts)
    assert [account.derived for account in core.booked.allocations] == [derived] * len(accounts)


def test_a_sale_has_no_float():
    core = Traded(WHOLE + " 23521=200", side=SELL)
    core.allocate(*(f"{account} 23521=100" for account in PLAIN))
    assert [each.float_compensation for each in (core.booked, *core.booked.allocations, *core.lines())] == [None] * 5


# The trade has accrued interest of 1,000 and net money of 1,011,000. Two accounts may be out by two cents in all.
ACCOUNT_FIGURES = {
    "net money two cents over": ("154=606600.01", "154=404400.01", True),
    "net money three cents over": ("154=606600.02", "154=404400.01", False),
    "net money two cents under": ("154=606599.99", "154=404399.99", True),
    "net money three cents under": ("154=606599.98", "154=404399.99", False),
    "accrued interest two cents over": ("742=600.01", "742=400.01", True),
    "accrued interest three cents over": ("742=600.02", "742=400.01", False),
    "the right sum, each a dollar from its share": ("154=606601", "154=404399", True),
    "the right sum, each more than a dollar from its share": ("154=606601.01", "154=404398.99", False),
    "one account has all the accrued interest": ("742=1000", "", True),
    "one account has more than all of it": ("742=1000.01", "", False),
    "swapped": ("154=404400", "154=606600", False),
}


@pytest.mark.parametrize(("growth", "income", "fits"), ACCOUNT_FIGURES.values(), ids=ACCOUNT_FIGURES)
def test_accounts_whose_cash_is_not_the_trades_are_a_break_and_only_the_block_is_booked(growth, income, fits):
    core = Traded(WHOLE)
    core.allocate(f"GROWTH 600000 {growth}", f"INCOME 400000 {income}")
    assert core.breaks() == ([] if fits else ["cash_mismatch"])
    assert [line.account for line in core.lines()] == (["GROWTH", "INCOME"] if fits else [None])
    assert len(core.booked.allocations) == (2 if fits else 0)


@pytest.mark.parametrize("income", ["399999", "400001", "399999.99"])
def test_accounts_whose_faces_are_not_the_trades_to_the_cent_are_a_break(income):
    core = Traded(WHOLE)
    core.allocate("GROWTH 600000", f"INCOME {income}")
    assert (core.breaks(), [line.account for line in core.lines()]) == (["allocation_mismatch"], [None])


def allocation_with_floats(buy, floats):
    accounts = (f"{a} 23506={buy.exchange_id(a.split()[0])} 23521={f}" for a, f in zip(PLAIN, floats, strict=True))
    return allocation(buy, *accounts)


def exchange_with_floats(sell, buy, total, floats):
    return [sell.accepted(), buy.accepted({23521: total}), sell.allocated(), allocation_with_floats(buy, floats)]


@pytest.mark.parametrize(
    ("total", "floats", "expected"),
    [
        ("312.50", ("187.50", "125"), "187.50 125"),
        ("312.50", ("187.51", "125.01"), "187.51 125.01"),
        ("312.50", ("", ""), "187.50 125"),
        (None, ("187.50", "125"), "187.50 125"),
    ],
)
def test_an_exchange_is_booked_with_each_accounts_float(total, floats, expected):
    core = Exchanged()
    core.receive(exchange_with_floats(core.sell, core.buy, total, floats))
    assert (core.breaks(), core.booked.float_compensation) == ([], 312.5)
    assert [account.float_compensation for account in core.booked.allocations] == numbers(expected)
    assert [line.float_compensation for line in core.lines()] == numbers(f"- - {expected}")


@pytest.mark.parametrize(
    "floats", [("187.50", ""), ("312.50", ""), ("187.50", "120"), ("187.52", "125.01"), ("313", "-0.50")]
)
def test_floats_that_are_partly_missing_or_do_not_add_up_hold_the_booking(floats):
    core = Exchanged()
    core.receive(exchange_with_floats(core.sell, core.buy, "312.50", floats))
    assert (core.breaks(), core.book) == (["float_mismatch"], {})


@pytest.mark.parametrize(
    ("face", "sent", "expected"),
    [(500_000, None, "-"), (500_000, "156.25", "156.25"), (1_000_000, None, "312.50")],
    ids=["halved", "halved, with a new float", "the same face"],
)
def test_a_correction_keeps_the_float_only_if_it_keeps_the_face(face, sent, expected):
    core = Exchanged()
    core.receive([core.sell.accepted({23506: 7}), core.buy.accepted({23506: 7, 23521: "312.50"})])
    core.sell.face = core.buy.face = face
    core.receive(
        [leg.corrected({31: 99, 6: 99, 23521: sent if leg is core.buy else None}) for leg in (core.sell, core.buy)]
    )
    assert (core.breaks(), core.booked.buy.original_face, core.booked.buy.price) == ([], face, 99)
    assert [core.booked.float_compensation] == numbers(expected)
    assert [line.float_compensation for line in core.lines()] == numbers(f"- {expected}")


@pytest.mark.parametrize(
    ("wrong", "kind"), [({31: 0, 6: 0}, "invalid_price"), ({381: 812000, 159: 500, 118: 900000}, "cash_mismatch")]
)
def test_a_wrong_figure_on_one_leg_holds_the_exchange_until_it_is_corrected(wrong, kind):
    core = Exchanged()
    sell, buy = core.sell, core.buy
    core.receive([sell.accepted(wrong), buy.accepted(), sell.allocated(), buy.allocated()])
    assert core.book == {}
    assert (core.breaks(), core.book) == ([kind], {})
    core.receive([sell.corrected({381: 812000, 159: 500, 118: 812500})])
    assert values(core.booked.sell, ("price", *CASH)) == numbers("101.5 812000 500 812500")


@pytest.mark.parametrize("last", ["31.25", "312.50"], ids=["each fill's", "running total"])
def test_the_float_of_several_fills_is_the_whole_trades(last):
    core = Exchanged()
    sell, buy = core.sell, core.buy
    core.report(buy, FIRST + " 7024=19 23521=281.25", f"{SECOND} 7024=19 23521={last}")
    core.receive([sell.accepted(), sell.allocated(), buy.allocated(tags={6: "100.9"})])
    assert (core.booked.float_compensation, values(core.booked.buy)) == (312.5, numbers("1009000 1000 1010000"))


@pytest.mark.parametrize(
    ("floats", "expected"), [(("187.50", "125"), "312.50"), (("93.75", "62.50"), "156.25"), (("", ""), None)]
)
def test_only_the_accounts_can_tell_whether_equal_fills_have_their_own_float_or_the_total(floats, expected):
    half = "32=500000 31=101.5 7024=19 23521=156.25"
    core = Exchanged()
    core.report(core.buy, f"17=A 39=1 14=500000 {half}", f"17=B 14=1000000 {half}")
    core.receive([core.sell.accepted(), core.sell.allocated(), allocation_with_floats(core.buy, floats)])
    assert core.breaks() == ([] if expected else ["float_mismatch"])
    assert [view.float_compensation for view in core.book.values()] == (numbers(expected) if expected else [])
