"""What the session does with a database that was restored, and how it learns that one was."""

from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import update

from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.gateway import Gateway
from gateway.service.sessions import control, restored
from gateway.settings import Settings
from gateway.store import counters, outbox, tables
from gateway.store.restored import PROOF, WITNESS
from gateway.tradeweb.profile import load_profile
from tests.session.rig import report, soon
from tests.session.test_counterparties import answer_logons
from tests.session.test_numbers import age_the_epoch, log_on, log_out


def counter(bench, name):
    with bench.database.read() as tx:
        return counters.value(tx, name)


@pytest.mark.parametrize("reset", [False, True], ids=["same numbers", "the venue has started again"])
def test_all_that_the_venue_has_is_asked_for_and_stored_once(bench, venue, reset):
    bench.start(schedule={"start": (clock := bench.clock(hours=-2)), "end": clock})
    venue.send("8", report("KNOWN"))
    venue.settle()
    log_out(bench)
    if reset:
        venue.next_out, venue.history = 1, {}
    for name in "ABCDEFGH":
        venue.send("8", report(name))
    age_the_epoch(bench)  # so that the schedule would reset the numbers
    with unit_of_work(Gateway(Settings.only(fix=bench.settings), bench.database, load_profile(None))) as work:
        restored.enter(work, "ann", "test", running=False)
    log_on(bench)
    assert bench.reports() == ["KNOWN", *"ABCDEFGH"]
    assert bool(counter(bench, WITNESS)) == reset


@pytest.mark.parametrize("has_had_them", [False, True])
def test_raising_our_number_is_proof_only_if_the_venue_does_not_ask_for_those_passed(bench, venue, has_had_them):
    bench.start()
    log_out(bench)
    number = venue.next_in + 5
    venue.next_in = number if has_had_them else venue.next_in
    control.set_numbers(bench.database, bench.fix, "ann", "agreed", None, number)
    bench.queue("A")
    log_on(bench)
    venue.settle()
    assert (bool(counter(bench, PROOF)), len(venue.received)) == (has_had_them, not has_had_them)


def test_a_report_on_a_queued_order_is_proof_although_lost_logons_could_explain_the_numbers(bench, venue):
    def hang_up(logon):
        if logon[34] != "1":
            return None
        venue.disconnect()
        return False

    answer_logons(venue, hang_up)
    venue.next_in = 2
    venue.send("8", report("FILL"))
    bench.queue("C1")
    bench.launch()
    bench.logged_on()
    venue.settle()
    assert counter(bench, PROOF) and venue.received == []


@pytest.mark.parametrize(
    ("answered", "heartbeats", "venue_is_lower", "proof"),
    [(True, 0, False, True), (False, 6, False, True), (True, 0, True, True), (False, 0, False, False)],
    ids=["an answered order", "many heartbeats", "after lowering next_in", "only lost on the way"],
)
def test_a_new_leader_sends_no_order_to_a_venue_that_has_gone_back(
    bench, venue, answered, heartbeats, venue_is_lower, proof
):
    bench.start()
    expected = venue.next_in
    bench.queue("C1")
    bench.delivered(1)
    if answered:
        venue.send("8", report("FILL"))
    for _ in range(heartbeats):
        venue.settle()
    bench.stop()
    bench.queue("C2")
    venue.next_in, venue.received = expected, []
    if venue_is_lower:
        venue.next_out, venue.history = 3, {}
        control.set_numbers(bench.database, bench.fix, "ann", "as the break says", 1, expected)
    bench.start()
    venue.settle()
    sent = [message[11] for message in venue.received]
    assert (bool(counter(bench, PROOF)), sent) == (proof, [] if proof else ["C1", "C2"])


def test_logons_that_the_venue_counts_and_drops_are_no_proof_to_a_leader_that_was_logged_on(bench, venue):
    def count_and_drop(logon):
        if int(logon[34]) >= first + 2:
            return None
        venue.next_in = int(logon[34]) + 1
        venue.disconnect()
        return False

    bench.start()
    log_out(bench)
    first = venue.next_in
    answer_logons(venue, count_and_drop)
    bench.queue("A")
    log_on(bench)
    assert (bench.delivered(1), counter(bench, PROOF)) == (["A"], 0)


def test_the_first_logon_after_a_restore_resets_nothing(bench, venue):
    bench.start(reset_on_logon=True)
    log_out(bench)
    venue.send("8", report("LOST"))
    with unit_of_work(Gateway(Settings.only(fix=bench.settings), bench.database, load_profile(None))) as work:
        restored.enter(work, "ann", "test", running=False)
    log_on(bench)
    assert bench.reports() == ["LOST"]


def fall_silent(bench, minutes):
    """Move the stopped gateway's last sign of life, and all that it has queued, into the past."""
    then = datetime.now(UTC) - timedelta(minutes=minutes)
    with bench.database.write() as tx:
        tx.execute(update(tables.leaders).values(heartbeat_at=then))
        tx.execute(update(tables.outbox).values(created_at=then))
        tx.execute(update(tables.sessions).values(epoch_started_at=then - timedelta(days=2)))


def in_doubt(bench):
    return sorted(ref for note in bench.notes() if getattr(note, "why", "") == "in_doubt" for ref in note.refs)


@pytest.mark.parametrize(
    ("minutes", "opens", "reset", "doubted"),
    [
        pytest.param(600, -1, "schedule", True, id="last night's snapshot"),
        pytest.param(10, None, "reset_on_logon", True, id="a reset at every Logon"),
        pytest.param(600, -0.01, "schedule", False, id="a start as the session opens"),
        pytest.param(1, None, "reset_on_logon", False, id="a quick restart"),
        pytest.param(600, None, None, False, id="the venue expects our number"),
    ],
)
def test_an_order_that_waited_through_a_silence_leaves_only_if_the_logon_clears_it(
    bench, venue, minutes, opens, reset, doubted
):
    bench.start()
    bench.stop()
    bench.queue("OLD")
    bench.queue("OVERDUE", deadline=soon(-10))
    bench.queue("CANCEL", msg_type="F", body="11=CANCEL|41=C1|55=[N/A]|54=2|60=20270115-14:00:00|")
    fall_silent(bench, minutes)
    bench.queue("NEW")
    schedule = opens and {"start": bench.clock(hours=opens), "end": bench.clock(hours=1)}
    bench.launch(schedule=schedule, reset_on_logon=reset == "reset_on_logon")
    bench.store.expire_overdue()
    bench.store.resign()  # a restart before the Logon must not forget the silence
    bench.start()
    assert bench.delivered(3 - doubted) == ["OLD", "CANCEL", "NEW"][doubted:]
    assert in_doubt(bench) == ["OLD", "OVERDUE"] * doubted
    assert counter(bench, PROOF) == counter(bench, outbox.HALTED) == 0


def test_after_a_silence_a_venue_that_is_behind_gets_no_order_again(bench, venue):
    bench.start()
    expected = venue.next_in
    bench.queue("UNANSWERED")
    bench.delivered(1)
    bench.stop()
    bench.queue("QUEUED")
    fall_silent(bench, 600)
    bench.queue("NEW")
    venue.next_in, venue.received = expected, []
    bench.start()
    assert (bench.delivered(1), in_doubt(bench)) == (["NEW"], ["QUEUED", "UNANSWERED"])
