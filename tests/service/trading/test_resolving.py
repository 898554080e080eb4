"""Who may close a break, and what that books."""

import pytest

from gateway.service.access import tokens
from gateway.service.approvals.deciding import expire_overdue
from tests.service.trading.test_what_comes_back import book
from tests.support.desk import MIRROR, SPLIT
from tests.support.orders import ON, PLAIN, Placed
from tests.support.venue import BUY, VenueLeg, begin, completion

ACCEPT = {"reason": "By phone", "accept_figures": True}
DISAGREEING = {31: 100, 6: 100, 381: 1_000_000, 159: 1_000, 118: 1_002_000}


def other_exchange_ids(desk):
    _, sell, buy = begin(desk, mode="none")
    return [sell.accepted({23506: 7}), buy.accepted({23506: 8})]


def replacement_in_part(desk):
    _, sell, buy = begin(desk)
    return [*completion(sell, buy), sell.allocated({"OTHER": 1}, {892: 2}, replaces=True)]


def accounts_short(_desk):
    leg = VenueLeg(BUY, None)
    return [leg.accepted(PLAIN), leg.allocated({"GROWTH": SPLIT["GROWTH"]}, ids=False)]


def unreadable_correction(desk):
    placed = Placed(desk, mode="none")
    return [placed.fill(), placed.corrected(PLAIN | {31: "1O1"})]


@pytest.mark.parametrize(
    ("reports", "kind"),
    [
        (other_exchange_ids, "wrong_tie"),
        (replacement_in_part, "missing_report"),
        (accounts_short, "allocation_mismatch"),
        (unreadable_correction, "unreadable_message"),
    ],
)
def test_a_tie_or_accounts_in_doubt_are_booked_only_when_an_admin_accepts_them(desk, reports, kind):
    desk.receive(*reports(desk))
    desk.wait()
    assert (desk.breaks(), book(desk)) == ([kind], {})
    desk.call("POST", "/v1/breaks/B1/resolve", {"reason": "Seen"}, 409)
    desk.call("POST", "/v1/breaks/resolve", {"ids": ["B1"], "reason": "Seen"}, 409)
    desk.call("POST", "/v1/breaks/B1/resolve", ACCEPT)
    assert len(book(desk)) == 1


def test_several_breaks_are_resolved_together_or_not_at_all(any_desk):
    def resolve(*ids):
        return desk.http.post("/v1/breaks/resolve", json={"ids": ids, "reason": "Not ours"}, headers=trader)

    desk, trader = any_desk, any_desk.bearer("trader")
    desk.receive(("8", "17=1|"), ("8", "17=2|"))
    desk.receive(Placed(desk, mode="none").fill(1_500_000))
    refused = [resolve(*ids).status_code for ids in (("B1", "B3"), ("B1", "B9"), ())]
    assert (refused, len(desk.breaks())) == ([409, 404, 422], 3)
    closed = [(b["id"], b["status"], b["resolved_by"]) for b in resolve("B2", "B1", "B2").json()["items"]]
    assert closed == [("B2", "resolved", "trader"), ("B1", "resolved", "trader")]
    assert (resolve("B1").status_code, desk.breaks()) == (409, ["overfill"])


@pytest.fixture
def waiting(make_desk, database_url):
    """An order whose net money disagrees, and whose figures one admin has accepted."""
    desk = make_desk(database_url, approval={"above_face": 5_000_000}, **ON)
    placed = Placed(desk, mode="none")
    desk.receive(placed.fill(tags=DISAGREEING))
    desk.wait()
    answer = desk.http.post("/v1/breaks/B1/resolve", json=ACCEPT)
    assert (answer.status_code, answer.headers["Location"], answer.json()["status"]) == (
        202,
        "/v1/approvals/A1",
        "open",
    )
    desk.second = {"Authorization": f"Bearer {tokens.create_token(desk.gateway, 'bo', tokens.Role.ADMIN, 'test')}"}
    yield desk, placed
    desk.work()
    desk.verify()


def approve(desk, headers, name="A1"):
    return desk.http.post(f"/v1/approvals/{name}/approve", json={}, headers=headers).status_code


def test_where_approval_is_on_a_second_admin_sees_the_figures_and_approves_them(waiting):
    desk, placed = waiting
    assert desk.call("GET", "/v1/approvals/A1")["request"]["figures"][1] == (
        f"{desk.trade(1)}: buy 1,000,000 of {MIRROR} at 100, accepted, traded on 2027-01-12, settling on 2027-01-15, "
        "principal 1,000,000, accrued interest 1,000, net money 1,002,000."
    )
    assert (approve(desk, None), approve(desk, desk.bearer("trader")), placed.bookings()) == (403, 403, [])
    assert (approve(desk, desk.second), placed.bookings()) == (200, [("book", "1000000")])
    assert desk.call("GET", "/v1/breaks/B1")["resolved_by"] == "admin"


def test_an_acceptance_lapses_when_the_figures_change_under_the_same_break(waiting):
    desk, placed = waiting
    assert not expire_overdue(desk.gateway)
    desk.receive(placed.corrected(PLAIN | DISAGREEING | {64: "20270119"}))
    assert (approve(desk, desk.second), desk.call("GET", "/v1/approvals/A1")["status"]) == (409, "expired")
    assert (desk.call("GET", "/v1/breaks/B1")["status"], placed.bookings()) == ("open", [])
    desk.call("POST", "/v1/breaks/B1/resolve", ACCEPT, 202)
    assert (approve(desk, desk.second, "A2"), placed.shows("settlement_date")) == (200, ("2027-01-19",))
