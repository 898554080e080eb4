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
ALONE = " 159= 118="  # the report has only a principal
IN_YIELD = " 423=9 31=4.5"
TERMS = WHOLE + " 17=T 150=7 39=7"
NEXT_DAY = " 75=20270113 60=20270113-15:00:00"

# The reports, and the face, price, principal, accrued interest and net money that they come to.
TOTALS = {
    "one fill": ([WHOLE], "1000000 101 1010000 1000 1011000"),
    "381 for each fill": ([FIRST, SECOND], BOTH),
    "381 cumulative": ([FIRST, RUNNING], BOTH),
    "out of order": ([RUNNING, FIRST], BOTH),
    "381 cumulative on a pool": (POOL, "1000000 100.9 807200 800 808000"),
    "381 alone, for each fill": ([FIRST + ALONE, SECOND + ALONE], "1000000 100.9 1009000 - -"),
    "381 alone, cumulative": ([FIRST + ALONE, RUNNING + ALONE], "1000000 100.9 1009000 - -"),
    "381 alone, cumulative on a pool": ([f + ALONE for f in POOL], "1000000 100.9 807200 - -"),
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
            FIRST + ALONE,
            RUNNING + ALONE,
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
    "a running total a cent above the fills', alone": (
        [FIRST + ALONE, SECOND + ALONE + " 381=1009000.01"],
        "1000000 100.9 1009000.01 - -",
    ),
    "a running total a cent above the fills', with no net money": (
        [FIRST + " 118=", SECOND + " 381=1009000.01 118="],
        "1000000 100.9 1009000.01 1000 1010000.01",
    ),
    "a running total a cent above what the net money leaves": ([FIRST, SECOND + " 381=1009000.01"], BOTH),
    "a tiny first fill, so that 381 fits both readings": (
        ["17=A 39=1 32=100 14=100 31=101 381=101", "17=B 32=999900 14=1000000 31=100 381=999900"],
        "1000000 100.0001 1000001 - -",
    ),
    "AvgPx rounded": ([FIRST, SECOND + " 6=100.901"], "1000000 100.901 1009000 1000 1010000"),
    "AvgPx rounded, on one fill": ([WHOLE + " 6=101.01"], "1000000 101 1010000 1000 1011000"),
    "a price that only the step in AvgPx gives": (
        [FIRST + IN_YIELD, SECOND + IN_YIELD, "17=X 150=H 39=4 19=A 14=100000"],
        "100000 100 100000 100 100100",
    ),
    "a factor, and fills in yield": (
        [FIRST + IN_YIELD + NO_CASH + " 228=0.8", SECOND + IN_YIELD + NO_CASH],
        "1000000 100.9 807200 - -",
    ),
    "cash only on the terms": ([TERMS, WHOLE + NO_CASH], "1000000 101 1010000 1000 1011000"),
    "cash only on terms at another price": ([TERMS, WHOLE + NO_CASH + " 31=102 6=102"], "1000000 102 - - -"),
    "one of two equal fills has no cash": (
        [f"17=A 39=1 14=500000 {HALF}", f"17=B 14=1000000 {HALF}{NO_CASH}"],
        "1000000 100 - - -",
    ),
    "cash on a status report": ([FIRST, SECOND, "17=0 150=I 14=1000000 381=5 159=5 118=10"], BOTH),
    "cash on a cancel": ([FIRST, "17=Z 150=4 39=4 14=900000 381=5 159=5 118=10"], "900000 101 909000 900 909900"),
    "commission just under 5 percent": ([WHOLE + " 12=0.0504 13=1 118="], "1000000 101 1010000 1000 1061400"),
    "commission of 5 percent": ([WHOLE + " 12=0.0505 13=1 118="], "1000000 101 1010000 1000 -"),
    "commission in percent on a Calculated report": (
        [WHOLE + NO_CASH, "17=K 150=B 14=1000000 381=808000 159=800 12=0.0001 13=2"],
        "1000000 101 808000 800 808880.80",
    ),
    "a TIPS with no index ratio": ([WHOLE + " 167=TIPS 381=1212000 118=1213000"], "1000000 101 1212000 1000 1213000"),
    "a TIPS with only net money": ([WHOLE + " 167=TIPS 381= 159= 118=1213000"], "1000000 101 - - 1213000"),
    "a price below one": ([WHOLE + " 31=0.5 6=0.5 381=5000 159=0 118=5000"], "1000000 0.5 5000 0 5000"),
    "a coupon with no days": ([WHOLE + " 223=0.04"], "1000000 101 1010000 1000 1011000"),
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


def test_a_running_total_may_include_an_earlier_days_fill_that_is_later_busted():
    core = Traded(
        FIRST,  # 900,000 at 101
        RUNNING + NEXT_DAY + " 6=0",  # 100,000 at 100
        "17=X 150=H 39=1 19=A 14=100000 151=900000 75=20270112 60=20270113-15:01:00",
        "17=C 32=900000 14=1000000 31=100 6=100 381=1000000 159=900 118=900900 75=20270113 60=20270113-15:02:00",
    )
    assert core.breaks() == []
    assert [(line.face, cash_in(line)) for line in core.lines()] == [(1_000_000, numbers("1000000 1000 1001000"))]


def test_a_seller_gets_less_by_the_commission():
    assert values(Traded(WHOLE + " 12=25 13=3 118=", side=SELL).booked) == numbers("1010000 1000 1010975")


@pytest.mark.parametrize(
    ("reports", "derived"),
    [
        ([FIRST, SECOND], []),
        ([FIRST, RUNNING], []),
        ([FIRST, SECOND + " 6=0"], ["price"]),
        ([WHOLE + " 6="], []),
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
    "381 alone fits neither reading": ([FIRST + ALONE, SECOND + " 381=50000 159= 118="], "cash_mismatch"),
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
    "too much accrued interest on one fill": ([FIRST + " 159=140000 118=1049000", SECOND], "cash_mismatch"),
    "two dealers": ([FIRST + " 453=1 448=GS 447=C 452=1", SECOND + " 453=1 448=MS 447=C 452=1"], "wrong_fill"),
    "two settlement dates": ([FIRST, SECOND + " 64=20270119"], "wrong_fill"),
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
    core = Traded("17=N 150=0 39=0 14=0 151=1000000", WHOLE, AT_102 + " 381=1010000 118=1011000")
    assert (core.breaks(), core.booked.price, core.booked.principal) == (["cash_mismatch"], 101, 1_010_000)
    core.more(AT_102 + " 17=D 19=C")
    assert (core.breaks(), core.booked.price, core.booked.principal) == ([], 102, 1_020_000)


COUPON = " 118= 223=0.036 157=20"  # 100 a day, so 2,000 is due, give or take two days and a cent
NET_ALONE = WHOLE + " 381= 159="

# The reports, a tag of the last one, the furthest value that it may have, and the nearest that is a break.
# On a face of 1,000,000, a principal may be out by two cents, and by one more for a factor rounded to eight places.
LIMITS = {
    "principal above the face at its price": ([WHOLE + ALONE], 381, "1010000.03", "1010000.04"),
    "principal of a pool with no factor": ([WHOLE + ALONE], 381, "0.01", "-0.01"),
    "principal below the factor": ([WHOLE + ALONE + " 228=0.8"], 381, "807999.97", "807999.96"),
    "principal of a Treasury": ([WHOLE + ALONE + " 167=TNOTE"], 381, "1009999.97", "1009999.96"),
    "principal of a TIPS": ([WHOLE + ALONE + " 167=TIPS 228=1.2"], 381, "1212000.03", "1212000.04"),
    "a price in whole cents is exact": ([WHOLE + ALONE + " 31=101.01 6="], 381, "1010100.03", "1010100.04"),
    "a price in 256ths is exact": ([WHOLE + ALONE + " 31=101.125 6="], 381, "1011250.03", "1011250.04"),
    # Half a thousandth of a point on 800,000 is 4.
    "a rounded price": ([WHOLE + ALONE + " 31=101.123 6= 228=0.8"], 381, "808988.03", "808988.04"),
    "a rounded price, and no factor": ([WHOLE + ALONE + " 31=101.123 6="], 381, "1011235.03", "1011235.04"),
    "a rounded price explains 50 at most": (
        ["17=A 38=100000000 32=100000000 14=100000000 31=101.123"],
        *(381, "101123051.02", "101123051.03"),
    ),
    # A cent on the average price is 80.
    "a fill has no price": (
        [FIRST + IN_YIELD + NO_CASH, SECOND + IN_YIELD + NO_CASH, "17=K 150=B 14=1000000 6=100.9 228=0.8"],
        *(381, "807280.04", "807280.05"),
    ),
    # The first fill shows a factor of 0.8, to within 0.029 in 727,200. That adds 0.0032 to the second's 0.021.
    "the factor that an earlier fill shows": ([POOL[0], SECOND + ALONE], 381, "79999.98", "79999.97"),
    "a running total": ([FIRST + ALONE, SECOND + ALONE], 381, "1009000.08", "1009000.09"),
    "a running total, at most 5 percent above the day's price": ([FIRST, SECOND + NEXT_DAY], 381, "1050000", "1050001"),
    "a running total, at most 5 percent below it": ([FIRST, SECOND + NEXT_DAY], 381, "950000", "949999"),
    "AvgPx to three places": ([FIRST, SECOND], 6, "100.899", "100.898"),
    "AvgPx to fewer places": ([FIRST, SECOND], 6, "100.91", "101"),
    "the factor": ([WHOLE + NO_CASH], 228, "10", "10.01"),
    "net money": ([WHOLE], 118, "1011000.01", "1011000.02"),
    "net money with a charge": ([WHOLE + " 12=25 13=3"], 118, "1011024.97", "1011024.96"),
    "net money with an unknown charge": ([WHOLE + " 12=25 13=3 479=EUR"], 118, "1061500", "1061500.01"),
    "net money with no accrued interest": ([WHOLE + " 159="], 118, "1262500", "1262500.01"),
    "net money with nothing else known": ([WHOLE + " 159= 12=25 13=3 479=EUR"], 118, "1262500", "1262500.01"),
    "net money alone": ([NET_ALONE], 118, "1160000", "1160000.01"),
    "net money alone, on a pool": ([NET_ALONE], 118, "0.01", "-0.01"),
    "net money alone, on a Treasury": ([NET_ALONE + " 167=TNOTE"], 118, "860000.01", "860000"),
    "accrued interest, by the factor": ([WHOLE + NO_CASH + " 228=0.8"], 159, "120000", "120000.01"),
    "accrued interest, by the principal": ([WHOLE + " 381=505000 118="], 159, "75000", "75000.01"),
    "accrued interest, by the face": ([WHOLE + NO_CASH], 159, "150000", "150000.01"),
    "accrued interest above the coupon": ([WHOLE + COUPON], 159, "2200.01", "2200.02"),
    "accrued interest below the coupon": ([WHOLE + COUPON], 159, "1799.99", "1799.98"),
    "a coupon in percent": ([WHOLE + COUPON + " 223=3.6"], 159, "2200.01", "2200.02"),
    "a coupon on a pool of unknown size": ([WHOLE + COUPON + " 381="], 159, "10", "2200.02"),
}


@pytest.mark.parametrize(("reports", "tag", "furthest", "too_far"), LIMITS.values(), ids=LIMITS)
def test_each_figure_may_be_out_by_so_much_and_no_more(reports, tag, furthest, too_far):
    *earlier, last = reports
    assert Traded(*earlier, f"{last} {tag}={furthest}").breaks() == []
    assert Traded(*earlier, f"{last} {tag}={too_far}").breaks() == ["cash_mismatch"]


@pytest.mark.parametrize(
    ("reports", "expected"),
    [
        ([RUNNING + ALONE], "100000 - -"),
        ([SECOND, CALCULATED], "100000 100 100100"),
        ([SECOND, CALCULATED + " 381=100000 159=100.01 118=100100.01"], "100000 100.01 100100.01"),
        (
            [SECOND + " 228=0.5" + NO_CASH, CALCULATED + " 381=52501 159=50 118=52551"],
            "50000 - -",
        ),
    ],
    ids=["a running total", "a summary of both days", "a summary of its own day", "just too much for its own day"],
)
def test_a_second_days_trade_has_only_its_own_cash(reports, expected):
    core = Traded(FIRST, *(report + NEXT_DAY for report in reports))
    assert core.breaks() == []
    assert [values(view) for view in core.book.values()] == [numbers("909000 900 909900"), numbers(expected)]


@pytest.mark.parametrize(
    ("reports", "expected"),
    [
        ([TERMS], "1000000 101 1010000 1000 1011000"),
        ([TERMS + " 228=0.8", "17=R 150=D 39=0 38=500000 151=500000"], "500000 101 404000 - -"),
        ([WHOLE, "17=X 150=H 39=4 19=A"], "1000000 101 - - -"),
        ([FIRST, SECOND, "17=X 150=H 39=4"], "1000000 100.9 - - -"),
    ],
    ids=["on terms", "on terms, and restated", "busted", "two fills busted"],
)
def test_a_trade_with_no_surviving_fill_shows_its_figures_and_is_not_booked(reports, expected):
    core = Traded(*reports)
    [view] = core.trades.values()
    assert (core.breaks(), core.book) == ([], {})
    assert values(view, ("original_face", "price", *CASH)) == numbers(expected)


@pytest.mark.parametrize(
    ("reports", "expected"),
    [
        ([WHOLE + " 236=0.04"], "0.04"),
        ([FIRST + " 236=0.04", SECOND + " 236=0.05"], "-"),
        ([FIRST + " 236=0.04", SECOND + " 236=0.05", CALCULATED + " 236=0.041"], "0.041"),
    ],
)
def test_a_yield_is_kept_only_if_it_is_for_the_trades_price(reports, expected):
    assert [Traded(*reports).rows[-1].header.ticket.details.bond_yield] == numbers(expected)
