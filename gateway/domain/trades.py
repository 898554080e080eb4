"""Every leg that has traded, with the part that it plays."""

from collections.abc import Iterator
from typing import NamedTuple

from gateway.domain.booking import Truth, truth_of
from gateway.domain.correlator import Picture
from gateway.domain.exchange import Exchange
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import DONE
from gateway.domain.views import TradeKind, TradeView, view_allocations


class Trade(NamedTuple):
    leg: Leg
    kind: TradeKind
    exchange: str | None = None
    twin: Leg | None = None
    reference: str | None = None
    sole_account: str | None = None  # a single pre-allocated account also appears on the block
    order: str | None = None
    may_gain_id: bool = False  # it is not allocating, and its Exchange ID may come on the other leg's report

    def truth(self) -> Truth | None:
        if self.kind == "untied":
            return None
        in_exchange = self.kind == "exchange"
        return truth_of(
            self.leg, in_exchange=in_exchange, twin=self.twin, reference=self.reference, account=self.sole_account
        )

    def view(self, number: int) -> TradeView:
        leg, report = self.leg, self.leg.current
        assert report
        return TradeView(
            f"T{number}",
            self.kind,
            self.exchange,
            self.reference,
            leg.stage,
            leg.side,
            leg.cusip,
            leg.face,
            report.details.price,
            report.trade_date,
            leg.settlement_date,
            leg.order_id,
            leg.tie,
            report.exec_id,
            leg.exchange_id,
            leg.float_compensation,
            view_allocations(leg, self.twin),
            self.order,
        )


def trades_in(picture: Picture) -> dict[str, Trade]:
    """By a key that stays the same as a leg's reports come in."""
    found: dict[str, Trade] = {}
    for trade in _legs_in(picture):
        if trade.leg.traded:
            key = trade.leg.key
            found[f"{key}/{trade.exchange or trade.order}" if key in found else key] = trade
    return found


def _legs_in(picture: Picture) -> Iterator[Trade]:
    for exchange in picture.exchanges:
        request = exchange.request
        reference = request.reference if request else None
        account = request.allocations[0].account if request and len(request.allocations) == 1 else None
        unnamed = bool(request and request.allocation_mode == "none") and _half_accepted_without_id(exchange)
        for leg in exchange.legs:
            kind: TradeKind = "outright" if leg.outright else "exchange"
            twin = None if leg.outright else exchange.twin(leg)
            yield Trade(leg, kind, exchange.id, twin, reference, account, may_gain_id=unnamed and not leg.outright)
    for order in picture.orders:
        split = order.request.allocations
        account = split[0].account if len(split) == 1 else None
        yield Trade(order.leg, "ordinary", reference=order.request.reference, sole_account=account, order=order.id)
        yield from (Trade(leg, "ordinary") for leg in order.surplus)
    for _, leg in picture.surplus:
        yield Trade(leg, "untied" if leg.flagged else "ordinary")
    yield from (Trade(leg, "ordinary") for leg in picture.ordinary)
    yield from (Trade(leg, "untied") for leg in picture.untied)


def _half_accepted_without_id(exchange: Exchange) -> bool:
    legs = exchange.legs
    return sum(leg.stage in DONE for leg in legs) == 1 and not any(leg.exchange_id for leg in legs)
