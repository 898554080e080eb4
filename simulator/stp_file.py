"""The venue's own STP file, from its own book. It gives each trade as it stands now, not the steps that led there."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from itertools import count
from typing import Any

from gateway.stp.writing.rows import Cell, RowFormat, file_name
from simulator import securities
from simulator.book import Item, Leg, today
from simulator.dialect import Dialect, load_profile, read_dialect
from simulator.securities import Cash

FIRST_TRADE_NUMBER = 501  # so that nobody takes its numbers for the client's

Cells = dict[str, Cell]


def stp_files(items: Iterable[Item], profile: Mapping[str, Any]) -> dict[str, str]:
    """A Release 46 comma file for each trade date, by name."""
    row_format = RowFormat("comma", 46)
    numbers: dict[date, Iterator[int]] = defaultdict(lambda: count(FIRST_TRADE_NUMBER))  # five digits, for each day
    dialect, products = read_dialect(profile), load_profile()["stp_products"] | profile["stp_products"]
    files: dict[date, list[bytes]] = {today(): []}
    for item in items:
        for leg in item.legs:
            if leg.fills and item.trade_date and leg.state not in ("partially_filled", "on_terms", "busted"):
                rows = _rows(
                    item, leg, next(numbers[item.trade_date]), profile, _product(item, profile, dialect, products)
                )
                files.setdefault(item.trade_date, []).extend(map(row_format.render, rows))
    return {file_name(day, "comma"): b"".join(rows).decode() for day, rows in files.items()}


def _product(item: Item, profile: Mapping[str, Any], dialect: Dialect, products: Mapping[str, Any]) -> Cells:
    if item.screen == "exchange":
        return {column: profile[f"stp_{column}"] for column in ("product_group", "security_type", "dealer")}
    security_type, product = dialect.product_codes(item.product)
    codes = products.get(f"{security_type}/{product}") or products.get(security_type) or products[f"/{product}"]
    return {"product_group": codes["group"], "security_type": codes.get("type"), "dealer": item.behaviours.dealer}


def _cash(cash: Cash) -> Cells:
    columns = ("principal_amount", "accrued_interest_amount", "total_payment")
    return dict(zip(columns, (*cash, cash.net_money), strict=True))


def _rows(item: Item, leg: Leg, number: int, profile: Mapping[str, Any], product: Cells) -> Iterator[Cells]:
    exchange, unit = item.screen == "exchange", profile["stp_quantity_unit"]
    pool, paid = item.security(leg), exchange and leg.side == "buy"
    trade = product | {
        "trade_type": profile["stp_exchange_trade_type" if exchange else "stp_outright_trade_type"],
        "trade_date": item.trade_date,
        "trade_number": number,
        "trade_state": "Accepted",
        "cusip": leg.cusip,
        "settlement_date": leg.settlement_date,
        "buy_sell": leg.side.upper(),
        "price": leg.average_price,
        "coupon": securities.coupon(pool),
        "maturity_date": securities.maturity(pool),
        "exec_id": leg.fills[-1].exec_id,
        "source": "TW",
    }
    block = trade | {"quantity": leg.filled / unit, "breakdown_number": 0, "exchangeid": item.exchange_id}
    block["floatcomp"] = item.float_compensation if paid else None
    block |= _cash(item.cash(leg))
    yield block
    if item.allocations:
        yield block | {"trade_state": "Cancel-brk"}
    for breakdown, (share, cash) in enumerate(zip(item.allocations, item.account_cash(leg), strict=True), 1):
        yield trade | {
            **_cash(cash),
            "account": share.account,
            "quantity": share.face / unit,
            "breakdown_number": breakdown,
            "exchangeid": share.exchange_id,
            "floatcomp": share.float_compensation if paid else None,
        }
