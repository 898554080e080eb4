"""A trade is a leg that has traded, with the part that it plays in an exchange or an order."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from gateway.domain.booking import Header, StaticFields, TargetBooking, target_booking
from gateway.domain.correlation.correlator import Correlation
from gateway.domain.correlation.placeholders import PlaceholderIds, since
from gateway.domain.exchange import Exchange
from gateway.domain.facts import EXEC_ID, ORDER_ID, ExecutionReport, ReportedTerms, parent_id_of
from gateway.domain.ids import TRADE_PREFIX, derived_id, is_placeholder
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import DONE, Stage
from gateway.domain.views.legs import cash_fields, view_allocations, view_fills
from gateway.domain.views.resources import BreakState, TradeKind, TradeView

# The STP file's Product Group and Security Type, by SecurityType(167), "167/460", "/460" or "167:CUSIP prefix".
Products = Mapping[str, tuple[str, str]]


class Trade(NamedTuple):
    leg: Leg
    kind: TradeKind
    exchange: str | None = None
    other_leg: Leg | None = None
    reference: str | None = None
    sole_account: str | None = None  # a single pre-allocated account also appears on the block
    order: str | None = None
    may_gain_id: bool = False  # it is not allocating, and its Exchange ID may come on the other leg's report
    parent_id: str | None = None  # the exchange or order whose breaks are its own, even if it is only a possible double
    on_its_own: bool = False  # the OMS books it by its own events, and not through an exchange or order

    @property
    def announced(self) -> bool:
        """Whether the trade has events of its own. An exchange's or order's trades are otherwise in its events."""
        return self.kind != "exchange" and (self.on_its_own or not self.order)

    def product(self, products: Products, booked: Header | None) -> tuple[str, str] | None:
        """Return the STP Product Group and Security Type. A booked trade keeps its own if the profile changes."""
        codes = _codes(self.leg.cash.details)
        same = booked and not booked.ticket.in_exchange and _codes(booked.ticket.details) == codes
        if booked and same and booked.static.rate_unit and booked.static.product_group:
            return booked.static.product_group, booked.static.security_type
        by_issuer = products.get(f"{codes[0]}:{(self.leg.cusip or '')[:3]}")
        return by_issuer or products.get("/".join(codes)) or products.get(codes[0])

    def target(self, static: StaticFields, products: Products, booked: Header | None) -> TargetBooking | None:
        """Return what the STP file should say. `static` has today's settings, and `booked` heads the rows it has."""
        if self.kind == "untied" or not self.leg.bookable:
            return None
        in_exchange = self.kind == "exchange"
        if not in_exchange:
            group, security_type = self.product(products, booked) or ("", "")
            dealer = self.leg.cash.details.dealer or ""
        else:
            source = booked.static if booked and booked.ticket.in_exchange else static
            group, security_type, dealer = source.product_group, source.security_type, source.dealer
        if booked or not in_exchange:
            base, unit = booked.static if booked else static, static.rate_unit
            derived = base.derived_amounts if base.rate_unit else static.derived_amounts
            static = replace(base, product_group=group, security_type=security_type, dealer=dealer)
            static = replace(static, rate_unit=unit, derived_amounts=derived)
        return target_booking(
            self.leg,
            static,
            in_exchange=in_exchange,
            other_leg=self.other_leg,
            reference=self.reference,
            account=self.sole_account,
        )

    def view(self, name: str, standing: BreakState, dealer: str) -> TradeView:
        leg, report = self.leg, self.leg.current
        assert report
        return TradeView(
            id=name,
            kind=self.kind,
            exchange=self.exchange,
            reference=self.reference,
            status=Stage.ENDED_SHORT if leg.bookable and leg.stage not in DONE else leg.stage,
            side=leg.side,
            cusip=leg.cusip,
            original_face=leg.face,
            price=leg.cash.details.price,
            trade_date=report.trade_date,
            settlement_date=leg.settlement_date,
            order_id=leg.order_id,
            secondary_order_id=leg.secondary_order_id,
            exec_id=report.exec_id,
            exchange_id=leg.exchange_id,
            float_compensation=leg.cash.total.float_compensation,
            allocations=view_allocations(leg, self.other_leg),
            order=self.order,
            fills=view_fills(leg),
            open_breaks=[found.id for found in standing.open_breaks],
            **cash_fields(leg, dealer if self.kind == "exchange" else None),
        )


def _codes(details: ReportedTerms) -> tuple[str, str]:
    return details.security_type or "", details.product or ""


def trades_in(correlation: Correlation) -> dict[str, Trade]:
    """Return every trade, by a key that stays the same as its reports come in."""
    found: dict[str, Trade] = {}
    for trade in _legs_in(correlation):
        if trade.leg.traded:
            key = trade.leg.key
            found[f"{key}/{trade.exchange or trade.order}" if key in found else key] = trade
    return found


def derive_ids(trades: Mapping[str, Trade], placeholder_ids: PlaceholderIds, taken: Iterable[str]) -> dict[str, str]:
    """Return an id for each new trade that has an identifier of its own, by the trade's key.

    It comes from the side, the trade date, and the first of these that is free: the order in our ClOrdID(11), the
    OrderID(37), and the ExecID(17). The first two are on every report, so missing the earliest reports changes nothing.
    Each is a correlation key of this trade group alone, so no other group can derive the same id.
    """
    ids, used = dict[str, str](), set(taken)
    firsts = {key: _first_report(trade.leg) for key, trade in trades.items()}
    for key, report in sorted(firsts.items(), key=lambda item: item[1].journal_id):
        names = [parent_id] if (parent_id := parent_id_of(report.ref)) else []
        for kind, value in ((ORDER_ID, report.order_id), (EXEC_ID, report.exec_ref_id or report.exec_id)):
            placeholder_from = since(placeholder_ids, kind, value, report)
            if not is_placeholder(value) and not (placeholder_from and placeholder_from <= report.journal_id):
                names.append(f"{kind}={value}")
        candidates = (derived_id(TRADE_PREFIX, f"{report.trade_date}/{trades[key].leg.side}/{name}") for name in names)
        if free := next((each for each in candidates if each not in used), None):
            ids[key] = free
            used.add(free)
    return ids


def _first_report(leg: Leg) -> ExecutionReport:
    return min(leg.reports, key=lambda r: (r.trade_date != leg.trade_date, not r.trades, not r.side, r.journal_id))


def _legs_in(correlation: Correlation) -> Iterator[Trade]:
    for exchange in correlation.exchanges:
        request = exchange.request or exchange.order
        reference = (request.reference or None) if request else None
        account = request.allocations[0].account if request and len(request.allocations) == 1 else None
        unnamed = bool(request and request.allocation_mode == "none") and _half_accepted_without_id(exchange)
        for leg in exchange.legs:
            kind: TradeKind = "outright" if leg.outright else "exchange"
            other_leg = None if leg.outright else exchange.other_leg(leg)
            yield Trade(
                leg,
                kind,
                exchange.id,
                other_leg,
                reference,
                account,
                parent_id=exchange.id,
                may_gain_id=unnamed and not leg.outright,
                on_its_own=leg.outright and not exchange.is_complete(),
            )
    for order in correlation.orders:
        accounts = order.request.allocations
        account = accounts[0].account if len(accounts) == 1 else None
        reference = order.request.reference or None
        # An order's booking has one trade date, so with several the OMS books each trade by itself.
        whole = Trade(order.leg, "ordinary", None, None, reference, account, order.id, parent_id=order.id)
        for trade in () if order.moved else order.trades:
            yield whole._replace(leg=trade, on_its_own=len(order.trades) > 1)
    duplicates = [(order.id, leg) for order in correlation.orders for leg in order.duplicates]
    for parent_id, leg in (*duplicates, *((exchange.id, leg) for exchange, leg in correlation.duplicates)):
        yield Trade(
            leg, "untied" if leg.is_exchange else "ordinary", parent_id=parent_id, on_its_own=not leg.is_exchange
        )
    yield from (Trade(leg, "ordinary", on_its_own=True) for leg in correlation.ordinary)
    moved = {order.leg: order.id for order in correlation.orders if order.moved}
    yield from (Trade(leg, "untied", order=moved.get(leg), parent_id=moved.get(leg)) for leg in correlation.untied)


def _half_accepted_without_id(exchange: Exchange) -> bool:
    legs = exchange.legs
    return sum(leg.stage in DONE for leg in legs) == 1 and not any(leg.exchange_id for leg in legs)
