"""What one exchange, order or trade adds to a blotter's totals. As in the results, only money that is due counts."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from gateway.domain.ids import SELL
from gateway.domain.lifecycle import DEAD, DONE
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import AccountView, ExchangeView, LegView, TradeView

Row = ExchangeView | OrderView | TradeView
WHOLE = ""  # in place of an account
_ZERO = Decimal(0)


class Totals(NamedTuple):
    rows: int = 0
    without_cash: int = 0  # rows whose net money is due, but is unknown or not in dollars
    face: Decimal = _ZERO
    void_face: Decimal = _ZERO  # of what ended without trading or was busted, which `face` leaves out
    float_compensation: Decimal = _ZERO
    sold: Decimal = _ZERO
    bought: Decimal = _ZERO

    @property
    def net(self) -> Decimal | None:
        return None if self.without_cash else self.sold - self.bought + self.float_compensation


def added(parts: Iterable[Totals]) -> Totals:
    return Totals._make(map(sum, zip(Totals(), *parts, strict=True)))


def state_of(view: Row) -> str:
    """An open exchange is counted by whose move it is, and everything else by its status."""
    return (view.next_move if isinstance(view, ExchangeView) else None) or view.status.value


def view_totals(view: Row, accounts: frozenset[str] | None = None) -> Totals:
    """With `accounts`, their part of it."""
    found = by_account(view)
    if accounts is None:
        return found[WHOLE]
    part = added(found[name] for name in accounts & found.keys())
    return part._replace(rows=1, without_cash=min(part.without_cash, 1))


def by_account(view: Row) -> dict[str, Totals]:
    """The whole is under WHOLE. An account that was reallocated away is still listed, with nothing."""
    legs: list[tuple[bool, LegView | OrderView | TradeView]]
    if isinstance(view, ExchangeView):
        both = [(leg is view.sell, leg) for leg in (view.sell, view.buy) if leg]
        void, face = all(leg.stage in DEAD for _, leg in both), view.sell.original_face
        legs = [(sells, leg) for sells, leg in both if leg.stage in DONE]
        faces = dict.fromkeys((a.account for a in view.former_allocations), _ZERO)
        faces |= _summed((a.account, a.original_face) for a in view.allocations)
        pays = bool(legs) and not legs[-1][0]
    else:
        stage = view.stage if isinstance(view, OrderView) else view.status
        void, face = stage in DEAD, view.original_face
        due = stage in DONE and getattr(view, "kind", None) != "untied"
        legs, pays = [(view.side == SELL, view)] if due else [], due
        asked = view.requested_allocations if isinstance(view, OrderView) else ()
        faces = _summed((a.account, a.original_face) for a in view.allocations or asked)
    faces[WHOLE] = face or _ZERO
    paid: dict[str, Decimal] = {}
    if pays and not isinstance(view, OrderView):
        paid = _with_whole(((a.account, a.float_compensation) for a in view.allocations), view.float_compensation)
    cash = {sells: _net_money(leg, leg.allocations) for sells, leg in legs}
    sold, bought = cash.get(True, {}), cash.get(False, {})
    return {
        name: Totals(
            1,
            bool(part) and ((True in cash and name not in sold) or (False in cash and name not in bought)),
            _ZERO if void else part,
            part if void else _ZERO,
            paid.get(name, _ZERO),
            sold.get(name, _ZERO),
            bought.get(name, _ZERO),
        )
        for name, part in faces.items()
    }


def _summed(amounts: Iterable[tuple[str, Decimal | None]]) -> dict[str, Decimal]:
    found: dict[str, Decimal] = {}
    for name, amount in amounts:
        if amount is not None:
            found[name] = found[name] + amount if name in found else amount
    return found


def _with_whole(amounts: Iterable[tuple[str, Decimal | None]], whole: Decimal | None) -> dict[str, Decimal]:
    """The accounts' amounts are what settles, and the venue may round them apart from the whole."""
    if found := _summed(amounts):
        return found | {WHOLE: sum(found.values(), _ZERO)}
    return {} if whole is None else {WHOLE: whole}


def _net_money(leg: LegView | OrderView | TradeView, parts: Sequence[AccountView]) -> dict[str, Decimal]:
    if leg.currency not in (None, "USD"):
        return {}
    return _with_whole(((part.account, part.net_money) for part in parts), leg.net_money)
