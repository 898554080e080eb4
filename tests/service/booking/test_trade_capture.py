"""Trades that come as TradeCaptureReports (35=AE). Every desk here is verified at the end."""

from decimal import Decimal
from itertools import permutations

import pytest

from tests.support.desk import MIRROR
from tests.support.orders import ON
from tests.support.venue import begin, written

BOOK = {"trade_capture": "book"}
MISMATCH = "trade_capture_mismatch"


def message(text, order):
    """A 35=8 or a 35=AE for 1,000 at 100. After a `/` come a 35=AE's sides, and `@` gives the second of the minute."""
    kind, _, text = text.partition(" ")
    own, *sides = text.replace("@", "60=20270112-15:00:0").replace("=#", f"={order}").split("/")
    fields = {17: f"{order}E1", 48: MIRROR, 22: 1, 167: "MBS", 32: 1000, 31: 100, 75: 20270112, 64: 20270115}
    fields[60] = "20270112-15:00:00"
    if kind == "8":
        fields |= {37: order, 54: 1, 150: "F", 39: 2, 38: 1000, 14: 1000}
    else:
        fields[571] = f"{order}R1"
    fields |= {int(tag): value or None for tag, _, value in (each.partition("=") for each in own.split())}
    sides = [side.strip().replace(" ", "|") + "|" for side in sides or [f"54=1 37={order}"] * (kind == "AE")]
    return kind, written(fields) + (f"552={len(sides)}|{''.join(sides)}" if sides else "")


def booked(desk, known):
    """The signed face, price and account of each live STP row after the first `known`."""
    live = []
    for row in desk.stp()[known:]:
        face = int(Decimal(row["quantity"]) * desk.gateway.profile.stp_quantity_unit)
        line = f"{'-' * (row['buy_sell'] == 'SELL')}{face}@{float(row['price']):g} {row['account']}".strip()
        live.append(line) if row["trade_state"] == "Accepted" else live.remove(line)
    return sorted(live)


NEW, CHANGE = "AE ", "AE 571=#R2 572=#R1 @1"
PART = "8 39=1 32=500 14=500 151=500"
ACCOUNTS = "/ 54=1 37=# 78=2 79=A 80=600 79=B 80=400"
CASES = {
    "a trade": ([NEW], ["1000@100"]),
    "resent": ([NEW, NEW, "AE 571=#R9 570=Y"], ["1000@100"]),
    "no ExecID": (["AE 17=", f"{CHANGE} 17= 487=2 31=99"], ["1000@99"]),
    "no OrderID": (["AE / 54=1 37=NONE"], ["1000@100"]),
    "no OrderID, and a 35=8": (["AE / 54=1 37=NONE", "8 "], ["1000@100"]),
    "no identifier at all": (["AE 17= / 54=1 37=NONE", "8 "], ["1000@100"], MISMATCH),
    **{
        f"replaced by {code}": ([NEW, f"{CHANGE} {code} 17=#E2 32=900 31=99"], ["900@99"])
        for code in ("487=2", "856=5", "150=G")
    },
    **{f"cancelled by {code}": ([NEW, f"{CHANGE} {code} 17="], []) for code in ("487=1", "856=6", "856=7", "150=H")},
    "reversed on the other side": ([NEW, f"{CHANGE} 487=4 17=#E2 / 54=2 37=#"], []),
    "cancelled by its ExecID": ([NEW, "AE 571=#R2 487=1"], []),
    "replaced twice at one time": (
        [NEW, "AE 571=#R2 572=#R1 487=2 17= 31=99", "AE 571=#R3 572=#R2 487=2 17= 31=98"],
        ["1000@98"],
    ),
    "replaced and resent": ([NEW, f"{CHANGE} 487=2 31=99", "AE @2"], ["1000@99"]),
    "cancelled and resent": ([NEW, f"{CHANGE} 487=1", "AE @2"], []),
    "cancelled and reported afresh": ([NEW, f"{CHANGE} 487=1", "AE 571=#R3 31=99 @2"], ["1000@99"]),
    "a change of nothing": ([f"{CHANGE} 487=2"], [], MISMATCH),
    "alleged": (["AE 856=1"], [], MISMATCH),
    "two executions": (["AE 32=500", "AE 571=#R2 17=#E2 32=500 31=102 @1"], ["1000@101"]),
    "accounts": ([f"AE {ACCOUNTS}"], ["400@100 B", "600@100 A"]),
    "one account": (["AE / 54=1 37=# 1=A"], ["1000@100 A"]),
    "accounts replaced": ([f"AE {ACCOUNTS}", f"{CHANGE} 487=2 / 54=1 37=# 78=1 79=C 80=1000"], ["1000@100 C"]),
    "accounts of two executions": ([f"AE {ACCOUNTS}", f"AE 571=#R2 17=#E2 {ACCOUNTS}"], ["1200@100 A", "800@100 B"]),
    "ours has the accounts": ([f"AE / 54=2 37=D {ACCOUNTS}"], ["400@100 B", "600@100 A"]),
    "ours is not the dealer's": (
        ["AE / 54=1 37=D# 453=1 448=GS 452=1 / 54=2 37=# 453=1 448=CLIENT 452=3"],
        ["-1000@100"],
    ),
    "either side may be ours": (["AE / 54=1 37=D / 54=2 37=#"], [], MISMATCH),
    "a 35=8 shows our side": (["AE / 54=2 37=D# / 54=1 37=#", "8 "], ["1000@100"]),
    "with a 35=8": ([f"AE {ACCOUNTS}", "8 "], ["400@100 B", "600@100 A"]),
    "with cash that the 35=8 lacks": (["AE / 54=1 37=# 381=1000 159=2 118=1002", "8 "], ["1000@100"]),
    "with a 35=8 under another ExecID": (["AE 17=#OWN", "8 "], ["1000@100"]),
    "with a 35=8 under another OrderID": (["AE / 54=1 37=#OWN", "8 "], ["1000@100"]),
    "the sum of two 35=8": (["AE 17=#OWN", PART, "8 17=#E2 32=500 @1"], ["1000@100"]),
    "the execution that no 35=8 reports": (["AE 32=400", "8 17=#E2 32=600 @1"], ["1000@100"]),
    "the rest of a part fill": (["8 39=1 32=600 14=600 151=400", "AE 17=#E2 32=400 @1"], ["1000@100"]),
    "corrected by both": ([NEW, "8 ", f"{CHANGE} 487=2 31=99", "8 150=G 17=#E2 19=#E1 31=99 @1"], ["1000@99"]),
    "a 35=8 corrected": (["8 ", f"{CHANGE} 487=2 32=900"], ["900@100"]),
    "a 35=8 cancelled": (["8 ", f"{CHANGE} 487=1"], []),
    "corrected by a 35=8": ([NEW, "8 150=G 17=#E2 19=#E1 31=99 @1"], ["1000@99"]),
    "busted by a 35=8": ([NEW, "8 150=H 39=4 14=0 17=#E2 19=#E1 @1"], []),
    # Whichever came first may have been booked, but never both.
    "a 35=8 at another price": (["AE 31=99", "8 "], None, MISMATCH),
    "another ExecID at another price": (["AE 17=#OWN 31=99", "8 "], None, MISMATCH),
    "perhaps the second half": ([PART, "AE 17=#E2 32=500 @1"], None, MISMATCH),
    "several legs": (["AE 555=1 600=A 624=1"], [], "unreadable_message"),
    "the net of several legs": (["AE 442=3 31=0.25"], [], "unreadable_message"),
    "one leg of several": (["AE 442=2 555=1 600=A"], ["1000@100"]),
    "twice at other prices": ([NEW, "AE 571=#R2 31=99 @1"], None, MISMATCH),
}


@pytest.mark.parametrize("name", CASES)
def test_a_trade_counts_once_in_any_order_of_arrival(make_desk, name):
    desk, (steps, due, *breaks) = make_desk(profile=BOOK), CASES[name]
    for number, ordered in enumerate(list(permutations(steps))[:: 5 if len(steps) > 3 else 1], 1):
        known = len(desk.stp())
        for step in ordered:  # each on its own date, or it would be a possible double of the one before
            desk.receive(message(step.replace(" ", f" 75=202612{number:02} ", 1), f"N{number}"))
        desk.wait()
        rows = booked(desk, known)
        assert (rows if due is not None else len(rows) <= 1, desk.breaks()) == (
            due if due is not None else True,
            breaks * number,
        ), ordered


OTHER = "AE 571=#OWN 17=#OWN 32=1000.00 / 54=1 37=#OWN"
ALIKE = {
    "the 35=AE is later": (["8 ", OTHER], ["1000@100"], 1),
    "the 35=8 is later": ([OTHER, "8 "], ["1000@100"], 1),
    "it sums two fills up": ([PART, "8 17=#E2 32=500 6=100 @1", OTHER], ["1000@100"], 1),
    "beside a trade that both report": (["8 ", NEW, "8 17=#B 37=#B", OTHER], ["1000@100"] * 2, 1),
    "the first is busted": (["8 ", OTHER, "8 150=H 39=4 14=0 17=#E2 19=#E1 @1"], ["1000@100"], 0),
    "its own 35=8 follows": (["8 ", OTHER, "8 17=#OWN 37=#OWN"], ["1000@100"] * 2, 0),
    "at another price": (["8 31=99", OTHER], ["1000@100", "1000@99"], 0),
    "on another day": (["8 75=20270111", OTHER], ["1000@100"] * 2, 0),
    "both are 35=AE": (["AE 571=#R2", OTHER], ["1000@100"] * 2, 0),
}


@pytest.mark.parametrize("name", ALIKE)
def test_the_later_of_two_like_reports_with_no_identifier_in_common_is_held(make_desk, name):
    desk, (steps, due, held) = make_desk(profile=BOOK), ALIKE[name]
    for step in steps:
        desk.receive(message(step, "N"))
    desk.wait()
    assert (booked(desk, 0), desk.breaks()) == (due, ["wrong_tie"] * held)


def test_an_admin_books_a_possible_double_that_is_a_trade_of_its_own(make_desk):
    desk = make_desk(profile=BOOK)
    desk.receive(message("8 ", "N"), message(OTHER, "N"))
    desk.wait()
    [found] = desk.items("/v1/breaks")
    desk.call("POST", f"/v1/breaks/{found['id']}/resolve", {"reason": "Two tickets", "accept_figures": True})
    desk.work()
    assert booked(desk, 0) == ["1000@100"] * 2


def test_a_cancel_on_a_later_day_finds_its_trade(make_desk):
    desk = make_desk(profile=BOOK)
    desk.receive(message(NEW, "A"), message(NEW, "B"))
    desk.wait(86_400)
    desk.receive(message(f"{CHANGE} 487=1 17= 75=20270113", "A"), message("AE 571=BR2 487=1 75=20270113", "B"))
    desk.wait()
    assert (booked(desk, 0), desk.breaks()) == ([], [])


def test_an_order_of_ours_is_booked_once_its_face_has_traded(make_desk):
    desk = make_desk(profile=BOOK, **ON)
    body = {"reference": "O", "side": "buy", "cusip": MIRROR, "original_face": "1000", "settlement_date": "2027-01-15"}
    order = desk.call("POST", "/v1/orders", body | {"allocation_mode": "none", "order_type": "market"}, 201)
    side = f"/ 54=2 37=D / 54=1 37=# 11={desk.send()[0][11]}"
    desk.receive(message(f"AE 32=600 {side}", "A"))
    assert (booked(desk, 0), desk.call("GET", f"/v1/orders/{order['id']}")["status"]) == ([], "part_filled")
    desk.receive(message(f"AE 571=R2 17=E2 32=400 {side}", "A"))
    assert booked(desk, 0) == ["1000@100"]


def test_an_exchange_completes_by_flagged_reports_and_each_is_acknowledged(make_desk):
    desk = make_desk(profile=BOOK | {"acknowledge_trade_capture_reports": True})
    exchange, *legs = begin(desk)
    for leg in legs:
        paid = ("23521=187.50", "23521=125") if leg.side == "1" else ("", "")
        accounts = f"78=2 79=GROWTH 80=600000 23506=71 {paid[0]} 79=INCOME 80=400000 23506=72 {paid[1]}"
        side = " ".join(f"54={leg.side} 37=# 198=T 11={leg.cl_ord_id} {accounts}".split())
        desk.receive(message(f"AE 48={leg.cusip} 32=1000000 7024=19 / {side}", leg.order_id))
    done = desk.get(exchange)
    assert (done["status"], Decimal(done["float_compensation"])) == ("completed", Decimal("312.5"))
    sent = [(each[35], each[571], each[150], each[939], each[48]) for each in desk.send()]
    assert sent == [("AR", f"{leg.order_id}R1", "F", "0", leg.cusip) for leg in legs]
