"""What the session does with a database that was restored, and how it learns that one was."""

import pytest

from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.gateway import Gateway
from gateway.service.sessions import control, restored
from gateway.settings import Settings
from gateway.store import counters
from gateway.store.restored import PROOF, WITNESS
from gateway.tradeweb.profile import load_profile
from tests.session.rig import report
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
