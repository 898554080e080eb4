"""Faults are planted in the correlator. A replay repeats them, so only the independent totals can find them."""

from decimal import Decimal

import pytest
from msgspec.structs import replace

from gateway.domain import legs, trades
from gateway.domain.cash import accounts, calculation
from gateway.domain.correlation import correlator
from gateway.domain.lifecycle import ExecType
from gateway.domain.trade_groups import advance
from gateway.errors import DifferenceError
from gateway.service.operations.verify import verify
from tests.service.booking.fills import FIRST, SECOND, WHOLE, allocation, more, trade
from tests.support.desk import Desk
from tests.support.venue import complete


@pytest.fixture
def desk(sqlite_url, tmp_path):
    """Unlike this directory's other desks, it is not verified once more at the end."""
    desk = Desk(tmp_path, sqlite_url)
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


def after(change):
    """A fault that changes what a function returns."""
    return lambda real: lambda *args, **options: change(real(*args, **options))


def last_fills_cash(real):
    return lambda self, price: self._of_fill(self.fills[-1], None)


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
        "has face 1,000,000, but the journal gives 0",
    ),
    "a correction ignored": (
        corrected, legs, "in_venue_order", without(lambda report: report.exec_type is ExecType.CORRECTION),
        "has price 101, but the journal gives 102",
    ),
    "a trade doubled": (two_fills, advance, "trades_in", after(doubled), "is stored twice"),
    "a trade lost": (two_fills, advance, "trades_in", after(lambda _: {}), "no stored trade stands for it"),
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
        two_fills, trades, "target_booking", after(row_of_half_the_cash), "STP rows of trade T1 has net_money 505,000",
    ),
    "a screen trade not booked": (two_fills, advance._Advance, "_decide", unsent("book"), "no booking event"),
    "an exchange not booked": (complete, advance._Advance, "_decide", unsent("book"), "no booking event"),
    "no rebook": (corrected, advance._Advance, "_decide", unsent("rebook"), "the booking of T1 has price 101"),
    "no reverse": (busted, advance._Advance, "_decide", unsent("reverse"), "T1 stands booked"),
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


def test_a_trade_under_a_break_is_counted_as_not_compared(desk):
    trade(desk, WHOLE + " 118=1012000")
    assert dict(desk.verify())["totals"].endswith("; 1 not compared: 1 for a break that is pending, open or resolved")


def test_fixed_width_rows_are_totalled_too(make_desk):
    desk = make_desk(stp={"format": "fixed"})
    corrected(desk)
    complete(desk)
    assert dict(desk.verify())["totals"] == "3 trades agree with the journal's raw reports"
