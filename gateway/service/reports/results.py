"""Results for each account, as CSV or xlsx. The rows of orders and trades are in `trade_results.py`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import Any, Literal, NamedTuple, TypeVar

from gateway.domain.calendar import NEW_YORK
from gateway.domain.cash.amounts import AMOUNT_NAMES
from gateway.domain.lifecycle import DEAD, DONE
from gateway.domain.views.resources import AccountView, AllocationView, ExchangeView, LegView
from gateway.errors import Fault, InvalidError
from gateway.service.blotters.records import BY_ID
from gateway.service.gateway import Gateway
from gateway.service.reports.trade_results import rows_of, total, trade_table
from gateway.sheets.writing import Value, to_csv, to_xlsx
from gateway.store.blotters import listings
from gateway.store.blotters.blotter import Paging, in_order
from gateway.store.blotters.listings import Filter, kind_of
from gateway.store.blotters.queries import Page, PageRequest
from gateway.store.booking.totals import DECODERS
from gateway.store.database import Tx

T = TypeVar("T")

MAX_ROWS = 250_000
Format = Literal["csv", "xlsx"]
_Cash = AccountView | LegView | None
_CASH_COLUMNS = tuple(f"{side}_{name}" for side in ("sell", "buy") for name in AMOUNT_NAMES)
MEDIA_TYPES = {"csv": "text/csv", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}
decode_exchange = DECODERS["exchange"].decode


class Download(NamedTuple):
    name: str
    media_type: str
    content: bytes

    def as_attachment(self) -> dict[str, Any]:
        """The arguments of an HTTP response."""
        headers = {"Content-Disposition": f'attachment; filename="{self.name}"'}
        return {"content": self.content, "media_type": self.media_type, "headers": headers}


class ExchangeResult(NamedTuple):
    reference: str
    account: str | None
    sell_cusip: str | None
    buy_cusip: str | None
    original_face: Decimal | None
    settlement_date: date | None
    exchange_id: str | None
    float_compensation: Decimal | None
    status: str
    list_name: str | None
    note: str | None
    sell_principal: Decimal | None = None
    sell_accrued_interest: Decimal | None = None
    sell_net_money: Decimal | None = None
    buy_principal: Decimal | None = None
    buy_accrued_interest: Decimal | None = None
    buy_net_money: Decimal | None = None
    derived: str | None = None  # the columns that the gateway worked out
    due: str = "yes"  # or `not yet`, or `void`
    requested_face: Decimal | None = None
    changed: str | None = None  # what the venue confirmed otherwise than was asked
    entered_by: str | None = None  # who has repaired it


def every(page_at: Callable[[PageRequest], Page[T]]) -> Iterator[T]:
    page_request = PageRequest(500)
    while True:
        page = page_at(page_request)
        yield from page.items
        if page.next_cursor is None:
            return
        page_request = page_request._replace(cursor=page.next_cursor)


def at_most(rows: Iterable[T]) -> list[T]:
    if len(found := list(islice(rows, MAX_ROWS + 1))) > MAX_ROWS:
        raise InvalidError([Fault("filter", f"gives more than {MAX_ROWS:,} rows: choose a day, list or account")])
    return found


def matching(tx: Tx, wanted: Filter, sort: Paging | None = None) -> Iterator[Any]:
    """The view of each exchange, order or trade that the filter finds."""
    if sort:
        return in_order(tx, wanted, sort)
    return map(DECODERS[kind_of(wanted)].decode, every(partial(listings.page, tx, wanted)))


def results_of(view: ExchangeView, account: str | None = None) -> list[ExchangeResult]:
    """One row for each account, and for each that was asked for or confirmed earlier and now has nothing."""
    request, legs = view.requested, [leg for leg in (view.sell, view.buy) if leg]
    asked = {share.account: share.original_face for share in request.allocations} if request else {}
    void = all(leg.stage in DEAD for leg in legs)
    whole = AllocationView("", view.sell.original_face or Decimal(0), view.exchange_id, view.float_compensation)
    base = ExchangeResult(
        reference=view.reference or view.id,
        account=None,
        sell_cusip=view.sell.cusip,
        buy_cusip=view.buy.cusip if view.buy else None,
        original_face=Decimal(0),
        settlement_date=view.settlement_date,
        exchange_id=None,
        float_compensation=None,
        status=view.status.value,
        list_name=view.list_name,
        note=view.waiting_for or (None if view.status == "completed" else view.reason),
        due="void" if void else "yes" if any(leg.stage in DONE for leg in legs) else "not yet",
        changed="; ".join(
            f"{d.field} {d.requested} to {d.confirmed}" for d in view.differences if "allocations." not in d.field
        )
        or None,
        entered_by=", ".join(sorted({repair.entered_by for repair in view.repairs})) or None,
    )
    sell, buy = (leg if leg and leg.stage in DONE else None for leg in (view.sell, view.buy))
    rows = [
        base._replace(
            account=part.account or None,
            original_face=part.original_face,
            requested_face=asked.get(part.account) if part.account else request.original_face if request else None,
            exchange_id=part.exchange_id,
            float_compensation=part.float_compensation if buy else None,
            **_cash_cells(part, sold, bought),
        )
        for part, sold, bought in zip(
            view.allocations or [whole], _cash_of(view, sell), _cash_of(view, buy), strict=True
        )
    ]
    # Money that no account has been given yet is due all the same.
    totals = _cash_cells(whole, sell, buy) | {"float_compensation": view.float_compensation if buy else None}
    known = {name: cell for name, cell in totals.items() if cell and name != "derived"}
    if left := {name: cell for name, cell in known.items() if all(getattr(row, name) is None for row in rows)}:
        zeros: dict[str, Any] = dict.fromkeys(known, Decimal(0))
        rows = [row._replace(**{name: zeros[name] for name in left}) for row in rows]
        zeros.update(left)
        rows.append(base._replace(note="Not yet allocated by the venue.", **zeros))
    standing = {row.account for row in rows}
    gone = dict.fromkeys(asked if view.allocations else ()) | {
        a.account: a.exchange_id for a in view.former_allocations
    }
    rows += [
        base._replace(
            account=name, exchange_id=old, requested_face=asked.get(name), due="void", note="Reallocated away."
        )
        for name, old in gone.items()
        if name not in standing
    ]
    return [row for row in rows if account in (None, row.account)]


def _cash_of(view: ExchangeView, leg: LegView | None) -> list[_Cash]:
    """The leg's cash for each row. The legs may list their accounts in different orders, or disagree."""
    if not view.allocations:
        return [leg]
    parts: dict[tuple[str, Decimal], list[AccountView]] = {}
    for part in reversed(leg.allocations if leg else []):
        parts.setdefault((part.account, part.original_face), []).append(part)
    return [found.pop() if (found := parts.get((a.account, a.original_face))) else None for a in view.allocations]


def _cash_cells(allocation: AllocationView, sold: _Cash, bought: _Cash) -> dict[str, Any]:
    known = [(side, cash, name) for side, cash in (("sell", sold), ("buy", bought)) if cash for name in AMOUNT_NAMES]
    derived = " ".join([*allocation.derived, *(f"{side}_{name}" for side, cash, name in known if name in cash.derived)])
    return {f"{side}_{name}": getattr(cash, name) for side, cash, name in known} | {"derived": derived or None}


def _sums(rows: Sequence[ExchangeResult]) -> list[Decimal | None]:
    """Face, float and the cash columns."""
    due = [row for row in rows if row.due == "yes"]
    return [
        sum((row.original_face or Decimal(0) for row in rows), Decimal(0)),
        total([row.float_compensation for row in due if row.float_compensation is not None]),
        *(total([getattr(row, name) for row in due]) for name in _CASH_COLUMNS),
    ]


def _grouped(rows: Sequence[ExchangeResult], *fields: str) -> list[tuple[tuple[str, ...], list[ExchangeResult]]]:
    groups: dict[tuple[str, ...], list[ExchangeResult]] = {}
    for row in rows:
        groups.setdefault(tuple(getattr(row, field) or "" for field in fields), []).append(row)
    return sorted(groups.items())


def _totals(rows: Sequence[ExchangeResult]) -> list[tuple[str, list[Decimal | None]]]:
    """With one for each status when they differ, so that cancelled face is not taken for exchanged face."""
    by_status = [(f"Total {status}", _sums(group)) for (status,), group in _grouped(rows, "status")]
    return [*(by_status if len(by_status) > 1 else []), ("Total", _sums([row for row in rows if row.due != "void"]))]


def _by_account(rows: Sequence[ExchangeResult]) -> list[Sequence[Value]]:
    return [
        ("account", "status", "exchanges", "original_face", "float_compensation", *_CASH_COLUMNS),
        *((*key, len(group), *_sums(group)) for key, group in _grouped(rows, "account", "status")),
        *((label, None, None, *sums) for label, sums in _totals(rows)),
    ]


def result_table(rows: Sequence[ExchangeResult]) -> list[Sequence[Value]]:
    totals = [
        (label, *[None] * 3, face, None, None, paid, *[None] * 3, *cash, *[None] * 5)
        for label, (face, paid, *cash) in _totals(rows)
    ]
    return [ExchangeResult._fields, *rows, *totals]


def rows_of_all(kind: str, views: Iterable[Any], account: str | None) -> Iterator[Any]:
    for view in views:
        yield from results_of(view, account) if kind == "exchange" else rows_of(view, account)


def table_of(kind: str, rows: Sequence[Any]) -> list[Sequence[Value]]:
    """The heading, these rows, and their totals."""
    return result_table(rows) if kind == "exchange" else trade_table(rows)


def download(
    gateway: Gateway, name: str, form: Format, sheets: Mapping[str, Sequence[Sequence[Value]]], totals: int = 0
) -> Download:
    """A CSV file has the first sheet alone."""
    content = to_csv(next(iter(sheets.values()))) if form == "csv" else to_xlsx(sheets, totals)
    return Download(f"{name}-{gateway.clock().astimezone(NEW_YORK):%Y%m%d-%H%M%S}.{form}", MEDIA_TYPES[form], content)


def results(gateway: Gateway, wanted: Filter, form: Format, sort: Paging | None = None) -> Download:
    kind = kind_of(wanted)
    with gateway.database.snapshot() as tx:
        rows = at_most(rows_of_all(kind, matching(tx, wanted, sort), wanted.account))
    name, sheets = f"{kind}-results", {"Results": table_of(kind, rows)}
    if kind == "exchange":
        name, sheets["By account"] = "results", _by_account(rows)
    return download(gateway, name, form, sheets, totals=len(sheets["Results"]) - len(rows) - 1)


def selected_results(gateway: Gateway, kind: str, ids: Sequence[str], account: str | None, form: Format) -> Download:
    """Of these exchanges, orders or trades, in the order given."""
    with gateway.database.snapshot() as tx:
        stored = BY_ID[kind](tx, ids)
    views = (DECODERS[kind].decode(stored[name].body) for name in dict.fromkeys(ids) if name in stored)
    rows = list(rows_of_all(kind, views, account))
    table = table_of(kind, rows)
    return download(gateway, f"selected-{kind}s", form, {"Results": table}, totals=len(table) - len(rows) - 1)
