"""A trade's face, price and cash. Every expected figure was worked out from the reports, without the gateway."""

import pytest

from tests.domain.trades import Traded, cash_in, values
from tests.support.fills import AT_102, CASH, FIRST, NO_CASH, SECOND, WHOLE, numbers
from tests.support.venue import SELL

BOTH = "1000000 100.9 1009000 1000 1010000"
RUNNING = SECOND + " 381=1009000"
CALCULATED = "17=C 150=B 14=1000000 6=100.9 381=1009000 159=1000.01 118=1010000.01"
SECOND_AT_102 = "17=C 150=G 19=B 32=100000 14=1000000 31=102 6=101.1 381=102000 159=100 118=102100"
HALF = "32=500000 31=100 6=100 381=500000 159=500 118=500500"
# With a pool factor of 0.8.
POOL = [FIRST + " 381=727200 159=720 118=727920", SECOND + " 381=807200 159=80 118=80080"]

# The reports, and the face, price, principal, accrued interest and net money that they come to.
TOTALS = {
    "one fill": ([WHOLE], "1000000 101 1010000 1000 1011000"),
    "381 for each fill": ([FIRST, SECOND], BOTH),
    "381 cumulative": ([FIRST, RUNNING], BOTH),
    "out of order": ([RUNNING, FIRST], BOTH),
    "381 cumulative on a pool": (POOL, "1000000 100.9 807200 800 808000"),
    "381 alone, for each fill": ([FIRST + " 159= 118=", SECOND + " 159= 118="], "1000000 100.9 1009000 - -"),
    "381 alone, cumulative": ([FIRST + " 159= 118=", RUNNING + " 159= 118="], "1000000 100.9 1009000 - -"),
    "381 alone, cumulative on a pool": ([f + " 159= 118=" for f in POOL], "1000000 100.9 807200 - -"),
    "381 cumulative, no accrued interest": ([FIRST + " 159=", RUNNING + " 159="], BOTH),
    "no 381": ([FIRST + " 381=", SECOND + " 381="], BOTH),
    "no cash": ([FIRST + NO_CASH, SECOND + NO_CASH], "1000000 100.9 - - -"),
    "a factor and no cash": ([WHOLE + NO_CASH + " 228=0.8"], "1000000 101 808000 - -"),
    "equal fills": ([f"17=A 39=1 14=500000 {HALF}", f"17=B 14=1000000 {HALF}"], "1000000 100 1000000 1000 1001000"),
    "equal fills, 381 cumulative": (
        [f"17=A 39=1 14=500000 {HALF}", f"17=B 14=1000000 {HALF} 381=1000000"],
        "1000000 100 1000000 1000 1001000",
    ),
    "duplicates": ([FIRST, FIRST, SECOND, FIRST, SECOND], BOTH),
    "AvgPx zero": ([FIRST + " 6=0", SECOND + " 6=0"], BOTH),
    "AvgPx absent": ([FIRST + " 6=", SECOND + " 6="], BOTH),
    "AvgPx repeats LastPx": ([FIRST, SECOND + " 6=100"], BOTH),
    "calculated": ([FIRST, SECOND, CALCULATED], "1000000 100.9 1009000 1000.01 1010000.01"),
    "calculated, after fills without cash": (
        [FIRST + NO_CASH, SECOND + NO_CASH, CALCULATED],
        "1000000 100.9 1009000 1000.01 1010000.01",
    ),
    "calculated, then corrected": (
        [FIRST, SECOND, CALCULATED + " 17=K", SECOND_AT_102],
        "1000000 101.1 1011000 1000 1012000",
    ),
    "corrected": ([FIRST, SECOND, SECOND_AT_102], "1000000 101.1 1011000 1000 1012000"),
    "corrected, 381 cumulative": (
        [FIRST, RUNNING, SECOND_AT_102 + " 381=1011000"],
        "1000000 101.1 1011000 1000 1012000",
    ),
    "first fill corrected, 381 cumulative": (
        [FIRST, RUNNING, "17=C 150=G 19=A 32=900000 14=1000000 31=102 6=101.8 381=1018000 159=900 118=918900"],
        "1000000 101.8 1018000 1000 1019000",
    ),
    "first fill corrected, 381 alone and cumulative": (
        [
            FIRST + " 159= 118=",
            RUNNING + " 159= 118=",
            "17=C 150=G 19=A 32=900000 14=1000000 31=102 6=101.8 381=1018000",
        ],
        "1000000 101.8 1018000 - -",
    ),
    "corrected twice, then the fill again": (
        [WHOLE, AT_102, AT_102 + " 17=D 19=C 31=99 6=99 381=990000 118=991000", WHOLE],
        "1000000 99 990000 1000 991000",
    ),
    "corrected on another day": ([WHOLE, AT_102 + " 75="], "1000000 102 1020000 1000 1021000"),
    "corrected without cash": ([WHOLE, AT_102 + NO_CASH], "1000000 102 - - -"),
    "face corrected": (
        [FIRST, SECOND, "17=C 150=G 19=A 32=400000 14=500000 31=101 6=100.8 381=404000 159=400 118=404400"],
        "500000 100.8 504000 500 504500",
    ),
    "busted and filled again": (
        [FIRST, SECOND, "17=X 150=H 39=1 19=B 14=900000 151=100000", SECOND_AT_102 + " 150=F 19="],
        "1000000 101.1 1011000 1000 1012000",
    ),
    "last fill busted": ([FIRST, SECOND, "17=X 150=H 39=4 19=B 14=900000"], "900000 101 909000 900 909900"),
    "first fill busted, 381 cumulative": (
        [FIRST, RUNNING, "17=X 150=H 39=4 19=A 14=100000"],
        "100000 100 100000 100 100100",
    ),
    "zeros for cash": ([WHOLE + " 381=0 159=0 118=0"], "1000000 101 - - -"),
    "no interest accrued": ([WHOLE + " 159=0 118=1010000"], "1000000 101 1010000 0 1010000"),
    "zeros, then calculated": (
        [FIRST + " 381=0 159=0 118=0", SECOND + " 381=0 159=0 118=0", CALCULATED],
        "1000000 100.9 1009000 1000.01 1010000.01",
    ),
    "calculated with zeros": ([FIRST, SECOND, CALCULATED + " 381=0 159=0 118=0"], BOTH),
    "a correction of neither price nor face": (
        [WHOLE, WHOLE + NO_CASH + " 17=C 150=G 19=A"],
        "1000000 101 1010000 1000 1011000",
    ),
    "calculated, then corrected without cash": (
        [WHOLE + NO_CASH, "17=K 150=B 14=1000000 381=1010000 159=1000 118=1011000", AT_102 + NO_CASH],
        "1000000 102 - - -",
    ),
    "corrected without cash, then calculated": (
        [WHOLE, AT_102 + NO_CASH, "17=K 150=B 14=1000000 381=1020000 159=1000 118=1021000"],
        "1000000 102 1020000 1000 1021000",
    ),
    "a status report after the fills": ([FIRST, SECOND, "17=0 150=I 14=1000000 6=100.9"], BOTH),
    "no LastQty": ([FIRST + " 32=", SECOND + " 32="], BOTH),
    "AvgPx and no LastPx": ([WHOLE + " 31="], "1000000 101 1010000 1000 1011000"),
    "a fee": ([WHOLE + " 381= 136=1 137=10 118=1011010"], "1000000 101 1010000 1000 1011010"),
    "commission": ([WHOLE + " 12=25 13=3 118=1011025"], "1000000 101 1010000 1000 1011025"),
    "commission in percent": ([WHOLE + " 12=0.0001 13=2 118="], "1000000 101 1010000 1000 1011101"),
    "commission in percent, no accrued": (
        [WHOLE + " 12=0.0001 13=2 159= 118=1011101"],
        "1000000 101 1010000 1000 1011101",
    ),
    "commission per unit": ([WHOLE + " 12=0.00005 13=1 118="], "1000000 101 1010000 1000 1011050"),
    "commission in points": ([WHOLE + " 12=0.125 13=6 118="], "1000000 101 1010000 1000 1012250"),
    "fees as rates": ([WHOLE + " 136=1 137=0.0002 891=2 118="], "1000000 101 1010000 1000 1011202"),
    "points on a pool": ([WHOLE + " 381=505000 12=0.01 13=6 118="], "1000000 101 505000 1000 506050"),
    "commission on a Calculated report": (
        [WHOLE + " 118=", "17=K 150=B 14=1000000 6=101 12=50"],
        "1000000 101 1010000 1000 1011050",
    ),
    "commission waived in part": ([WHOLE + " 12=0.5 13=4 118="], "1000000 101 1010000 1000 -"),
    "commission in euros": ([WHOLE + " 12=25 13=3 479=EUR 118="], "1000000 101 1010000 1000 -"),
    "a fee in euros, no accrued": ([WHOLE + " 136=1 137=25 138=EUR 159= 118=1011030"], "1000000 101 1010000 - 1011030"),
    "a pool that accretes": ([WHOLE + " 228=1.1 381=1111000 118=1112000"], "1000000 101 1111000 1000 1112000"),
    "a sinking fund": ([WHOLE + " 167=CORP 381=808000 118=809000"], "1000000 101 808000 1000 809000"),
    "a government bond by Product alone": ([WHOLE + " 167= 460=6"], "1000000 101 1010000 1000 1011000"),
    "nine days of a 4% coupon": ([WHOLE + " 223=0.04 157=9"], "1000000 101 1010000 1000 1011000"),
    "a price cut to four places": (
        [WHOLE + " 31=101.5156 228=1 381=1015156.25 118=1016156.25"],
        "1000000 101.5156 1015156.25 1000 1016156.25",
    ),
    "quoted in yield, priced by AvgPx": ([WHOLE + " 423=9 31=4.5"], "1000000 101 1010000 1000 1011000"),
    "priced in yield": ([WHOLE + " 423=9 31=0.045 6=0.045 669=101"], "1000000 101 1010000 1000 1011000"),
    "two fills priced in spread": ([FIRST + " 423=6 31=85 6=85 669=101", SECOND + " 423=6 31=95 6=86 669=100"], BOTH),
    "a correction that repeats its fill's CumQty": (
        [FIRST, SECOND, FIRST + " 17=C 150=G 19=A 31=102 6=102 381=918000 118=918900"],
        "1000000 101.8 1018000 1000 1019000",
    ),
}


@pytest.mark.parametrize(("reports", "expected"), TOTALS.values(), ids=TOTALS)
def test_the_booking_and_the_stp_row_have_the_total_of_the_surviving_fills(reports, expected):
    core = Traded(*reports)
    face, price, *cash = numbers(expected)
    assert core.breaks() == []
    assert values(core.booked, ("original_face", "price", *CASH)) == [face, price, *cash]
    assert [(line.face, cash_in(line)) for line in core.lines()] == [(face, cash)]


def test_a_seller_gets_less_by_the_commission():
    assert values(Traded(WHOLE + " 12=25 13=3 118=", side=SELL).booked) == numbers("1010000 1000 1010975")


@pytest.mark.parametrize(
    ("reports", "derived"),
    [
        ([FIRST, SECOND], []),
        ([FIRST, RUNNING], []),
        ([FIRST, SECOND + " 6=0"], ["price"]),
        ([WHOLE + " 118="], ["net_money"]),
        ([WHOLE + NO_CASH + " 228=0.8"], ["principal", "current_face"]),
    ],
)
def test_what_the_venue_did_not_send_is_marked_derived(reports, derived):
    assert Traded(*reports).booked.derived == derived


CONTRADICTIONS = {
    "zero price": ([WHOLE + NO_CASH + " 31=0 6=0"], "invalid_price"),
    "negative price": ([WHOLE + NO_CASH + " 31=-101 6=-101"], "invalid_price"),
    "one fill at zero": ([FIRST + NO_CASH, SECOND + NO_CASH + " 31=0 6=90.9"], "invalid_price"),
    "a yield and no price": ([WHOLE + " 423=9 31=0.045 6=0.045"], "invalid_price"),
    "net money is not the sum": ([WHOLE + " 118=1012000"], "cash_mismatch"),
    "net money far from principal": ([WHOLE + " 159= 118=101100"], "cash_mismatch"),
    "net money cumulative on a fill": ([FIRST, SECOND + " 118=1010000"], "cash_mismatch"),
    "principal above face at the price": ([WHOLE + " 381=2010000 118=2011000"], "cash_mismatch"),
    "principal against the factor": ([WHOLE + " 228=0.8"], "cash_mismatch"),
    "a Treasury's principal too low": ([WHOLE + " 167=TNOTE 381=808000 118=809000"], "cash_mismatch"),
    "negative principal": ([WHOLE + " 381=-1010000 118=-1009000"], "cash_mismatch"),
    "381 fits neither reading": ([FIRST, SECOND + " 381=500000"], "cash_mismatch"),
    "381 alone fits neither reading": ([FIRST + " 159= 118=", SECOND + " 381=50000 159= 118="], "cash_mismatch"),
    "AvgPx is not the average": ([FIRST, SECOND + " 6=100.5"], "cash_mismatch"),
    "accrued interest against the coupon": ([WHOLE + " 223=0.04 157=90"], "cash_mismatch"),
    "principal that a rounded price would explain": (
        ["17=A 32=100000000 14=100000000 31=101.5 228=1 381=101500400"],
        "cash_mismatch",
    ),
    "a fill is missing, and there is no cash": ([SECOND + NO_CASH], "missing_report"),
    "a factor in percent": ([WHOLE + NO_CASH + " 228=80"], "cash_mismatch"),
    "two currencies": ([FIRST + " 15=USD", SECOND + " 15=EUR"], "cash_mismatch"),
    "a fill is missing": ([SECOND], "missing_report"),
    "net money alone, far too high": ([WHOLE + " 381= 159= 118=101100000"], "cash_mismatch"),
    "net money alone, negative": ([WHOLE + " 381= 159= 118=-1011000"], "cash_mismatch"),
    "net money alone, cumulative": ([FIRST + " 381= 159=", SECOND + " 381= 159= 118=1010000"], "cash_mismatch"),
    "accrued interest as large as the principal": ([WHOLE + " 159=1010000 118=2020000"], "cash_mismatch"),
    "a correction whose fill is missing": ([WHOLE + " 17=C 150=G 19=A"], "untied_message"),
}


@pytest.mark.parametrize(("reports", "kind"), CONTRADICTIONS.values(), ids=CONTRADICTIONS)
def test_figures_that_cannot_be_right_are_a_break_and_are_not_booked(reports, kind):
    core = Traded(*reports)
    assert (core.breaks(), core.book, core.rows) == ([kind], {}, [])


@pytest.mark.parametrize(
    "reports",
    [
        [FIRST, SECOND, "17=C 150=G 19=A 32=500000 14=500000 31=101"],  # 500,000 or 600,000?
        [WHOLE, WHOLE + " 17=B", WHOLE + NO_CASH + " 17=C 150=G 19=B 31=99"],  # one trade or two?
    ],
)
def test_a_later_report_that_leaves_the_face_in_doubt_is_a_break(reports):
    assert Traded(*reports).breaks() == ["face_mismatch"]


def test_a_correction_that_keeps_the_old_cash_is_not_rebooked_until_it_is_put_right():
    core = Traded(WHOLE, AT_102 + " 381=1010000 118=1011000")
    assert (core.breaks(), core.booked.price, core.booked.principal) == (["cash_mismatch"], 101, 1_010_000)
    core.more(AT_102 + " 17=D 19=C")
    assert (core.breaks(), core.booked.price, core.booked.principal) == ([], 102, 1_020_000)
