"""What the gateway answers by itself, and the venue's messages that book nothing."""

import re

import pytest

from tests.service.booking.helpers import SINGLE, allocate, cancel, late_breaks, on_terms, submit_list
from tests.support.venue import begin, complete


def test_an_acknowledgement_says_accepted_only_for_a_whole_accepted_report(make_desk):
    desk = make_desk(profile={"acknowledge_allocation_reports": True})
    _, sell, buy = begin(desk)
    first, last = (sell.allocated({name: face}, {755: "R", 892: 2}) for name, face in (("A", 600_000), ("B", 400_000)))
    desk.receive(sell.accepted(), first, first, buy.allocated(tags={87: 1}), buy.allocated(tags={87: 3}))
    desk.receive(last)
    assert [(m[35], m[87]) for m in desk.send()] == [("AT", "3")] * 4 + [("AT", "0")]


@pytest.mark.parametrize(("status", "replaces"), [(2, True), (1, False)])
def test_an_instruction_is_replaced_after_an_account_level_reject(desk, status, replaces):
    exchange, _, buy = on_terms(desk)
    first, second = allocate(desk, exchange, {"OLD": 1_000_000})
    desk.receive(
        ("P", f"70={first[70]}|87={status}|78=1|79=OLD|776=0|"), buy.allocated(tags={70: second[70], 87: status})
    )
    expected = [("1", sent[70]) if replaces else ("0", None) for sent in (first, second)]
    assert [(sent[71], sent[72]) for sent in allocate(desk, exchange)] == expected


def test_the_cancel_of_a_lists_order_names_the_list(desk):
    exchange, _ = submit_list(desk, **SINGLE)
    desk.send()
    assert [sent[66] for sent in cancel(desk, exchange)] == ["L1"]


def test_confirmations_are_shown_with_their_trade_and_other_types_are_refused(desk):
    exchange, sell, buy = complete(desk, **SINGLE)
    before = desk.get(exchange), desk.stp()
    desk.receive(
        ("AK", f"664=C1|73=1|11={sell.cl_ord_id}|75=20270112|79=GROWTH|80=600000|"),
        ("AK", f"664=C2|73=1|11=MANUAL|37={buy.order_id}|75=20270112|"),
        ("AE", f"571=C3|17={buy.exec_id}|75=20270112|552=1|54=1|37={buy.order_id}|"),
        ("AK", "664=C4|664=C5|73=7|37=NOBODY|"),
        ("B", "148=News|"),
    )
    assert (late_breaks(desk), desk.send(), (desk.get(exchange), desk.stp())) == ([], [], before)
    steps = desk.call("GET", f"/v1/exchanges/{exchange['id']}/timeline")["items"]
    assert [found[0] for step in steps if (found := re.match(r"\w+: C\d", step["summary"]))] == [
        "Confirmation: C1",
        "Confirmation: C2",
        "TradeCaptureReport: C3",
    ]
    desk.receive(("S", "117=Q1|55=X|"))
    assert [(m[35], m[45], m[372], m[380]) for m in desk.send()] == [("j", "10", "S", "3")]
    assert desk.breaks() == ["unreadable_message"]
