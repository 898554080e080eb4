"""What needs the real loop, in its own process and over TCP. Numbers are FIX session-layer test cases."""

from benchmarks.counterparty import until
from gateway.domain.notes import Undelivered
from gateway.store import outbox, state
from tests.session.rig import report, soon


def test_1b_logs_on_without_a_reset_and_13a_logs_out_when_stopped(rig, venue):
    rig.start()
    assert [(logon[34], logon[108], logon[141]) for logon in venue.seen("A")] == [("1", "30", None)]
    assert rig.status().logged_on and rig.status().leader == "first"
    rig.host.stop()
    status = rig.status()
    assert len(venue.seen("5")) == 1 and not status.logged_on and status.last_error is None
    assert (status.next_in, status.next_out) == (venue.next_out, venue.next_in)


def test_an_order_is_in_the_journal_before_it_reaches_the_venue(rig, venue):
    found = []
    venue.on_message = lambda message: found.append(message.raw in [entry.raw for entry in rig.entries("out")])
    rig.start()
    rig.queue("A")
    assert until(lambda: found) == [True]
    with rig.database.read() as tx:
        counts = state.totals(tx)
        assert outbox.depth(tx) == 0
    assert counts["metric|logons|tradeweb"] == 1 and "metric|send_latency|microseconds" in counts


def test_an_order_queued_on_another_machine_leaves_without_a_wake_up(rig):
    rig.start()
    rig.queue("A", ring=False)
    assert rig.delivered(1) == ["A"]


def test_an_overdue_order_expires_while_the_venue_is_down(rig, venue):
    venue.accepting = False
    rig.queue("LATE", deadline=soon(0.2))
    rig.launch()
    assert until(rig.notes) == [Undelivered("expired", ("LATE",))]


def test_a_resend_larger_than_the_socket_buffers_arrives_whole(rig, venue):
    refs = [f"R{n}" for n in range(1200)]
    rig.start()
    venue.deaf = True
    with rig.database.write() as tx:
        outbox.enqueue(tx, [(ref, "D", f"11={ref}\x0158={'x' * 8000}\x01") for ref in refs], soon(0))
    until(lambda: venue.wire[-1][11] == refs[-1])
    venue.deaf = False
    venue.send("1", "112=now|")
    assert rig.delivered(len(refs)) == refs and venue.logons == 1


def test_2a_a_burst_is_journalled_in_order_and_in_batches(rig, venue):
    rig.start()
    ids = [f"E{n}" for n in range(3000)]
    venue.write(b"".join([venue.number("8", report(each)) for each in ids]))
    venue.settle()
    assert rig.reports() == ids
    assert len({entry.at for entry in rig.entries("in", "8")}) < 100
    assert rig.status().next_in == venue.next_out


def test_outside_the_schedule_nothing_connects_and_orders_still_expire(rig, venue):
    rig.queue("LATE", deadline=soon(0.3))
    rig.launch(schedule={"start": rig.clock(hours=3), "end": rig.clock(hours=6)})
    assert until(rig.notes) == [Undelivered("expired", ("LATE",))]
    assert venue.connections == 0 and not rig.status().in_schedule
