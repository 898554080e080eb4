"""Rows that the STP tests share."""

from datetime import date, time
from decimal import Decimal

from gateway.stp.reader import read_rows
from gateway.stp.rows import RowFormat

TRADE = {
    "trade_type": "USTSWAP",
    "product_group": "MBS",
    "trade_date": date(2027, 1, 15),
    "trade_number": 505,
    "dealer": "FMEX",
    "trade_state": "Accepted",
    "cusip": "3132A5AB1",
    "security": "FR ZS4501",
    "settlement_date": date(2027, 2, 1),
    "account": "Growth",
    "trade_time": time(9, 5, 2),
    "buy_sell": "BUY",
    "quantity": Decimal("1000000"),
    "price": Decimal("100.5625"),
    "breakdown_number": 1,
    "currency": "USD",
    "source": "TW",
    "exchangeid": "0012345678",
    "floatcomp": Decimal("-1234.50"),
}


def text_of(style="comma", release=46, **changes):
    return RowFormat(style, release).render(TRADE | changes).decode()


def read(folder, content, name="trades.txt", **options):
    """The rows and the errors of a file with this content."""
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    errors = []
    return list(read_rows(path, on_error=errors.append, **options)), errors
