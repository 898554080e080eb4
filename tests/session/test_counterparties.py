"""Venues that do not behave as QuickFIX does, and the settings that they need."""

import pytest

from gateway.domain.notes import Alarm
from gateway.fix.codec import SOH, enclose
from gateway.service.sessions import control
from gateway.session import advice
from gateway.session.events import Event
from tests.session.rig import order, report
from tests.session.test_numbers import alarms, log_on, log_out
from tests.session.test_state import AGAIN, Table, fill, gap_fill, message


def answer_logons(venue, answer):
    """`answer` sees each Logon, and returns None to leave it to the venue, or else whether its number counts."""
    usual = venue._logon
    venue._logon = lambda logon: usual(logon) if (counts := answer(logon)) is None else counts


def test_header_fields_leave_once_in_the_header_and_a_layouts_own_value_stands(bench, venue):
    bench.start(sender_sub_id="DESK", target_sub_id="MBS", on_behalf_of_comp_id="FUND")
    venue.deaf = True
    bench.queue("A")
    bench.queue("B", body=f"{order('B')}50=TRADER|115=OTHER|")
    venue.expect("D", 2)
    venue.deaf = False
    venue.settle()
    orders = venue.expect("D", 4)
    assert [(m.all(50), m.all(115)) for m in orders] == [(["DESK"], ["FUND"]), (["TRADER"], ["OTHER"])] * 2
    assert all(m.raw.index(b"\x01%d=" % tag) < m.raw.index(b"\x0111=") for m in orders for tag in (50, 57, 115))
    venue.expect("4")
    assert {(*m.all(50), *m.all(57), m[115]) for m in venue.wire if m[35] != "D"} == {("DESK", "MBS", None)}


def test_every_logon_can_reset_and_name_the_next_expected_number(bench, venue):
    bench.start(reset_on_logon=True, send_next_expected=True, heartbeat_seconds=45)
    venue.disconnect()
    bench.logged_on(2)
    assert [(m[34], m[141], m[789], m[108]) for m in venue.seen("A")] == [("1", "Y", "1", "45")] * 2


def test_an_unasked_reset_from_a_venue_that_takes_no_second_logon_loses_no_order(bench, venue):
    def answer(_):
        if venue.logged_on:
            venue.disconnect()
        else:
            venue.logged_on, venue.next_in, venue.next_out = True, 2, 1
            venue.send("A", "98=0|108=30|141=Y|")
        return False

    answer_logons(venue, answer)
    bench.queue("A", "B")
    bench.launch()
    assert bench.delivered(2) == ["A", "B"] and venue.connections == 2 and bench.notes() == []
    assert len(bench.entries("out", "D")) == 2


@pytest.mark.parametrize("text", ["Bad MsgSeqNum; expected 9", "Invalid logon", None])
def test_our_low_number_is_a_break_in_any_words_or_none(bench, venue, text):
    def refuse(logon):
        if int(logon[34]) >= venue.next_in:
            return None
        if text:
            venue.write(venue.number("5", f"58={text}|"))
        venue.disconnect()
        return False

    venue.next_in = 9
    answer_logons(venue, refuse)
    bench.launch()
    venue.expect("A", 10)
    [detail] = alarms(bench, "sequence_number")
    assert venue.logons == 0 and f"--next-out {9 if '9' in (text or '') else 'NUMBER'} " in detail
    log_out(bench)
    control.set_numbers(bench.database, bench.fix, "ann", "agreed", None, 9)
    log_on(bench)
    assert alarms(bench, "sequence_number") == [detail, None]


@pytest.mark.parametrize("fate", ["too low", "answer lost", "logon lost"])
def test_a_logon_after_an_unanswered_one_is_a_break_only_if_that_was_too_low(bench, venue, fate):
    def hang_up(logon):
        if logon[34] != "1":
            return None
        venue.next_in, venue.next_out = 1 + (fate != "logon lost"), 1 + (fate == "answer lost")
        venue.disconnect()
        return False

    answer_logons(venue, hang_up)
    bench.queue("A")
    bench.launch()
    bench.until(lambda: venue.received or bench.notes())
    venue.settle()
    assert [sent[11] for sent in venue.received] == ["A"] * (fate != "too low")
    assert len([note for note in bench.notes() if isinstance(note, Alarm)]) == (fate == "too low")


def test_a_wrong_password_is_no_sequence_break(bench, venue):
    venue.refusal = "Invalid password"
    bench.launch()
    venue.expect("A", 6)
    assert bench.notes() == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [("expecting 12 but received 3", 12), ("Expected MsgSeqNum(34) 70, got 3", 70), ("MsgSeqNum too low", None)],
)
def test_the_expected_number_is_read_from_a_refusal(text, expected):
    assert advice.expected_in(text) == expected


def test_odd_bounds_of_a_resend_request(bench, venue):
    bench.start()
    bench.queue("A", "B")
    bench.delivered(2)
    a, b = (int(m[34]) for m in venue.received)
    cases = {"7=0|16=999999|": "AB", f"7={b}|16={a}|": "B", f"7={a}|16={a}|": "A", "16=0|": "AB", "7=5000|16=0|": ""}
    for bounds, resent in cases.items():
        before = len(venue.seen("D"))
        venue.send("2", bounds)
        venue.settle()
        assert "".join(m[11] for m in venue.seen("D")[before:]) == resent, bounds
    assert [m[371] for m in venue.seen("3")] == ["7"] and venue.logons == 1
    assert all(int(m[34]) < int(m[36]) <= venue.next_in for m in venue.seen("4"))


def test_a_resend_goes_a_page_at_a_time_and_new_messages_follow_it(bench, venue):
    bench.start()
    refs = [f"R{n}" for n in range(450)]
    bench.queue(*refs)
    bench.delivered(450)
    before = len(venue.wire)
    venue.send("2", "7=1|16=0|")
    venue.send("1", "112=behind|")
    bench.queue("NEW")
    assert len(bench.until(lambda: venue.seen("D")[450:])) == 200
    bench.delivered(451)
    assert [m[11] or m[112] for m in venue.wire[before:] if m[35] != "4"] == [*refs, "behind", "NEW"]


def test_every_invalid_message_of_a_burst_is_rejected(bench, venue):
    bench.start()
    kinds = [("8", report("A")), ("8", report("A", "54=1|")), ("8", report("B")), ("ZZ", report("A"))]
    venue.write(b"".join(venue.number(*kind) for _ in range(40) for kind in kinds))
    venue.settle()
    assert [m[372] for m in venue.seen("3")] == ["8", "ZZ"] * 40 and len(bench.reports()) == 160


def test_a_late_report_is_kept_rejected_and_ends_the_connection(bench, venue):
    bench.start(max_latency_seconds=120)
    text = f"35=8|49=TRADEWEB|56=CLIENT|34={venue.send('0', lose=True)}|52=20200101-00:00:00|{report('A')}"
    venue.write(enclose(text.replace("|", SOH)))
    venue.expect("5")
    assert bench.reports() == ["A"] and [m[373] for m in venue.seen("3")] == ["10"]


def test_skipped_numbers_are_a_break_whose_resend_brings_the_reports(bench, venue):
    bench.start()
    log_out(bench)
    first, last = venue.send("8", report("A")), venue.send("8", report("B"))
    control.set_numbers(bench.database, bench.fix, "ann", "agreed", venue.next_out, None)
    log_on(bench)
    [detail] = alarms(bench, "sequence_gap")
    assert f"session resend --begin {first} --end {last} " in detail and bench.reports() == []
    control.request_resend(bench.database, bench.fix, "ann", "the break", first, last)
    assert bench.until(bench.reports) == ["A", "B"]


def test_a_gap_is_requested_in_chunks_and_a_gap_fill_speaks_only_for_its_own():
    table = Table(logon=False, resend_chunk=3)
    table.hear(message("A", 8))
    table.hear(gap_fill(1, 9))
    table.hear(fill(4, "A", AGAIN), gap_fill(5, 7))
    table.hear(fill(7, "B", AGAIN))
    assert table.sent() == ["2 7=1|16=3|", "2 7=4|16=6|", "2 7=7|16=8|"]
    assert table.reports() == ["A", "B"] and table.state.next_in == 9


def test_a_resend_that_the_venue_cuts_short_is_asked_for_from_there():
    table = Table()
    table.hear(fill(4, "C"))
    table.hear(fill(2, "A", AGAIN), at=1)
    assert not table.hear(at=3.5) and table.sent() == ["2 7=2|16=0|", "2 7=3|16=0|"]


def test_a_venue_that_never_resends_is_a_break_that_names_the_remedies():
    table = Table()
    table.hear(fill(4, "C"))
    assert table.hear(at=11) and table.alarms() == []
    table.connect(5)
    assert table.hear(at=11) and table.alarms() == ["sequence_number"]


def test_a_stale_gap_fill_skips_nothing():
    table = Table()
    table.hear(gap_fill(1, 4))
    table.hear(message("0", 4, "112=STALE|"))
    assert table.state.next_in == 2 and table.sent() == ["1 112=STALE|", "2 7=2|16=0|"]


def test_a_report_just_behind_the_logout_is_kept():
    table = Table()
    table.session.handle(Event.STOP, 0)
    assert table.hear(message("5", 2), fill(3, "A"))
    assert table.reports() == ["A"] and table.state.next_in == 4


@pytest.mark.parametrize("reads", [True, False])
def test_heartbeats_follow_the_given_time_and_a_venue_that_reads_nothing_is_dropped(reads):
    table, over = Table(), []
    for number, at in enumerate(range(30, 181, 30), 2):
        answer = "112=TEST|" if reads and table.sent()[-1:] == ["1 112=TEST|"] else ""
        over.append(table.hear(message("0", number, answer), at=at))
    assert table.sent()[:3] == ["0 ", "0 ", "1 112=TEST|"] and over == [False] * 5 + [not reads]
