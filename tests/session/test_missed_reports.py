"""A trade that was under way when reports were lost gets a break of its own, which closes if they come after all."""

from contextlib import closing

import pytest

from gateway.service.sessions import control
from gateway.service.sessions.numbers import NAME, next_epoch
from gateway.service.sessions.status_checks import ask_about_live_orders
from gateway.store import sessions
from tests.session.test_status_checks import store
from tests.support.desk import Desk
from tests.support.orders import Placed
from tests.support.venue import BUY, VenueLeg, begin, completion, legs_for

CASH = {381: "1015000", 159: "100", 118: "1015100"}
OUTRIGHT = {7024: None, 23521: None}
OTHER = {"GROWTH": 250_000, "VALUE": 750_000}


@pytest.fixture
def desk(tmp_path, sqlite_url):
    with closing(Desk(tmp_path, sqlite_url, {"reallocate": True}, orders={"enabled": True})) as desk:
        yield desk


def reset(desk, *, gap=True):
    """Without `gap`, it is the schedule's, after a clean Logout."""
    store(desk, next_in=1000, highest_in=1003 if gap else 999)
    if gap:
        control.reset_numbers(desk.gateway.database, desk.settings.fix, "ann", "agreed")
    else:
        with desk.gateway.database.write() as tx:
            row = next_epoch(tx, sessions.find(tx, NAME), desk.settings.fix, desk.now, in_doubt=False, unseen=False)
            sessions.put(tx, row)
    desk.new_epoch()
    desk.work()
    ask_about_live_orders(desk.gateway)
    desk.wait()


def named(desk):
    """What the `missing_report` breaks are about."""
    found = [each for each in desk.items("/v1/breaks") if each["kind"] == "missing_report"]
    return sorted(each["exchange"] or each["order"] or each["trade"] for each in found)


def paid(sell, buy):
    return [sell.accepted(CASH), buy.accepted(CASH), sell.allocated(), buy.allocated()]


def allocate(desk, exchange, split):
    shares = [{"account": account, "original_face": str(face)} for account, face in split.items()]
    desk.call("POST", f"/v1/exchanges/{exchange['id']}/allocations", {"allocations": shares, "replace": True}, 202)
    return [sent[70] for sent in desk.send()]


def answer(alloc_id, status):
    return "P", f"70={alloc_id}|87={status}|"


@pytest.mark.parametrize("gap", [True, False], ids=["a gap", "the schedule"])
def test_each_trade_that_lacks_a_report_is_named_until_it_comes(desk, gap):
    lost, always, only_in_a_gap = [], [], []
    finished, *legs = begin(desk, "FINISHED")
    desk.receive(*paid(*legs))
    waiting, *legs = begin(desk, "WAITING", "post")
    desk.receive(*(leg.terms() for leg in legs))

    for arrived, style in enumerate(({"style": "single", "buy_cusip": None}, {"style": "pair"}, {}), 1):
        exchange, *legs = begin(desk, f"PART-{arrived}", **style)
        reports = paid(*legs)
        desk.receive(*reports[:arrived])
        lost, always = lost + reports[arrived:], [*always, exchange["id"]]

    exchange, *legs = begin(desk, "REALLOCATED")
    desk.receive(*paid(*legs))
    desk.receive(*(answer(alloc_id, 0) for alloc_id in allocate(desk, exchange, OTHER)))
    lost, always = lost + [leg.allocated(OTHER, replaces=True) for leg in legs], [*always, exchange["id"]]

    exchange, *legs = begin(desk, "NO-CASH")
    desk.receive(*completion(*legs))
    lost += [leg.report("B", "2", {14: leg.face, 6: "101.5"} | CASH) for leg in legs]
    only_in_a_gap.append(exchange["id"])

    legs = legs_for([])
    desk.receive(*(leg.terms() for leg in legs))
    lost += paid(*legs)
    only_in_a_gap.append(desk.items("/v1/exchanges")[-1]["id"])

    part = {32: 500_000, 381: "507500", 159: "50", 118: "507550"} | OUTRIGHT
    desk.receive((leg := VenueLeg(BUY, None)).traded("F", "1", part | {14: 500_000}))
    lost.append(leg.accepted(part))
    only_in_a_gap.append(desk.items("/v1/trades")[-1]["id"])

    reset(desk, gap=gap)
    assert named(desk) == sorted(always + only_in_a_gap * gap)
    details = [found["detail"] for found in desk.items("/v1/breaks") if found["kind"] == "sequence_gap"]
    assert [(waiting["id"] in text, finished["id"] in text) for text in details] == [(True, False)] * gap

    desk.receive(*lost)
    assert named(desk) == []
    desk.verify()


def test_a_refusal_of_the_next_attempt_does_not_show_that_a_lost_reallocation_failed(desk):
    exchange, *legs = begin(desk)
    desk.receive(*paid(*legs))
    allocate(desk, exchange, OTHER)
    reset(desk)
    again = allocate(desk, exchange, OTHER)
    assert desk.breaks() == ["sequence_gap"]
    desk.receive(*(answer(alloc_id, 1) for alloc_id in again))
    assert sorted(desk.breaks()) == ["delivery_in_doubt", "sequence_gap"]
    desk.receive(*(leg.allocated(OTHER, replaces=True) for leg in legs))
    assert desk.breaks() == ["sequence_gap"]


def test_an_unanswered_amendment_or_cancel_and_missing_accounts_name_their_order(desk):
    limit = {"mode": "pre", "order_type": "limit", "limit_price": "102"}
    amended, cancelled, filled, resting = (Placed(desk, f"ORD-{number}", **limit) for number in range(4))
    desk.receive(*(each.report("0", "0") for each in (amended, cancelled, filled, resting)))
    desk.call("POST", f"{amended.path}/amend", {"limit_price": "101"}, 202)
    desk.call("POST", f"{cancelled.path}/cancel", {}, 202)
    desk.send()
    desk.receive(filled.accepted(CASH | OUTRIGHT))
    reset(desk)
    assert named(desk) == sorted(each.id for each in (amended, cancelled, filled))
    desk.receive(cancelled.report("4", "4"), filled.allocated(ids=False))
    assert named(desk) == [amended.id]


@pytest.mark.parametrize(("amend", "status"), [(False, "rejected"), (True, "broken")])
def test_an_unknown_order_may_have_traded_under_its_amendment(desk, amend, status):
    placed = Placed(desk, order_type="limit", limit_price="102")
    if amend:
        desk.call("POST", f"{placed.path}/amend", {"limit_price": "101"}, 202)
        desk.send()
    reset(desk)
    store(desk, logged_on=True)
    ask_about_live_orders(desk.gateway)
    desk.receive(placed.report("I", "8", {37: "NONE"}))
    shown = [event["data"]["status"] for event in desk.items("/v1/events") if event["subject"] == placed.id]
    assert (shown[-1], "rejected" in shown) == (status, not amend)
