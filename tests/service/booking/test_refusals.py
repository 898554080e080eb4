"""Cancels, and refusals of every kind landing on what they name."""

import pytest

from gateway.domain.notes import OUT, Undelivered
from gateway.store import journal
from tests.service.booking.helpers import (
    PAIR,
    RESPLIT,
    SINGLE,
    allocate,
    cancel,
    late_breaks,
    on_terms,
    one_by_one,
    status,
    submit_list,
    waiting,
)
from tests.support.venue import begin, complete, completion, legs_for

REFUSALS = {
    "session reject": lambda sent, name: ("3", f"45={sent[34]}|58=no|"),
    "business reject by number": lambda sent, name: ("j", f"45={sent[34]}|372={sent[35]}|380=0|58=no|"),
    "business reject by name": lambda sent, name: ("j", f"372={sent[35]}|379={name}|380=0|58=no|"),
}
each_refusal = pytest.mark.parametrize("refusal", REFUSALS.values(), ids=REFUSALS)


def outcome(desk, exchange):
    found = desk.get(exchange)
    return found["status"], found["reason"]


@each_refusal
def test_a_refusal_lands_on_the_order_that_it_names(desk, refusal):
    spared, refused = desk.submit("A"), desk.submit("B")
    _, sent = desk.send()
    desk.receive(refusal(sent, sent[11]))
    assert (outcome(desk, spared), outcome(desk, refused)) == (("sent", None), ("rejected", "no"))


@pytest.mark.parametrize("refusal", [*REFUSALS.values(), lambda _, name: ("N", f"66={name}|431=7|444=no|")])
def test_a_refused_list_rejects_every_exchange_in_it(desk, refusal):
    exchanges = submit_list(desk)
    desk.receive(refusal(*desk.send(), "L1"))
    assert [outcome(desk, exchange) for exchange in exchanges] == [("rejected", "no")] * 2


def test_a_list_status_may_reject_one_order(desk):
    exchanges = submit_list(desk, **SINGLE)
    first, second = desk.send()[0].all(11)
    desk.receive(("N", f"66=L1|431=3|73=2|11={first}|39=0|11={second}|39=8|58=no|"))
    assert [outcome(desk, exchange) for exchange in exchanges] == [("sent", None), ("rejected", "no")]


def test_a_sequence_number_names_a_message_of_the_same_epoch(desk):
    old, _, _ = begin(desk, "A")
    desk.new_epoch()
    desk.receive(("3", "45=1|58=early|"))
    new, _, _ = begin(desk, "B")
    desk.receive(("3", "45=1|58=no|"))
    assert (status(desk, old), status(desk, new), late_breaks(desk)) == ("sent", "rejected", ["untied_message"])


def test_a_duplicate_does_not_bring_an_old_reason_back(desk):
    exchange, sell, buy = begin(desk, **PAIR)
    first = sell.report("8", "8", {58: "first"})
    one_by_one(desk, [first, buy.report("4", "4", {58: "second"}), first])
    assert outcome(desk, exchange) == ("rejected", "second")


def test_a_cancel_is_sent_once_and_ends_with_its_answer(desk):
    exchange, *legs = begin(desk, **PAIR)
    requests = cancel(desk, exchange)
    assert (cancel(desk, exchange), "cancel request" in waiting(desk, exchange)) == ([], True)
    desk.receive(*(leg.report("4", "4", {11: f[11], 41: f[41]}) for leg, f in zip(legs, requests, strict=True)))
    assert (status(desk, exchange), cancel(desk, exchange, 409)) == ("cancelled", [])


@pytest.mark.parametrize(
    "refusal",
    [
        *REFUSALS.values(),
        lambda f, _: ("j", f"372=F|379={f[41]}|380=0|58=no|"),
        lambda f, _: ("9", f"11={f[11]}|41={f[41]}|39=0|434=1|58=no|"),
        lambda f, _: ("9", f"41={f[41]}|39=8|434=1|58=no|"),
        lambda f, _: ("8", f"11={f[11]}|41={f[41]}|150=8|39=8|58=no|"),
    ],
)
def test_a_refused_cancel_never_kills_the_order_and_can_be_tried_again(desk, refusal):
    exchange, _, _ = begin(desk)
    [first] = cancel(desk, exchange)
    desk.receive(refusal(first, first[11]))
    assert outcome(desk, exchange) == ("sent", "no")
    assert cancel(desk, exchange)[0][11] != first[11]


@each_refusal
def test_a_refused_status_request_never_kills_the_order(desk, refusal):
    exchange, _, _ = begin(desk)
    desk.call("POST", f"/v1/exchanges/{exchange['id']}/status-request", {}, 202)
    [sent] = desk.send()
    desk.receive(refusal(sent, sent[11]))
    assert status(desk, exchange) == "sent"


def test_a_fill_that_beats_our_cancel_completes_the_exchange(desk):
    exchange, sell, buy = begin(desk)
    [sent] = cancel(desk, exchange)
    desk.receive(*completion(sell, buy), ("9", f"11={sent[11]}|41={sent[41]}|39=2|434=1|"))
    assert (late_breaks(desk), status(desk, exchange), cancel(desk, exchange, 409)) == ([], "completed", [])


def test_a_queued_exchange_is_withdrawn_from_its_list(desk):
    withdrawn, kept = submit_list(desk)
    [sent] = cancel(desk, withdrawn)
    assert (sent[68], sent.all(67), set(sent.all(5975))) == ("2", ["1", "2"], {kept["id"]})
    assert (status(desk, withdrawn), status(desk, kept)) == ("cancelled", "sent")


def test_instructions_need_terms_on_both_legs_and_the_confirmed_face(desk):
    exchange, sell, buy = begin(desk, mode="post")
    desk.receive(sell.terms())
    assert allocate(desk, exchange, answer=409) == []
    desk.receive(buy.terms())
    assert allocate(desk, exchange, {"GROWTH": 5}, 422) == []


def test_outstanding_instructions_are_neither_repeated_nor_overtaken(desk):
    exchange, _, _ = on_terms(desk)
    desk.receive(*(("P", f"70={j[70]}|87=3|") for j in allocate(desk, exchange)))
    assert (allocate(desk, exchange), allocate(desk, exchange, RESPLIT, 409)) == ([], [])
    assert "our allocation instructions" in waiting(desk, exchange)


def test_a_completed_exchange_takes_no_other_split(desk):
    exchange, _, _ = complete(desk)
    assert allocate(desk, exchange, RESPLIT, 409) == []


@pytest.mark.parametrize(
    "refusal",
    [*REFUSALS.values(), *(lambda _, name, code=code: ("P", f"70={name}|87={code}|58=no|") for code in "15")],
)
def test_the_next_attempt_replaces_the_twin_that_was_not_rejected(desk, refusal):
    exchange, _, _ = on_terms(desk)
    held, refused = allocate(desk, exchange)
    desk.receive(refusal(refused, refused[70]))
    assert outcome(desk, exchange) == ("accepted_on_terms", "no")
    again = allocate(desk, exchange, RESPLIT)
    assert [(j[54], j[71], j[72], j[796]) for j in again] == [("2", "1", held[70], "1"), ("1", "0", None, None)]


def test_a_refused_instruction_is_still_said_when_its_twin_went_through(desk):
    exchange, sell, _ = on_terms(desk)
    _, refused = allocate(desk, exchange)
    desk.receive(sell.accepted(), sell.allocated(), ("P", f"70={refused[70]}|87=1|88=0|"))
    refusal = "The venue refused the last: AllocRejCode(88) 0 (unknown account)"
    assert waiting(desk, exchange) == f"A new allocation. {refusal}"


def test_instructions_in_doubt_after_a_reset_can_be_sent_again(desk):
    exchange, _, _ = on_terms(desk)
    desk.note(Undelivered("in_doubt", tuple(j[70] for j in allocate(desk, exchange))))
    assert desk.breaks() == ["delivery_in_doubt"]
    assert (len(allocate(desk, exchange)), desk.breaks()) == (2, [])


def test_an_exchange_begun_on_the_screen_can_be_allocated(desk):
    sell, buy = legs_for([])
    desk.receive(sell.terms(), buy.terms())
    [exchange] = desk.items("/v1/exchanges")
    instructions = allocate(desk, exchange)
    assert [(j[11], j[37]) for j in instructions] == [("MANUAL", sell.order_id), ("MANUAL", buy.order_id)]
    desk.receive(*(("P", f"70={j[70]}|87=0|") for j in instructions), *completion(sell, buy))
    assert (late_breaks(desk), status(desk, exchange)) == ([], "completed")


def test_a_reject_of_a_session_message_is_no_break(desk):
    with desk.gateway.database.write() as tx:
        journal.append(tx, [journal.Draft("tradeweb", desk.epoch, OUT, 7, "0", b"35=0\x01")], desk.now)
    desk.receive(("3", "45=7|372=0|"), ("3", "45=8|"))
    desk.wait()
    assert desk.breaks() == ["untied_message"]  # the second, which names nothing
