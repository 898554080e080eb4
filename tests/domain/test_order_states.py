"""The situations of FIX 4.4's order state change matrices (volume 4) that can befall an order of ours.

Each line is a step, and then what must hold after it: the order's stage, its face, what has filled, and what is booked.

These matrices are left out:
- D.2, several amendments at once, since the gateway sends one at a time.
- E.1.a and F.1.c, orders by telephone, which come as trades done on the screen.
- H.1.b to H.1.d (stock splits), L.1.b (a cash amount) and E.1.e ("cancel if not best"), which are for equities.
- B.1.e and K.1.b, which differ from a tested matrix only in a pending report or in the reason for a cancel.
"""

import pytest

from tests.domain.orders import Ordered, booked

NEW = "150=0 39=0 14=0 151=10000 -> acknowledged 10000 0 0"
PART = "150=F 39=1 32=2000 14=2000 151=8000 17=P -> part_filled 10000 2000 0"
FULL = "150=F 39=2 32=10000 14=10000 151=0 17=F -> accepted 10000 10000 10000"

MATRICES = {
    "A.1.a filled in parts": f"""
        {NEW}
        {PART}
        150=F 39=1 32=1000 14=3000 151=7000 -> part_filled 10000 3000 0
        150=F 39=2 32=7000 14=10000 151=0 -> accepted 10000 10000 10000""",
    "A.1.a rejected after its acknowledgement": f"""
        {NEW}
        150=8 39=8 14=0 151=0 -> rejected 10000 0 0""",
    "A.1.b part filled and done for the day": f"""
        {PART}
        150=3 39=3 14=2000 151=0 -> ended_short 10000 2000 2000""",
    "A.1.b part filled and calculated": f"""
        {PART}
        150=B 39=1 14=2000 151=8000 -> part_filled 10000 2000 0
        150=B 39=B 14=2000 151=0 -> ended_short 10000 2000 2000""",
    "B.1.a cancelled unfilled": f"""
        {NEW}
        cancel C1 -> acknowledged 10000 0 0
        150=6 39=6 11=C1 41=X 14=0 151=10000 -> acknowledged 10000 0 0
        35=9 39=0 11=C1 41=X 434=1 -> acknowledged 10000 0 0
        cancel C2 -> acknowledged 10000 0 0
        150=4 39=4 11=C2 41=X 14=0 151=0 -> cancelled 10000 0 0""",
    "B.1.b fills while the cancel is pending": f"""
        {PART}
        cancel C1 -> part_filled 10000 2000 0
        150=6 39=6 11=C1 41=X 14=2000 151=8000 -> part_filled 10000 2000 0
        150=F 39=6 32=4000 14=6000 151=4000 -> part_filled 10000 6000 0
        150=4 39=4 11=C1 41=X 14=6000 151=0 -> ended_short 10000 6000 6000""",
    "B.1.c filled before the cancel": f"""
        {PART}
        cancel C1 -> part_filled 10000 2000 0
        150=F 39=6 32=8000 14=10000 151=0 -> accepted 10000 10000 10000
        35=9 39=2 11=C1 41=X 434=1 102=0 -> accepted 10000 10000 10000""",
    "B.1.d cancelled before its acknowledgement": """
        cancel C1 -> ordered 10000 0 0
        150=6 39=6 11=C1 41=X 14=0 151=10000 -> acknowledged 10000 0 0
        150=4 39=4 11=C1 41=X 14=0 151=0 -> cancelled 10000 0 0
        150=0 39=0 14=0 151=10000 -> cancelled 10000 0 0""",
    "B.1.f a cancel that the venue cannot place": f"""
        {NEW}
        cancel C1 -> acknowledged 10000 0 0
        35=9 39=8 37=NONE 11=C1 41=X 434=1 102=1 -> acknowledged 10000 0 0""",
    "C.1.a a larger face": f"""
        {NEW}
        amend G1 11000 -> acknowledged 10000 0 0
        150=E 39=E 11=G1 41=X 14=0 151=10000 -> acknowledged 10000 0 0
        150=5 39=0 11=G1 41=X 38=11000 14=0 151=11000 -> acknowledged 11000 0 0
        150=F 39=2 11=G1 38=11000 32=11000 14=11000 151=0 -> accepted 11000 11000 11000""",
    "C.1.b a fill while the larger face is pending, under a new OrderID": f"""
        {PART}
        amend G1 12000 -> part_filled 10000 2000 0
        150=F 39=E 32=100 14=2100 151=7900 -> part_filled 10000 2100 0
        150=5 39=1 37=B 11=G1 41=X 38=12000 14=2100 151=9900 -> part_filled 12000 2100 0
        150=4 39=4 37=A 14=2100 151=0 -> part_filled 12000 2100 0
        150=F 39=2 37=B 11=G1 38=12000 32=9900 14=12000 151=0 -> accepted 12000 12000 12000""",
    "C.1.c a larger face for a filled order": f"""
        {NEW}
        amend G1 12000 -> acknowledged 10000 0 0
        {FULL}
        150=E 39=E 11=G1 41=X 14=10000 151=0 -> accepted 10000 10000 10000
        150=5 39=1 11=G1 41=X 38=12000 14=10000 151=2000 -> part_filled 12000 10000 10000
        150=F 39=2 11=G1 38=12000 32=2000 14=12000 151=0 -> accepted 12000 12000 12000""",
    "C.2.a refused because it has filled": f"""
        {NEW}
        amend G1 12000 -> acknowledged 10000 0 0
        150=F 39=2 11=G1 41=X 32=10000 14=10000 151=0 -> accepted 10000 10000 10000
        35=9 39=2 11=G1 41=X 434=2 102=0 -> accepted 10000 10000 10000""",
    "C.3.a a smaller face": f"""
        {PART}
        amend G1 8000 -> part_filled 10000 2000 0
        150=5 39=1 11=G1 41=X 38=8000 14=2000 151=6000 -> part_filled 8000 2000 0
        150=F 39=2 11=G1 38=8000 32=6000 14=8000 151=0 -> accepted 8000 8000 8000""",
    "C.3.b amended to what has filled": f"""
        {NEW}
        amend G1 7000 -> acknowledged 10000 0 0
        150=F 39=1 32=7000 14=7000 151=3000 -> part_filled 10000 7000 0
        150=5 39=2 11=G1 41=X 38=7000 14=7000 151=0 -> accepted 7000 7000 7000""",
    "C.3.c amended to less than has filled": f"""
        {NEW}
        amend G1 7000 -> acknowledged 10000 0 0
        150=F 39=1 32=8000 14=8000 151=2000 -> part_filled 10000 8000 0
        150=5 39=2 11=G1 41=X 38=8000 14=8000 151=0 -> accepted 8000 8000 8000""",
    "D.1.a two amendments": f"""
        {PART}
        amend G1 8000 -> part_filled 10000 2000 0
        150=5 39=1 11=G1 41=X 38=8000 14=2000 151=6000 -> part_filled 8000 2000 0
        amend G2 6000 -> part_filled 8000 2000 0
        150=5 39=1 11=G2 41=G1 38=6000 14=2000 151=4000 -> part_filled 6000 2000 0
        150=F 39=2 11=G2 38=6000 32=4000 14=6000 151=0 -> accepted 6000 6000 6000""",
    "D.1.b and D.1.c one refused and the next taken": f"""
        {NEW}
        amend G1 8000 -> acknowledged 10000 0 0
        150=F 39=E 11=G1 41=X 32=1000 14=1000 151=9000 -> part_filled 10000 1000 0
        35=9 39=1 11=G1 41=X 434=2 -> part_filled 10000 1000 0
        amend G2 6000 -> part_filled 10000 1000 0
        150=5 39=1 11=G2 41=X 38=6000 14=1000 151=5000 -> part_filled 6000 1000 0""",
    "E.1.b cancelled by the venue": f"""
        {PART}
        150=4 39=4 14=2000 151=0 -> ended_short 10000 2000 2000""",
    "E.1.c and E.1.d reduced by the venue": f"""
        {NEW}
        150=D 39=0 38=9000 14=0 151=9000 -> acknowledged 10000 0 0
        150=F 39=2 38=9000 32=9000 14=9000 151=0 -> accepted 10000 9000 9000""",
    "E.1.f and K.1.a suspended and resumed": f"""
        150=9 39=9 14=0 151=10000 -> acknowledged 10000 0 0
        150=D 39=0 14=0 151=10000 -> acknowledged 10000 0 0
        {FULL}""",
    "F.1.a and F.1.b a duplicate is rejected": f"""
        {PART}
        150=8 39=1 103=6 14=2000 151=8000 -> part_filled 10000 2000 0
        150=8 39=8 103=6 37=NONE 14=0 151=0 -> part_filled 10000 2000 0
        150=I 39=1 17=0 14=2000 151=8000 -> part_filled 10000 2000 0""",
    "G.1.a unknown to a status request": """
        150=I 39=8 37=NONE 17=0 103=5 14=0 151=0 -> rejected 10000 0 0""",
    "G.1.b and G.1.c status answers": f"""
        150=I 39=A 17=0 14=0 151=10000 -> acknowledged 10000 0 0
        {FULL}
        150=I 39=2 17=0 14=10000 151=0 6=100 -> accepted 10000 10000 10000
        150=I 39=8 37=NONE 17=0 14=0 151=0 -> accepted 10000 10000 10000""",
    "H.1.a renewed on the next day": f"""
        {PART}
        150=3 39=3 14=2000 151=8000 -> part_filled 10000 2000 2000
        150=D 39=1 75=20270113 14=2000 151=8000 -> part_filled 10000 2000 2000
        150=F 39=1 75=20270113 32=1000 14=3000 151=7000 -> part_filled 10000 3000 2000
        150=F 39=2 75=20270113 32=7000 14=10000 151=0 -> accepted 10000 10000 10000""",
    "I.1.a and I.1.b the rest is cancelled at once": """
        150=F 39=4 32=1000 14=1000 151=0 -> ended_short 10000 1000 1000""",
    "J.1.a busted and corrected after it filled": f"""
        {PART}
        150=F 39=2 32=8000 14=10000 151=0 17=Q -> accepted 10000 10000 10000
        150=H 39=1 19=P 14=8000 151=2000 -> part_filled 10000 8000 8000
        150=G 39=1 19=Q 17=R 32=4000 14=4000 151=6000 -> part_filled 10000 4000 4000
        150=F 39=2 32=6000 14=10000 151=0 -> accepted 10000 10000 10000
        150=G 39=2 19=R 32=4000 31=101 14=10000 151=0 -> accepted 10000 10000 10000""",
    "J.1.a its only fill is busted": f"""
        {FULL}
        150=H 39=0 19=F 14=0 151=10000 -> acknowledged 10000 0 0
        150=4 39=4 14=0 151=0 -> busted 10000 0 0""",
    "J.1.b busted and filled again after a cancel": f"""
        {PART}
        150=4 39=4 14=2000 151=0 -> ended_short 10000 2000 2000
        150=H 39=4 19=P 14=0 151=0 -> busted 10000 0 0
        150=F 39=4 32=1500 14=1500 151=0 -> ended_short 10000 1500 1500""",
    "J.1.c corrected on the next day": f"""
        {PART}
        150=3 39=3 14=2000 151=0 -> ended_short 10000 2000 2000
        150=F 39=1 75=20270113 32=1000 14=3000 151=7000 -> part_filled 10000 3000 2000
        150=G 39=1 75=20270113 19=P 32=1500 14=2500 151=7500 -> part_filled 10000 2500 1500""",
    "J.1.d corrected and busted after the day's end": f"""
        {PART}
        150=3 39=3 14=2000 151=0 -> ended_short 10000 2000 2000
        150=G 39=3 19=P 17=R 32=1000 14=1000 151=0 -> ended_short 10000 1000 1000
        150=H 39=3 19=R 14=0 151=0 -> busted 10000 0 0""",
    "L.1.a stopped at a price": f"""
        150=7 39=7 32=10000 14=0 151=10000 -> on_terms 10000 0 0
        {FULL}""",
}


@pytest.mark.parametrize("matrix", MATRICES.values(), ids=MATRICES)
def test_the_order_is_as_the_venue_says_after_each_step(matrix):
    core = Ordered()
    for step, expected in (line.strip().split(" -> ") for line in matrix.strip().splitlines()):
        core.step(step)
        assert core.settle() == [], step
        held = sum(face for _, face, _ in booked(core))
        assert f"{core.order.stage} {core.order.original_face} {core.order.filled_face} {held}" == expected, step
    assert core.replay() == []


# The reports, the kind of break, and what is booked once an admin has accepted the figures.
UNPROVEN = {
    "a fill is missing": (["150=F 39=2 32=6000 14=10000 31=101 6=100.6"], "missing_report", [(12, 10_000, "100.6")]),
    "filled, by a status answer": (["150=I 39=2 14=10000 6=99"], "missing_report", [(12, 10_000, "99")]),
    "calculated, by a status answer": (["150=I 39=B 14=10000 6=99"], "missing_report", [(12, 10_000, "99")]),
    "suspended, by a status answer": (["150=I 39=9 14=4000 151=6000 6=99"], "missing_report", []),
    "filled, by a cancel reject": (["cancel C1", "35=9 39=2 11=C1 41=X 434=1"], "missing_report", []),
    "cancelled with a part filled": (["150=4 39=4 14=4000 6=99"], "missing_report", [(12, 4_000, "99")]),
    "a bust is missing": (
        ["150=F 39=1 32=4000 14=4000 151=6000", "150=F 39=2 32=6000 14=6000 38=6000", "150=D 39=2 38=6000 14=6000"],
        "face_mismatch",
        [(12, 10_000, "100")],
    ),
    "more than was ordered": (["150=F 39=2 38=11000 32=11000 14=11000"], "overfill", [(12, 11_000, "100")]),
    "in thousands": (
        ["150=D 39=0 38=10 14=0 151=10", "150=F 39=2 38=10 32=10 14=10"],
        "face_mismatch",
        [(12, 10, "100")],
    ),
    "filled at less": (["150=F 39=2 32=6000 14=6000"], "face_mismatch", [(12, 6_000, "100")]),
    "the other side": (["150=F 39=2 54=2 32=10000 14=10000"], "wrong_tie", [(12, 10_000, "100")]),
}


@pytest.mark.parametrize(("steps", "kind", "accepted"), UNPROVEN.values(), ids=UNPROVEN)
def test_what_is_not_proven_or_was_not_asked_for_is_booked_only_once_it_is_accepted(steps, kind, accepted):
    core = Ordered()
    for step in steps:
        core.step(step)
    assert ([(found.kind, found.figures) for found in core.settle()], booked(core)) == ([(kind, "questioned")], [])
    core.accept()
    assert (core.settle(), [(day, face, str(price)) for day, face, price in booked(core)]) == ([], accepted)


@pytest.mark.parametrize(
    ("later", "face"),
    [
        ("150=F 39=1 17=M 32=4000 14=4000", 10_000),
        ("150=G 39=2 19=M 32=4000 14=10000", 10_000),
        ("150=H 39=4 19=M 14=6000", 6_000),
    ],
)
def test_what_was_accepted_for_a_missed_fill_gives_way_to_the_venues_reports(later, face):
    core = Ordered()
    for step in ("150=F 39=2 32=6000 14=10000 6=100", later):
        core.step(step)
        core.settle()
        core.accept()
    assert (core.settle(), booked(core)) == ([], [(12, face, 100)])


def test_a_live_order_that_the_venue_calls_unknown_ends_only_when_a_person_says_so():
    core = Ordered()
    for step in ("150=0 39=0 14=0 151=10000", "150=I 39=8 103=5 37=NONE 17=0 14=0"):
        core.step(step)
    assert ([found.kind for found in core.settle()], core.order.stage) == (["missing_report"], "acknowledged")
    core.accept()
    assert (core.settle(), core.order.stage) == ([], "rejected")


def test_a_correction_of_a_missed_fill_leaves_another_days_execution_alone():
    core = Ordered()
    for step in ("150=F 39=1 32=1000 14=1000", "150=G 39=1 75=20270113 19=MISSED 32=1000 14=1000 31=101"):
        core.step(step)
    assert sorted((trade.trade_date.day, trade.price) for trade in core.trades.values()) == [(12, 100), (13, 101)]


def test_a_missed_bust_shows_within_one_transact_time():
    core = Ordered()
    for step in ("150=F 39=2 32=10000 14=10000", "150=I 39=0 17=0 14=0 151=10000"):
        core.step(f"{step} 60=20270112-15:00:00")
    assert [found.kind for found in core.settle()] == ["face_mismatch"]


def test_an_amendment_takes_the_terms_that_the_venue_confirms_but_fills_are_held_to_ours():
    core = Ordered(limit=100)
    core.step("amend G1 20000 101")
    core.step("150=5 39=0 11=G1 41=X 38=15000 44=102 14=0 151=15000")
    assert (core.order.original_face, core.order.limit_price) == (15_000, 102)
    assert [(d.field, d.requested, d.confirmed) for d in core.order.differences] == [
        ("original_face", "20000", "15000"),
        ("limit_price", "101", "102"),
    ]
    core.step("150=F 39=2 11=G1 38=15000 32=15000 14=15000 31=102")
    assert ([found.kind for found in core.settle()], booked(core)) == (["wrong_fill"], [])


def test_a_refusal_outranks_a_fill_that_has_the_pending_terms():
    core = Ordered()
    for step in ("amend G1 20000", "150=F 39=1 11=G1 38=20000 32=1000 14=1000 151=9000", "35=9 39=1 11=G1 41=X 434=2"):
        core.step(step)
    assert (core.order.original_face, core.order.amendments[0].status) == (10_000, "refused")


FILL = "150=F 39=2 32=10000 14=10000 17=F"
CAPTURE = "35=AE 571=R1 17=F 32=10000"
# The messages, and whether a break is open after each.
CAPTURES = {
    "it agrees": [(FILL, False), (CAPTURE, False)],
    "it comes first": [(CAPTURE, True), (FILL, False)],
    "it has an ExecID of its own": [(FILL, False), (f"{CAPTURE} 17=OWN", False)],
    "a second for the same execution": [(FILL, False), (CAPTURE, False), (f"{CAPTURE} 571=R2 17=OTHER", True)],
    "another price": [(FILL, False), (f"{CAPTURE} 31=101", True), (f"{FILL} 150=G 19=F 17=G 31=101", False)],
    "replaced": [
        (FILL, False),
        (CAPTURE, False),
        ("35=AE 571=R2 572=R1 487=2 17= 11= 37= 32=10000 31=99", True),
        (f"{FILL} 150=G 19=F 17=G 31=99", False),
    ],
    "cancelled": [(FILL, False), (f"{CAPTURE} 487=1", True), ("150=H 39=4 19=F 14=0", False)],
    "reported and cancelled with no execution": [(CAPTURE, True), (f"{CAPTURE} 571=R2 572=R1 487=1", False)],
}


@pytest.mark.parametrize("steps", CAPTURES.values(), ids=CAPTURES)
def test_a_trade_capture_report_is_a_break_until_the_execution_reports_agree(steps):
    core = Ordered()
    for step, is_broken in steps:
        core.step(step)
        assert [found.kind for found in core.settle()] == ["trade_capture_mismatch"] * is_broken, step
