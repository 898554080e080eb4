"""Our messages: committed before the wire, sent once, and never late. Numbers are FIX session-layer test cases."""

from types import SimpleNamespace

from gateway.domain.notes import Undelivered
from gateway.store import journal, state
from tests.session.rig import order, report, soon


def test_orders_wait_in_the_outbox_while_the_logon_is_unanswered(bench, venue):
    venue.mute = True
    bench.queue("A", "B")
    bench.launch()
    venue.expect("A")
    assert bench.entries("out", "D") == []
    venue.mute = False
    venue.disconnect()
    assert bench.delivered(2) == ["A", "B"]


def test_an_overdue_order_is_never_sent(bench):
    bench.start()
    bench.queue("LATE", deadline=soon(-1))
    bench.queue("NEXT", deadline=soon(60))
    assert bench.delivered(1) == ["NEXT"]
    assert bench.notes() == [Undelivered("expired", ("LATE",))]


def test_a_row_that_is_not_fix_does_not_block_the_queue(bench):
    bench.start()
    bench.queue("BAD", body="11=BAD|nonsense|")
    bench.queue("NEXT")
    assert bench.delivered(1) == ["NEXT"]
    assert bench.notes() == [Undelivered("expired", ("BAD",))]


def test_8_orders_lost_on_the_wire_are_resent_and_not_journalled_again(bench, venue):
    bench.start()
    venue.deaf = True
    bench.queue("A", "B")
    venue.expect("D", 2)
    venue.deaf = False
    venue.settle()
    assert bench.delivered(2) == ["A", "B"]
    assert all(message[43] == "Y" and message[122] for message in venue.received)
    assert len(bench.entries("out", "D")) == 2 and bench.until(lambda: bench.entries("out", "4"))


def test_a_stale_order_in_a_resend_becomes_a_gap_fill(bench, venue, monkeypatch):
    bench.start()
    venue.deaf = True
    bench.queue("BEFORE")
    bench.queue("STALE", deadline=soon(60))
    bench.queue("AFTER")
    venue.expect("D", 3)
    monkeypatch.setattr("gateway.service.sessions.store.datetime", SimpleNamespace(now=lambda _: soon(61)))
    venue.deaf = False
    venue.settle()
    assert bench.delivered(2) == ["BEFORE", "AFTER"]
    assert bench.notes() == [Undelivered("stale", ("STALE",))]


def test_a_resent_list_keeps_its_groups(bench, venue):
    orders = "".join(
        f"11=L{n}|67={n}|453=1|448=desk|447=C|452=11|78=2|79=X|80=600|79=Y|80=400|55=[N/A]|54=2|38=1000|22632=FMEX|"
        for n in (1, 2)
    )
    bench.start()
    venue.deaf = True
    bench.queue("LIST", msg_type="E", body=f"66=LIST|394=3|68=2|73=2|{orders}")
    venue.expect("E")
    venue.deaf = False
    venue.settle()
    assert [f"73=2|{orders}" in repr(message) for message in venue.expect("E", 2)] == [True, True]


def test_next_expected_number_on_the_logon_is_answered_from_the_journal(bench, venue):
    bench.start()
    venue.deaf = True
    bench.queue("A")
    [lost] = venue.expect("D")
    venue.mute = True
    venue.disconnect()
    venue.expect("A", 2)
    venue.write(venue.number("A", f"98=0|108=30|789={lost[34]}|"))
    assert venue.expect("D", 2)[1][43] == "Y"


def test_an_amendment_waits_for_a_resend_and_then_for_the_worker_to_apply_its_orders_fill(rig, venue):
    name = "O2S41FKC0497PTB"
    venue.send("8", report("E1").replace("11=C1", f"11={name}-B"), lose=True)
    rig.queue(f"{name}-BG1", msg_type="G", body=f"41={name}-B|{order(f'{name}-BG1')}")
    rig.start()
    rig.until(lambda: rig.reports() == ["E1"], "the resent fill")
    rig.queue("LATER")
    assert rig.delivered(1) == ["LATER"]
    with rig.database.write() as tx:
        state.save(tx, "booking", state.State(journal.head(tx)))
    assert rig.delivered(2) == ["LATER", f"{name}-BG1"]
