"""The venue's own STP file, from its own book. It gives each trade as it stands now, not the steps that led there."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from itertools import count
from typing import Any

from gateway.stp.rows import Cell, RowFormat, file_name
from simulator import securities
from simulator.book import Item, today
from simulator.dialect import Dialect, load_profile, read_dialect
from simulator.securities import Cash
from simulator.trade import Trade, trades_of

FIRST_TRADE_NUMBER = 501  # so that nobody takes its numbers for the client's

Cells = dict[str, Cell]


def stp_files(items: Iterable[Item], profile: Mapping[str, Any]) -> dict[str, str]:
    """A Release 46 comma file for each trade date, by name."""
    row_format = RowFormat("comma", 46)
    numbers: dict[date, Iterator[int]] = defaultdict(lambda: count(FIRST_TRADE_NUMBER))  # five digits, for each day
    dialect, products = read_dialect(profile), load_profile()["stp_products"] | profile["stp_products"]
    files: dict[date, list[bytes]] = {today(): []}
    for item in items:
        for trade in (trade for leg in item.legs for trade in trades_of(item, leg)):
            if trade.stands and trade.day:
                rows = _rows(trade, next(numbers[trade.day]), profile, _product(item, profile, dialect, products))
                files.setdefault(trade.day, []).extend(map(row_format.render, rows))
    return {file_name(day, "comma"): b"".join(rows).decode() for day, rows in files.items()}


def _product(item: Item, profile: Mapping[str, Any], dialect: Dialect, products: Mapping[str, Any]) -> Cells:
    if item.screen == "exchange":
        return {column: profile[f"stp_{column}"] for column in ("product_group", "security_type", "dealer")}
    security_type, product = dialect.product_codes(item.product)
    codes = products.get(f"{security_type}/{product}") or products.get(security_type) or products[f"/{product}"]
    return {"product_group": codes["group"], "security_type": codes.get("type"), "dealer": item.behaviours.dealer}


def _cash(cash: Cash) -> Cells:
    columns = ("principal_amount", "accrued_interest_amount", "total_payment")
    return dict(zip(columns, (cash.principal, cash.accrued_interest, cash.net_money), strict=True))


def _rows(trade: Trade, number: int, profile: Mapping[str, Any], product: Cells) -> Iterator[Cells]:
    item, leg, day = trade
    exchange, unit = item.screen == "exchange", profile["stp_quantity_unit"]
    pool, paid = item.security(leg), exchange and leg.side == "buy"
    common = product | {
        "trade_type": profile["stp_exchange_trade_type" if exchange else "stp_outright_trade_type"],
        "trade_date": day,
        "trade_number": number,
        "trade_state": "Accepted",
        "cusip": leg.cusip,
        "settlement_date": leg.settlement_date,
        "buy_sell": leg.side.upper(),
        "price": trade.price,
        "coupon": securities.coupon(pool),
        "maturity_date": securities.maturity(pool),
        "exec_id": trade.fills[-1].exec_id,
        "source": "TW",
    }
    block = common | {"quantity": trade.face / unit, "breakdown_number": 0, "exchangeid": item.exchange_id}
    block["floatcomp"] = item.float_compensation if paid else None
    block |= _cash(trade.cash())
    yield block
    if trade.allocations:
        yield block | {"trade_state": "Cancel-brk"}
    for breakdown, (share, cash) in enumerate(zip(trade.allocations, trade.account_cash(), strict=True), 1):
        yield common | {
            **_cash(cash),
            "account": share.account,
            "quantity": share.face / unit,
            "breakdown_number": breakdown,
            "exchangeid": share.exchange_id,
            "floatcomp": share.float_compensation if paid else None,
        }
