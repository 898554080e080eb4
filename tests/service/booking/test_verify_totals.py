"""Faults are planted in the correlator. A replay repeats them, so only the independent totals can find them."""

from decimal import Decimal

import pytest
from msgspec.structs import replace

from gateway.domain import facts, fills, legs, trades
from gateway.domain.cash import accounts, calculation
from gateway.domain.correlation import correlator
from gateway.domain.lifecycle import ExecType
from gateway.domain.trade_groups import advance, feed
from gateway.errors import DifferenceError
from gateway.service.operations.verify import verify
from tests.service.booking.fills import more, trade
from tests.support.desk import Desk
from tests.support.fills import FIRST, SECOND, WHOLE, allocation
from tests.support.orders import ON, Placed
from tests.support.venue import begin, complete


@pytest.fixture
def desk(sqlite_url, tmp_path):
    """Unlike this directory's other desks, it is not verified once more at the end."""
    desk = Desk(tmp_path, sqlite_url, **ON)
    yield desk
    desk.close()


def two_fills(desk):
    trade(desk, FIRST, SECOND + " 6=0")


def busted(desk):
    trade(desk, WHOLE, "17=X 150=H 39=4 19=A")


def corrected(desk):
    leg = trade(desk, WHOLE)
    desk.receive(allocation(leg, "GROWTH 600000", "INCOME 400000"))
    more(desk, leg, "17=C 150=G 19=A 32=1000000 14=1000000 31=102 6=102 381=1020000 159=1000 118=1021000")


def decide(desk, path, **body):
    assert desk.http.post(path, json={"reason": "By phone"} | body).is_success
    desk.work()


def accept(desk):
    desk.wait()
    [found] = desk.items("/v1/breaks")
    decide(desk, f"/v1/breaks/{found['id']}/resolve", accept_figures=True)


def new_order_id(desk):
    leg = trade(desk, "17=A 39=1 32=400000 14=400000 31=100")
    more(desk, leg, "17=Z 150=4 39=4 14=400000", "17=B 37=NEW 32=600000 14=1000000 31=100")


def repeated(desk):
    trade(desk, WHOLE, WHOLE)


def accepted_cash(desk):
    trade(desk, FIRST, SECOND + " 6=0 118=100200")
    accept(desk)


def accepted_cum_qty(desk):
    """The 400,000 that never came were at 102.5."""
    desk.receive(Placed(desk, mode="none").fill(tags={32: 600_000, 31: 100, 6: 101}))
    accept(desk)


def voided(desk):
    trade(desk, WHOLE)
    decide(desk, "/v1/repairs", subject=desk.trade(1), action="void")


def entered_id(desk):
    exchange, sell, buy = begin(desk, mode="none")
    desk.receive(sell.accepted(), buy.accepted())
    decide(desk, "/v1/repairs", subject=exchange["id"], action="exchange_id", exchange_id="55")


def two_days(desk):
    placed = Placed(desk, mode="none")
    desk.receive(placed.fill(400_000), placed.report("3", "3", {14: 400_000}))
    desk.receive(placed.fill(tags={75: "20270113"}))
    if desk.breaks():
        accept(desk)


def own_net_money(desk):
    """The venue has rounded each account by itself, so they add up to a cent more than the block."""
    desk.receive(allocation(trade(desk, WHOLE), "GROWTH 600000 154=606600.01", "INCOME 400000 154=404400"))


def break_after_booking(desk):
    leg = trade(desk, FIRST, SECOND + " 6=0")
    more(desk, leg, "17=C 150=G 19=B 32=100000 14=1000000 31=99 6=0 381=99000 159=100 118=5")


def after(change):
    """A fault that changes what a function returns."""
    return lambda real: lambda *args, **options: change(real(*args, **options))


def last_fills_cash(real):
    return lambda self, price: self._of_fill(self.fills[-1], self.security)


def last_price(real):
    def cash_of(leg):
        found = real(leg)
        return found._replace(details=replace(found.details, price=leg.current.details.price))

    return cash_of


def without(unwanted):
    return lambda real: lambda reports: real([report for report in reports if not unwanted(report)])


def doubled(found):
    return found | {f"{key}/again": each for key, each in found.items()}


def no_float(found):
    return found._replace(total=found.total._replace(float_compensation=None))


def a_cent_more(shares):
    return [shares[0] + Decimal("0.01"), *shares[1:]]


def row_of_half_the_cash(target):
    return target and target._replace(block=replace(target.block, net_money=target.block.net_money / 2))


def cum_qty_for_face(real):
    return lambda self, report, face: real(self, report, report.cum_qty)


def own_key(real):
    return lambda report: [f"#{report.journal_id}"]


def stand_in_at_the_average(real):
    def accepting(found, report):
        real(found, report)
        *_, fill = found.surviving
        fill.report = replace(fill.report, details=replace(fill.report.details, price=report.details.avg_px))

    return accepting


def another_id(real):
    return lambda exchange, repair: real(exchange, replace(repair, value="56"))


def a_cent_moved(*derived):
    def move(shares):
        first, *others = shares.accounts
        first = first._replace(net_money=first.net_money - Decimal("0.01"), derived=first.derived + derived)
        return shares._replace(accounts=(first, *others))

    return after(move)


def unsent(action):
    return after(lambda decided: (None if decided[0] == action else decided[0], decided[1]))


# What trades, the function to spoil and how, and what `verify` must say.
FAULTS = {
    "the last fill's cash only": (
        two_fills, calculation._Calculation, "_of_fills", last_fills_cash,
        "has principal 100,000, but the journal gives 1,009,000",
    ),
    "the last fill's price": (
        two_fills, correlator, "cash_of", last_price, "has price 100, but the journal gives 100.9",
    ),
    "a bust ignored": (
        busted, legs, "in_venue_order", without(lambda report: report.exec_type is ExecType.BUST),
        "fill A of trade T.*, for 1,000,000, is not a surviving execution",
    ),
    "a correction ignored": (
        corrected, legs, "in_venue_order", without(lambda report: report.exec_type is ExecType.CORRECTION),
        "fill A of trade T.*, for 1,000,000, is not a surviving execution",
    ),
    "a trade doubled": (two_fills, advance, "trades_in", after(doubled), "of trade T.*, .* is counted twice"),
    "a trade lost": (two_fills, advance, "trades_in", after(lambda _: {}), "execution A .* is in no stored trade"),
    "the float dropped": (
        complete, correlator, "cash_of", after(no_float), "has float_compensation none, but the journal gives 312.5",
    ),
    "a share too large": (
        corrected, accounts, "share_out", after(a_cent_more), "sum of the accounts .* has principal 1,020,000.01",
    ),
    "shares that add up but are not by face": (
        corrected, accounts, "share_out", after(lambda shares: shares[::-1]),
        "account GROWTH .* has principal 408,000, but the journal gives 612,000",
    ),
    "a row's cash halved": (
        two_fills, trades, "target_booking", after(row_of_half_the_cash), "STP rows of trade T.* has net_money 505,000",
    ),
    "a screen trade not booked": (two_fills, feed._Feed, "decide", unsent("book"), "no booking event"),
    "an exchange not booked": (complete, feed._Feed, "decide", unsent("book"), "no booking event"),
    "no rebook": (corrected, feed._Feed, "decide", unsent("rebook"), "the booking of T.* has price 101"),
    "no reverse": (busted, feed._Feed, "decide", unsent("reverse"), "booking of T.* stands for no done"),
    "CumQty booked again under a new OrderID": (
        new_order_id, fills.Executions, "add", cum_qty_for_face, "fill B of trade T.*, for 1,000,000, is not a",
    ),
    "CumQty not heeded": (
        new_order_id, fills.Executions, "disputed_by", after(lambda _: None),
        "OrderID NEW has executions of 600,000, but CumQty.14. is 1,000,000",
    ),
    "a duplicate in a trade group of its own": (
        repeated, facts.ExecutionReport, "correlation_keys", own_key, "is booked twice",
    ),
    "the wrong price after a break was resolved": (
        accepted_cash, correlator, "cash_of", last_price, "has price 100, but the journal gives 100.9",
    ),
    "accepted executions at the wrong price": (
        accepted_cum_qty, fills, "_accept", stand_in_at_the_average, "has price 101, but the journal gives 102.5",
    ),
    "a void ignored": (voided, correlator, "busts_for", after(lambda _: []), "fill A of trade T.*, .* is not a"),
    "another Exchange ID than was entered": (
        entered_id, correlator, "supply_exchange_id", another_id, "has Exchange ID 56",
    ),
    "two days in one trade": (
        two_days, correlator, "by_trade_date", lambda _: lambda leg: [leg], "executions of several trade dates",
    ),
    "an order still booked beside its two days' trades": (
        two_days, feed._Feed, "decide", unsent("reverse"), "trade T.* is booked twice",
    ),
    "an account's net money moved": (
        own_net_money, accounts, "shares_of", a_cent_moved(),
        "account GROWTH .* has net_money 606,600, but the journal gives 606,600.01",
    ),
    "an account's net money moved, and called derived": (
        own_net_money, accounts, "shares_of", a_cent_moved("net_money"),
        "account GROWTH .* has net_money 606,600, but the journal gives 606,600.01",
    ),
    "a wrong booking that a break holds in place": (
        break_after_booking, correlator, "cash_of", last_price,
        "the booking of T.* has price 100, but the journal gives 100.9",
    ),
}  # fmt: skip


@pytest.mark.parametrize(("play", "owner", "name", "spoil", "said"), FAULTS.values(), ids=FAULTS)
def test_a_fault_in_the_correlator_passes_the_replay_and_fails_the_totals(
    desk, monkeypatch, play, owner, name, spoil, said
):
    monkeypatch.setattr(owner, name, spoil(getattr(owner, name)))
    play(desk)
    desk.wait()
    parts = verify(desk.gateway)
    assert [next(parts).part for _ in range(4)] == ["journal", "replay", "state", "stp"]
    with pytest.raises(DifferenceError, match=said):
        next(parts)


@pytest.mark.parametrize(("play", "count"), [(two_fills, 1), (busted, 1), (corrected, 1), (complete, 2)])
def test_without_a_fault_every_trade_is_compared_and_agrees(any_desk, play, count):
    play(any_desk)
    assert dict(any_desk.verify())["totals"] == f"{count} trades agree with the journal's raw reports"


@pytest.mark.parametrize(
    ("play", "count", "held"),
    [
        *((play, 1, "") for play in (repeated, accepted_cash, accepted_cum_qty, voided, own_net_money)),
        (entered_id, 2, ""),
        (two_days, 2, ""),
        (new_order_id, 1, "; 1 held back, with nothing booked"),
        (break_after_booking, 0, "; 1 held at a booking that agrees with earlier reports"),
    ],
)
def test_a_trade_with_a_break_or_a_decision_is_compared_too(desk, play, count, held):
    play(desk)
    desk.wait()
    assert dict(desk.verify())["totals"] == f"{count} trades agree with the journal's raw reports{held}"


def test_fixed_width_rows_are_totalled_too(make_desk):
    desk = make_desk(stp={"format": "fixed"})
    corrected(desk)
    complete(desk)
    assert dict(desk.verify())["totals"] == "3 trades agree with the journal's raw reports"
