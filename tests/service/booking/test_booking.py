"""What the back office is told: the STP file's rows, and the events' booking actions."""

import pytest

from tests.service.booking.helpers import RESPLIT, at, cancel_of_allocation, column, on_terms, one_by_one, status, steps
from tests.support.desk import shares
from tests.support.venue import begin, complete, completion

BLOCK = ("Accepted", 0, 1000)
BROKEN_DOWN = [BLOCK, ("Cancel-brk", 0, 1000), ("Accepted", 1, 600), ("Accepted", 2, 400)]
UNDONE = [("Cancel", 1, 600), ("Cancel", 2, 400)]


def bookings(desk):
    return [event["booking"] for event in desk.items("/v1/events") if event["booking"]]


def test_terms_write_nothing_and_acceptance_writes_the_block(desk):
    _, _, buy = on_terms(desk)
    desk.receive(buy.allocated())
    assert desk.stp() == []
    desk.receive(buy.accepted())
    assert steps(desk) == BROKEN_DOWN


def test_rows_carry_the_house_values_and_invent_none(desk):
    _, sell, _ = complete(desk)
    names = ("trade_type", "product_group", "security_type", "dealer", "customer_trade_reference", "principal_amount")
    assert {tuple(row[name] for name in names) for row in desk.stp()} == {
        ("USTSWAP", "MBS", "MBSSPL", "FMEX", "OMS-1", "")
    }
    assert {int(n) for side in ("SELL", "BUY") for n in column(desk, "trade_number", side)} == {1, 2}
    ids = ["", "", sell.exchange_id("GROWTH"), sell.exchange_id("INCOME")]
    assert column(desk, "exchangeid") == column(desk, "exchangeid", "SELL") == ids
    assert [cell.rstrip("0") for cell in column(desk, "floatcomp")] == ["312.5", "312.5", "187.5", "125."]
    assert column(desk, "floatcomp", "SELL") == [""] * 4
    assert {row["baseticks"] for row in desk.stp()} == {""}


@pytest.mark.parametrize(("profile", "quantity"), [({}, "1234.567"), ({"stp_quantity_unit": 1}, "1234567")])
def test_quantity_is_face_in_the_profiles_unit_with_its_decimals(make_desk, profile, quantity):
    desk = make_desk(profile=profile)
    _, _, buy = begin(desk, mode="none", original_face="1234567")
    desk.receive(buy.accepted({14: 1_234_567, 32: 1_234_567, 38: 1_234_567, 23506: 7}))
    assert column(desk, "quantity") == [quantity]


def test_a_bust_copies_the_row_that_it_cancels(desk):
    _, _, buy = begin(desk)
    one_by_one(desk, [buy.accepted(at(1)), buy.busted(at(9))])
    accepted, cancelled = desk.stp()
    assert cancelled == accepted | {"trade_state": "Cancel"}


def test_a_correction_before_a_breakdown_modifies_the_block(desk):
    _, _, buy = begin(desk)
    one_by_one(desk, [buy.accepted(), buy.corrected({31: "101.75"})])
    assert steps(desk) == [BLOCK, ("Cancel-mod", 0, 1000), BLOCK]
    assert column(desk, "price") == ["101.5", "101.5", "101.75"]


def test_a_correction_after_a_breakdown_cancels_each_account_and_reuses_no_number(desk):
    _, _, buy = complete(desk)
    desk.receive(buy.corrected({31: "101.75"}))
    assert steps(desk) == [*BROKEN_DOWN, *UNDONE, ("Accepted", 3, 600), ("Accepted", 4, 400)]
    assert bookings(desk) == ["book", "rebook"]


def test_a_correction_of_the_face_puts_the_block_back_until_the_accounts_follow(desk):
    exchange, sell, buy = complete(desk)
    sell.face = buy.face = 600_000
    desk.receive(sell.corrected(), buy.corrected())
    assert (steps(desk)[4:], status(desk, exchange)) == ([*UNDONE, ("Accepted", 0, 600)], "accepted")
    desk.receive(*(leg.allocated({"GROWTH": 600_000}, replaces=True) for leg in (sell, buy)))
    assert steps(desk)[7:] == [("Cancel-brk", 0, 600), ("Accepted", 3, 600)]
    assert bookings(desk) == ["book", "reverse", "book"]


def test_a_replacement_cancels_only_the_accounts_that_changed(desk):
    _, sell, buy = complete(desk)
    desk.receive(*(leg.allocated(RESPLIT, replaces=True) for leg in (sell, buy)))
    assert steps(desk)[4:] == [("Cancel", 2, 400), ("Accepted", 3, 160), ("Accepted", 4, 240)]


def test_a_bust_after_a_breakdown_cancels_the_accounts_and_reverses_the_booking(desk):
    _, sell, buy = complete(desk)
    one_by_one(desk, [sell.busted(), buy.busted()])
    assert (steps(desk)[4:], bookings(desk)) == (UNDONE, ["book", "reverse"])


def test_a_single_account_is_on_the_block_until_its_allocation_is_cancelled(desk):
    _, sell, buy = begin(desk, allocations=shares({"SOLE": 1_000_000}))
    desk.receive(*completion(sell, buy, {"SOLE": 1_000_000}))
    desk.receive(cancel_of_allocation(buy))
    assert (column(desk, "account"), steps(desk)[-1]) == (["SOLE"] * 4 + [""], BLOCK)


def test_breakdown_rows_wait_for_an_exchange_id_from_either_leg(desk):
    _, sell, buy = begin(desk)
    desk.receive(sell.accepted(), buy.accepted(), buy.allocated(ids=False))
    assert steps(desk) == [BLOCK]
    desk.receive(sell.allocated())
    assert column(desk, "exchangeid")[2:] == [sell.exchange_id("GROWTH"), sell.exchange_id("INCOME")]


def test_without_allocations_the_exchange_id_is_on_both_blocks(desk):
    _, sell, buy = begin(desk, mode="none")
    desk.receive(sell.accepted(), buy.accepted({23506: "7000001"}))
    assert [row["exchangeid"] for row in desk.stp()] == ["7000001"] * 2


@pytest.mark.parametrize("account", ["A" * 200, "CAF\xc9"])
def test_an_account_that_does_not_fit_is_a_break_and_the_block_stands(desk, account):
    _, sell, buy = begin(desk)
    desk.receive(*completion(sell, buy, {account: 1_000_000}))
    assert (desk.breaks(), steps(desk)) == (["stp_misfit"] * 2, [BLOCK])
    desk.receive(*(leg.allocated(replaces=True) for leg in (sell, buy)))
    assert (desk.breaks(), steps(desk)) == ([], BROKEN_DOWN)


def test_rows_go_to_the_file_of_the_new_york_day_of_writing(desk):
    _, _, buy = complete(desk)
    desk.wait(13 * 3600)  # 23:00 in New York, and tomorrow in UTC
    desk.receive(buy.corrected({31: 102}))
    desk.wait(2 * 3600)
    desk.receive(buy.busted())
    files = sorted(desk.settings.stp_directory.glob("TWTRD*"))
    assert [(path.name, path.read_bytes().count(b"\r\n")) for path in files] == [
        ("TWTRD20270112C.TXT", 12),
        ("TWTRD20270113C.TXT", 2),
    ]


def test_a_block_waits_a_moment_for_the_exchange_id_on_its_twin_and_no_longer(desk):
    _, sell, buy = begin(desk, "SOON", "none")
    desk.receive(sell.accepted())
    desk.receive(buy.accepted({23506: "7000001"}))
    assert [(row["trade_state"], row["exchangeid"]) for row in desk.stp()] == [("Accepted", "7000001")] * 2
    _, sell, _ = begin(desk, "NEVER", "none")
    desk.receive(sell.accepted())
    desk.wait(1)
    assert [(row["trade_state"], row["exchangeid"]) for row in desk.stp()[2:]] == [("Accepted", "")]
