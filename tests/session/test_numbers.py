"""Resets, numbers that are too low, and the operator's controls. Numbers are FIX session-layer test cases."""

from datetime import UTC, datetime, timedelta

import pytest

from gateway.domain.notes import Alarm, Undelivered
from gateway.errors import ConflictError, InvalidError
from gateway.service.sessions import control
from gateway.store import actions, sessions
from tests.session.rig import report


def alarms(bench, kind):
    return [note.detail for note in bench.notes() if isinstance(note, Alarm) and note.kind == kind]


def log_out(bench):
    def down():
        with bench.database.read() as tx:
            return not sessions.find(tx, "tradeweb").connected

    control.log_out(bench.database, bench.fix, "ann", "test")
    bench.until(down)


def log_on(bench):
    logons = bench.venue.logons
    control.log_on(bench.database, bench.fix, "ann", "test")
    bench.logged_on(logons + 1)
    bench.venue.settle()  # a break closes when our own TestRequest is answered


def open_a_gap(bench, venue):
    venue.resending = False
    venue.send("8", report("LOST"), lose=True)
    venue.send("8", report("HELD"))
    venue.expect("2")


@pytest.mark.parametrize("at_logon", [True, False], ids=["at logon", "while logged on"])
def test_a_reset_by_the_venue_starts_an_epoch_and_names_what_is_in_doubt(bench, venue, at_logon):
    bench.start()
    bench.queue("OLD")
    bench.delivered(1)
    open_a_gap(bench, venue)
    if at_logon:
        venue.reset_at_logon = True
        venue.disconnect()
    else:
        venue.reset()
    assert venue.expect("A", 2 + at_logon)[-1][34] == "1"
    bench.queue("NEW")
    venue.send("8", report("FRESH"))
    assert bench.delivered(2) == ["OLD", "NEW"]
    venue.settle()
    assert [entry.epoch for entry in bench.entries("in", "8") + bench.entries("out", "D")] == [1, 2, 1, 2]
    assert bench.reports() == ["HELD", "FRESH"] and len(alarms(bench, "sequence_gap")) == 1
    assert [note for note in bench.notes() if isinstance(note, Undelivered)] == [Undelivered("in_doubt", ("OLD",))]


@pytest.mark.parametrize("how", ["Logon", "SequenceReset", "reset-numbers", "set-numbers"])
def test_a_report_beyond_a_gap_outlives_the_process_and_the_numbers(bench, venue, how):
    bench.start()
    open_a_gap(bench, venue)
    bench.stop()
    assert bench.reports() == []
    venue.reset_at_logon = how == "Logon"
    if how == "reset-numbers":
        control.reset_numbers(bench.database, bench.fix, "ann", "agreed")
    elif how == "set-numbers":
        control.set_numbers(bench.database, bench.fix, "ann", "agreed", venue.next_out, None)
    bench.launch()
    bench.until(lambda: venue.logons == 2 and bench.status().logged_on)
    if how == "SequenceReset":
        venue.write(venue.encode("4", 1, f"36={venue.next_out}|"))
    venue.settle()
    assert bench.reports() == ["HELD"] and len(alarms(bench, "sequence_gap")) == 1


def test_a_reset_at_a_logon_is_a_break_although_no_gap_shows(bench, venue):
    bench.start()
    venue.send("8", report("A"))
    venue.settle()
    first, venue.reset_at_logon = venue.send("8", report("LOST"), lose=True), True
    venue.disconnect()
    [detail] = bench.until(lambda: alarms(bench, "sequence_gap"))
    assert f"MsgSeqNum(34) {first} and above" in detail and "session resend" not in detail


def test_a_reset_while_logged_on_without_a_gap_is_no_break(bench, venue):
    bench.start()
    venue.reset()
    bench.until(lambda: bench.status().epoch == 2)
    assert bench.notes() == []


def test_a_venue_that_hangs_up_after_each_reset_opens_one_break(bench, venue):
    bench.start(reset_on_logon=True)
    for logons in range(2, 5):
        venue.disconnect()
        bench.until(lambda logons=logons: venue.logons == logons and bench.status().logged_on)
    assert len(alarms(bench, "sequence_gap")) == 1


def test_11c_a_sequence_reset_never_lowers_the_number(bench, venue):
    bench.start()
    venue.write(venue.encode("4", 1, "36=1|"))
    venue.settle()
    assert len(venue.seen("3")) == 1 and bench.notes() == [] and venue.logons == 1


def test_2c_a_report_with_a_used_number_is_kept_and_ends_the_connection(bench, venue):
    bench.start()
    venue.write(venue.encode("8", 1, report("A")))
    bench.logged_on(2)
    assert bench.reports() == ["A"] and "too low" in venue.seen("5")[0][58]
    assert [detail is None for detail in alarms(bench, "sequence_number")] == [False, True]


def test_a_venue_whose_number_is_too_low_waits_for_an_operator(bench, venue):
    bench.start()
    venue.write(venue.encode("4", 1, "36=5000|"))
    bench.until(lambda: bench.status().next_in == 5000)
    venue.disconnect()
    venue.expect("A", 4)
    log_out(bench)
    assert len(alarms(bench, "sequence_number")) == 1
    control.set_numbers(bench.database, bench.fix, "ann", "agreed by telephone", venue.next_out, None)
    log_on(bench)
    assert alarms(bench, "sequence_number")[1:] == [None] and bench.status().epoch == 2
    assert not any(logon[141] for logon in venue.seen("A"))


def test_a_venue_whose_number_advances_to_ours_is_sent_no_order_again(bench, venue):
    bench.start()
    bench.queue("OLD")
    bench.delivered(1)
    with venue.lock:
        venue.disconnect()
        venue.next_in = venue.next_out = 1
    venue.expect("A", 6)
    log_out(bench)
    assert bench.delivered(1) == ["OLD"] and len(alarms(bench, "sequence_number")) == 1
    control.reset_numbers(bench.database, bench.fix, "ann", "agreed by telephone")
    log_on(bench)
    assert alarms(bench, "sequence_number")[1:] == [None]


def test_our_number_that_is_too_low_does_not_advance_and_waits_for_an_operator(bench, venue):
    venue.next_in = 3
    bench.launch()
    assert {logon[34] for logon in venue.expect("A", 4)} == {"1"}
    log_out(bench)
    assert len(alarms(bench, "sequence_number")) == 1 and "too low" in bench.status().last_logout_text
    control.set_numbers(bench.database, bench.fix, "ann", "agreed by telephone", None, 3)
    log_on(bench)
    assert alarms(bench, "sequence_number")[1:] == [None] and bench.status().epoch == 1


def test_numbers_cannot_change_while_connected_even_before_the_logon_is_answered(bench, venue):
    venue.mute = True
    bench.launch()
    venue.expect("A")
    with pytest.raises(ConflictError):
        control.set_numbers(bench.database, bench.fix, "ann", "why", 5, 5)
    with pytest.raises(ConflictError):
        control.reset_numbers(bench.database, bench.fix, "ann", "why")


@pytest.mark.parametrize("numbers", [(None, None), (0, 1), (1, 2**63)])
def test_impossible_numbers_are_refused(bench, numbers):
    with pytest.raises(InvalidError):
        control.set_numbers(bench.database, bench.fix, "ann", "why", *numbers)
    assert (bench.status().name, bench.status().next_in, bench.status().logged_on) == ("tradeweb", 1, False)


def test_an_operators_reset_is_asked_for_until_answered_and_is_recorded(bench, venue):
    bench.start()
    bench.queue("OLD")
    bench.delivered(1)
    log_out(bench)
    control.reset_numbers(bench.database, bench.fix, "ann", "new day")
    venue.refusal = "not yet"
    control.log_on(bench.database, bench.fix, "ann", None)
    venue.expect("A", 2)
    venue.refusal = None
    bench.logged_on(2)
    venue.disconnect()
    bench.logged_on(3)
    _, *resets, last = venue.seen("A")
    assert {(logon[34], logon[141]) for logon in resets} == {("1", "Y")} and last[141] is None
    doubt, gap = bench.notes()
    assert (doubt, gap.kind, bench.status().epoch) == (Undelivered("in_doubt", ("OLD",)), "sequence_gap", 2)
    with bench.database.read() as tx:
        kinds = [action.kind for action in actions.about(tx, ["tradeweb"])]
    assert kinds == ["session.log_out", "session.reset_numbers", "session.log_on"]


def test_changed_comp_ids_do_not_reuse_the_numbers(bench, venue):
    bench.start()
    bench.stop()
    venue.target = "NEW"
    bench.launch(sender_comp_id="NEW")
    bench.error("SenderCompID(49) CLIENT")
    assert venue.connections == 1 and len(alarms(bench, "sequence_number")) == 1
    control.reset_numbers(bench.database, bench.fix, "ann", "new CompID")
    bench.logged_on(2)
    assert (bench.status().sender_comp_id, bench.status().epoch) == ("NEW", 2)


def age_the_epoch(bench):
    with bench.database.write() as tx:
        row = sessions.find(tx, "tradeweb")
        sessions.put(tx, row._replace(epoch_started_at=datetime.now(UTC) - timedelta(days=8)))


@pytest.mark.parametrize("clean", [True, False], ids=["after a Logout", "after a drop"])
def test_a_scheduled_reset_puts_orders_in_doubt_only_without_a_clean_logout(bench, venue, clean):
    bench.start(schedule={"start": (clock := bench.clock(hours=-2)), "end": clock})
    bench.queue("OLD")
    bench.delivered(1)
    if not clean:
        venue.accepting = False
        venue.disconnect()
        bench.until(lambda: not bench.status().logged_on)
    age_the_epoch(bench)
    venue.accepting = True
    bench.logged_on(2)
    assert [logon[141] for logon in venue.seen("A")] == [None, "Y"]
    assert bench.notes()[:1] == ([] if clean else [Undelivered("in_doubt", ("OLD",))])
    assert len(alarms(bench, "sequence_gap")) == (not clean)
