"""The soak's comparison must be able to fail."""

from copy import deepcopy
from decimal import Decimal

import pytest

from benchmarks import audit, verdict
from tests.system.steps import completes, evidence, submit


@pytest.fixture(scope="module")
def clean(shared_gateway, simulator):
    """Two exchanges of the same CUSIPs, face and accounts."""
    for _ in range(2):
        completes(shared_gateway, submit(shared_gateway))
    names = ("requests", "ids", "book", "exchanges", "rows")
    return dict(zip(names, evidence(shared_gateway, simulator), strict=True))


def swap(records, field):
    records[0][field], records[-1][field] = records[-1][field], records[0][field]


FAULTS = {
    "nothing": (None, lambda found: None),
    "the venue never got it": ("lost", lambda found: found["book"]["exchanges"].pop()),
    "the gateway forgot it": ("lost", lambda found: found["exchanges"].pop()),
    "it never completed": ("lost", lambda found: found["exchanges"][0].update(status="accepted")),
    "a row is missing": ("lost", lambda found: found["rows"].pop()),
    "it traded twice": ("doubled", lambda found: found["book"]["exchanges"].append(found["book"]["exchanges"][0])),
    "it was sent twice": ("doubled", lambda found: found["book"]["duplicates"].append({"value": "X-M"})),
    "a phantom": ("doubled", lambda found: found["exchanges"].append({"reference": None, "id": "V1"})),
    "a row is repeated": ("doubled", lambda found: found["rows"].append(found["rows"][-1])),
    "the 55s are swapped": ("mis-tied", lambda found: swap(found["exchanges"], "buy")),
    "the Exchange IDs are swapped": ("mis-tied", lambda found: swap(found["exchanges"], "allocations")),
    "a row has another Exchange ID": ("mis-tied", lambda found: found["rows"][-1].__setitem__(audit.EXCHANGE_ID, "1")),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_audit_finds(clean, fault):
    (expected, damage), found = FAULTS[fault], deepcopy(clean)
    damage(found)
    assert [kind for kind, findings in audit.compare(**found).items() if findings] == ([expected] if expected else [])


@pytest.fixture(scope="module")
def booked(clean, shared_gateway):
    trades, events = shared_gateway.items("/v1/trades"), shared_gateway.items("/v1/events")
    return {
        "book": clean["book"],
        "trades": trades,
        "events": [e for e in events if e["booking"]],
        "rows": clean["rows"],
    }


def add_a_cent(record, field):
    record[field] = str(Decimal(record[field]) + Decimal("0.01"))


def move_a_cent(found):
    """It is within rounding, but a figure that the venue has sent must be kept exactly."""
    for item in found["book"]["exchanges"]:
        item["behaviours"]["account_amounts"] = True
    for share, change in zip(found["trades"][0]["allocations"], ("0.01", "-0.01"), strict=True):
        share["net_money"] = str(Decimal(share["net_money"]) + Decimal(change))


BOOKING_FAULTS = {
    "nothing": (None, lambda found: None),
    "the API's price": ("mis-priced", lambda found: add_a_cent(found["trades"][0], "price")),
    "an account's cash": ("mis-priced", lambda found: add_a_cent(found["trades"][0]["allocations"][0], "principal")),
    "a cent moved between accounts": ("mis-priced", move_a_cent),
    "an event's cash": ("mis-priced", lambda found: add_a_cent(found["events"][0]["data"]["buy"], "net_money")),
    "a row's cash": ("mis-priced", lambda found: add_a_cent(found["rows"][-1], audit.ACCRUED)),
    "an event's Exchange ID": (
        "mis-booked",
        lambda found: swap(found["events"][0]["data"]["allocations"], "exchange_id"),
    ),
    "the API's trade date": ("mis-booked", lambda found: found["trades"][0].update(trade_date="2020-01-02")),
    "a row's settlement date": ("mis-booked", lambda found: found["rows"][-1].__setitem__(audit.SETTLES, "20200102")),
    "a trade is missing": ("mis-booked", lambda found: found["trades"].pop()),
    "a booking is missing": ("mis-booked", lambda found: found["events"].pop()),
    "it is booked while it works": ("mis-booked", lambda found: found["events"][0]["data"].update(status="sent")),
    "it is booked twice": ("mis-booked", lambda found: found["events"].append(found["events"][0])),
    "the venue has no such trade": ("mis-booked", lambda found: found["book"]["exchanges"].pop()),
}


@pytest.mark.parametrize("fault", BOOKING_FAULTS)
def test_the_audit_of_bookings_finds(booked, fault):
    (expected, damage), found = BOOKING_FAULTS[fault], deepcopy(booked)
    damage(found)
    kinds = [kind for kind, findings in audit.compare_bookings(**found).items() if findings]
    assert kinds == ([expected] if expected else [])


def references_of(clean):
    return {given: reference for reference, given in clean["ids"].items()}


@pytest.mark.parametrize(
    ("change", "found"), [({}, 0), ({"face": "999"}, 1), ({"accounts": {"GROWTH": 400_000, "INCOME": 600_000}}, 1)]
)
def test_the_venue_must_hold_what_was_asked(clean, change, found):
    asked = {"side": "sell", "face": "1000000", "accounts": {"GROWTH": 600_000, "INCOME": 400_000}} | change
    assert len(audit.compare_instructions({min(clean["ids"]): asked}, references_of(clean), clean["book"])) == found


@pytest.mark.parametrize(
    ("change", "found"),
    [({}, 0), ({"status": "completed"}, 1), ({"filled_face": "1400"}, 1), ({"original_face": "2000"}, 1)],
)
def test_an_order_must_be_shown_as_the_venue_holds_it(change, found):
    leg = {"state": "partially_filled", "face": "1500", "filled": "1000"}
    order = {"id": "O1", "reference": "R", "status": "part_filled", "original_face": "1500", "filled_face": "1000"}
    assert len(audit.compare_orders({"trades": [{"cl_ord_ids": ["O1-B"], "legs": [leg]}]}, [order | change])) == found


@pytest.mark.parametrize(
    ("kind", "resets", "moved", "caused"),
    [
        ("invalid_price", True, 0, False),
        ("missing_report", True, None, True),
        ("missing_report", False, None, False),
        ("flagged_as_exchange", False, 0, True),
        ("flagged_as_exchange", True, 1, False),
    ],
)
def test_a_break_needs_a_cause_that_the_run_planted(clean, kind, resets, moved, caused):
    names, references = [exchange["id"] for exchange in clean["exchanges"]], references_of(clean)
    found = {"id": "B1", "kind": kind, "status": "explained", "detail": "", "exchange": names[0]}
    named = audit.named_by([found | {"order": None, "trade": None}], references, clean["book"], [])
    planted = audit.planted(named, references, clean["book"], set() if moved is None else {names[moved]}, set())
    assert bool(planted or not audit.without_cause([found], resets)) == caused


@pytest.mark.parametrize(("lost", "excused"), [(0, {"B1"}), (1, set())], ids=["its own", "another's"])
def test_only_a_lost_execution_excuses_a_missing_report_when_the_books_agree(clean, shared_gateway, lost, excused):
    references, name = references_of(clean), clean["exchanges"][0]["id"]
    found = {"id": "B1", "kind": "missing_report", "exchange": name, "order": None, "trade": None}
    named = audit.named_by([found], references, clean["book"], [])
    reports = shared_gateway.items("/v1/messages", direction="in", msg_type="8")
    reports = [report for report in reports if clean["exchanges"][lost]["id"] not in report["raw"]]
    assert audit.about_lost_executions(named, references, clean["book"], reports) == excused


@pytest.mark.parametrize("about", ["the same exchange", "its trade", "another exchange", "the session"])
def test_only_a_break_about_the_same_trade_names_a_finding(clean, booked, about):
    found, last = deepcopy(booked), clean["exchanges"][-1]["id"]
    trade = next(trade for trade in found["trades"] if trade["exchange"] == last)
    add_a_cent(trade, "price")
    subject = {
        "the same exchange": {"exchange": last},
        "its trade": {"trade": trade["id"]},
        "another exchange": {"exchange": clean["exchanges"][0]["id"]},
    }.get(about, {})
    breaks = [
        {"id": "B1", "kind": "cash_mismatch", "detail": "", "exchange": None, "order": None, "trade": None} | subject
    ]
    named = audit.named_by(breaks, references_of(clean), clean["book"], [trade] if "trade" in subject else [])
    silent, told, idle = verdict.sort_out(audit.compare_bookings(**found), breaks, named, set())
    expected = (0, 1, 0) if about in ("the same exchange", "its trade") else (1, 0, 1)
    assert (len(silent["mis-priced"]), len(told), len(idle)) == expected


@pytest.mark.parametrize(
    ("clicked", "reconciled", "excused"),
    [(15, "it", True), (25, "it", False), (None, "it", False), (15, "another", False)],
    ids=["in the gap", "after the gap", "untouched by the trader", "not found by reconciliation"],
)
def test_a_gap_excuses_only_what_the_trader_did_in_it_and_reconciliation_finds(clean, clicked, reconciled, excused):
    (reference, name), references = min(clean["ids"].items()), references_of(clean)
    detail = "They were sent at or after 1970-01-01 00:00:10.000 UTC, and by 1970-01-01 00:00:20.000 UTC."
    spans = audit.stated_spans([{"kind": "sequence_gap", "detail": detail}], None)
    within = audit.in_gaps(spans, {name: [(clicked, clicked)]} if clicked else {}, references, clean["book"])
    difference = {"trade": f"{reference if reconciled == 'it' else max(clean['ids'])} sell", "detail": ""}
    by_name = audit.differences_by_name([difference], {})
    assert bool(reference in within and audit.reconciled(within[reference][0], by_name, references)) == excused


@pytest.mark.parametrize(("first", "excused"), [("37=OLD|39=4|", {"O1"}), ("37=NEW|39=0|", set())])
def test_an_order_seems_to_have_ended_only_if_the_old_order_ids_cancel_came_first(first, excused):
    book = {"trades": [{"cl_ord_ids": ["O1-B"], "legs": [{"former_order_ids": ["OLD"], "order_id": "NEW"}]}]}
    arrivals = ["37=OLD|39=1|", first, "37=NEW|39=0|", "37=OLD|39=4|"]
    assert audit.cancelled_first(book, [{"raw": f"35=8|{fields}"} for fields in arrivals]) == excused


def test_a_trade_capture_break_that_has_no_trade_is_named_by_its_execution(clean):
    exec_id = clean["book"]["exchanges"][0]["legs"][0]["exec_ids"][-1]
    detail = f"Trade capture report {exec_id}-2-CANCEL cancels a trade, but no execution matches it."
    found = {"id": "B1", "kind": "trade_capture_mismatch", "detail": detail} | dict.fromkeys(
        ("exchange", "order", "trade")
    )
    named = audit.named_by([found], references_of(clean), clean["book"], [])
    assert audit.about_lost_executions(named, references_of(clean), clean["book"], []) == {"B1"}


@pytest.mark.parametrize(("ids", "senseless"), [((1, 2), 1), ((1, 10**13), 0), ((1, 10**13, 10**13 + 1), 1)])
def test_only_the_first_event_after_a_restore_may_book_what_is_booked(booked, ids, senseless):
    events = [booked["events"][0] | {"id": number} for number in ids]
    assert len(audit.follow(events, set(), restored_at=[2])[1]) == senseless
