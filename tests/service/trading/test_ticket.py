import pytest

from gateway.errors import ConflictError
from gateway.service.trading.ticket import review_ticket, send_ticket
from tests.support.desk import shares
from tests.support.orders import Placed, body


@pytest.mark.parametrize(
    ("change", "held"),
    [
        ({}, True),
        ({"allocation_mode": "post", "allocations": None}, True),
        ({"allocations": shares({"Growth": 1_000_000})}, True),
        ({"allocations": shares({"OTHER": 1_000_000})}, False),
        ({"side": "sell"}, False),
        ({"order_type": "limit", "limit_price": "99"}, False),
    ],
)
def test_a_ticket_is_held_if_it_equals_a_live_order(desk, change, held):
    Placed(desk, mode="pre")
    assert bool(review_ticket(desk.gateway, "order", body("AGAIN", "pre") | change, "ann").repeat) is held


def test_an_order_that_has_filled_today_holds_a_ticket_and_one_that_ended_unfilled_does_not(any_desk):
    desk, cancelled = any_desk, Placed(any_desk, "CANCELLED", "none")
    desk.receive(cancelled.report("4", "4"))
    assert review_ticket(desk.gateway, "order", body("AGAIN"), "ann").repeat is None
    desk.receive(Placed(desk, "FILLED", "none").fill())
    with pytest.raises(ConflictError, match="same terms as order FILLED"):
        send_ticket(desk.gateway, "order", body("AGAIN"), "ann", allow_repeat=False)
    limited = desk.gateway.limited_to(frozenset({"GROWTH", "INCOME"}))
    assert "FILLED" not in review_ticket(limited, "order", body("AGAIN", "pre"), "ann").repeat
    desk.wait(24 * 3600)
    assert review_ticket(desk.gateway, "order", body("AGAIN"), "ann").repeat is None
