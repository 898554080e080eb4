"""What cannot be right is a break. What is merely odd is not."""

import pytest

from gateway.domain.notes import Alarm
from tests.service.booking.helpers import PAIR, RESPLIT, SINGLE, column, edited, late_breaks, resolve, status, waiting
from tests.support.venue import BUY, VenueLeg, begin, complete, completion


@pytest.mark.parametrize(
    "oddity",
    [
        "29999=new|",
        "58=|381=|236=NaN|541=soon|157=-1|",
        "58=caf\xe9 \xa3|107=FG \xe9\xff|15=\xa3\xa3\xa3\xa3\xa3|",
        "58=a\x00b|107=\x00|",
        "453=2|448=X|28888=new|452=999|",
        "354=13|355=a|14=1|7024=0|",
        "354=9999|355=short|",
        "354=12|355=short|",
        "223=" + "9" * 400 + "|",
    ],
    ids=["unknown", "malformed", "latin-1", "nul", "group", "data", "long length", "wrong length", "huge"],
)
def test_values_that_we_do_not_need_never_hold_an_exchange_up(desk, oddity):
    exchange, sell, buy = begin(desk)
    reports = [(kind, oddity + body.replace("167=MBS", "167=NEW")) for kind, body in completion(sell, buy)]
    desk.receive(*((kind, body.replace("|23506=", "|28888=new|366=|23506=")) for kind, body in reports))
    assert (late_breaks(desk), status(desk, exchange), len(desk.stp())) == ([], "completed", 8)


@pytest.mark.parametrize("tags", [{14: "lots"}, {14: None}, {150: "?"}, {39: "?"}, {37: "9" * 300}])
def test_a_report_that_cannot_be_read_breaks_its_exchange_at_once(desk, tags):
    exchange, sell, _ = begin(desk)
    desk.receive(sell.accepted(tags))
    assert (desk.breaks(), status(desk, exchange)) == (["unreadable_message"], "broken")


def test_the_other_leg_does_not_explain_an_unreadable_report_with_the_same_exec_id(desk):
    _, sell, buy = begin(desk)
    desk.receive(sell.accepted({17: "SAME"}), buy.accepted({17: "SAME", 14: "lots"}))
    assert desk.breaks() == ["unreadable_message"]


def test_a_readable_copy_explains_an_unreadable_report(desk):
    trade = VenueLeg(BUY, None)
    fill, split = trade.accepted({7024: None}), trade.allocated()
    desk.receive(edited(fill, "14=1000000", "14=x"), edited(split, "80=600000", "80=x"))
    assert desk.breaks() == ["unreadable_message"] * 2
    desk.receive(fill, split)
    assert desk.breaks() == []


def test_a_message_of_an_unknown_type_is_a_break_but_news_is_not(desk):
    desk.receive(("B", "148=hello|"), ("ZZ", "58=hello|"))
    assert desk.breaks() == ["unreadable_message"]


def test_a_leg_filled_without_the_flag_is_a_break_and_is_booked_outright(desk):
    exchange, sell, _ = begin(desk, **SINGLE)
    desk.receive(sell.terms(), sell.accepted({7024: None}))
    assert (desk.breaks(), column(desk, "trade_type", "SELL")) == (["traded_outright"], ["USGOV"])
    desk.receive(sell.busted())
    assert (desk.breaks(), status(desk, exchange)) == ([], "cancelled")


def test_a_plain_cancel_after_a_fill_is_a_break_and_the_trade_stands(desk):
    exchange, sell, _ = complete(desk)
    desk.receive(sell.report("4", "4"))
    assert (desk.breaks(), len(desk.stp())) == (["cancel_after_fill"], 8)
    assert "break B1" in waiting(desk, exchange)


def test_one_dead_leg_is_a_break_only_after_the_grace_and_closes_itself(desk):
    exchange, sell, buy = begin(desk, **PAIR)
    desk.receive(sell.report("4", "4"))
    desk.wait(29)
    assert (desk.breaks(), "cancel the 55" in waiting(desk, exchange)) == ([], True)
    desk.wait(2)
    assert (desk.breaks(), status(desk, exchange)) == (["one_leg_dead"], "broken")
    desk.receive(buy.report("4", "4"))
    assert (desk.call("GET", "/v1/breaks/B1")["status"], status(desk, exchange)) == ("explained", "cancelled")


def test_an_exchange_with_one_leg_busted_has_nothing_to_cancel_and_is_called_broken(desk):
    exchange, _, buy = complete(desk)
    desk.receive(buy.busted())
    desk.wait()
    assert desk.call("POST", f"/v1/exchanges/{exchange['id']}/cancel", status=409)["detail"].endswith("is broken")


def test_legs_that_disagree_on_accounts_are_a_break_until_they_agree(desk):
    exchange, sell, buy = complete(desk)
    desk.receive(sell.allocated(RESPLIT, replaces=True))
    assert (desk.breaks(), late_breaks(desk)) == ([], ["allocation_mismatch"])
    desk.receive(buy.allocated(RESPLIT, replaces=True))
    assert status(desk, exchange) == "completed"


def test_a_resolved_break_keeps_its_reason_and_does_not_reopen(desk):
    exchange, sell, buy = complete(desk)
    stray = sell.report("4", "4")
    desk.receive(stray)
    desk.call("POST", "/v1/breaks/B1/resolve", {}, 422)
    assert resolve(desk)["reason"] == "checked by phone"
    desk.call("POST", "/v1/breaks/B1/resolve", {"reason": "again"}, 409)
    desk.receive(stray)
    assert (late_breaks(desk), status(desk, exchange)) == ([], "completed")
    desk.receive(buy.report("4", "4"))
    assert desk.breaks() == ["cancel_after_fill"]


def test_an_alarm_opens_one_break_each_time_that_it_begins(desk):
    for detail, expected in [("gap", ["B1"]), ("gap", ["B1"]), (None, []), ("gap", ["B2"])]:
        desk.note(Alarm("sequence_gap", "tradeweb", detail))
        assert [found["id"] for found in desk.items("/v1/breaks")] == expected
