"""Puts a trade's values into the columns of the STP file."""

from collections.abc import Sequence
from datetime import datetime, time
from decimal import Decimal
from functools import lru_cache

from gateway.domain.booking import FoundRow, Header, MisfitError, StpRow
from gateway.domain.calendar import NEW_YORK
from gateway.stp.rows import Cell, DoesNotFit, RowFormat, Style, Template

# Every column that the writer fills, and where its value comes from. The manual's table is made from this one.
SOURCES = {
    "trade_type": "Profile: `stp_exchange_trade_type` or `stp_outright_trade_type`",
    "product_group": "Profile: `stp_product_group` for an exchange, and otherwise `stp_products`",
    "trade_date": "TradeDate(75)",
    "trade_number": "Ours: counted from 1 for each trade date, one for each leg",
    "dealer": "Profile: `stp_dealer` for an exchange, and otherwise the executing firm's PartyID(448)",
    "trade_state": "Ours: `Accepted`, `Cancel`, `Cancel-mod` or `Cancel-brk`",
    "cusip": "SecurityID(48)",
    "security": "SecurityDesc(107)",
    "settlement_date": "SettlDate(64)",
    "account": "AllocAccount(79); on a block, a single pre-allocated account",
    "trade_time": "TransactTime(60) of the fill, correction or allocation report, in New York",
    "buy_sell": "Side(54)",
    "quantity": "The surviving fills' LastQty(32), or AllocQty(80), divided by the profile's `stp_quantity_unit`",
    "price": "LastParPx(669) or LastPx(31), or the average of several fills",
    "discount_rate": "LastPx(31) if PriceType(423) is 4, in percent",
    "yield": "Yield(236), in percent",
    "principal_amount": "GrossTradeAmt(381) of the surviving fills, or the account's share",
    "total_payment": "NetMoney(118) of the surviving fills; on a breakdown, AllocNetMoney(154) or a share",
    "accrued_interest_amount": "AccruedInterestAmt(159); on a breakdown, AllocAccruedInterestAmt(742) or a share",
    "breakdown_number": "Ours: 0 on a block, then counted from 1 and never reused",
    "customer_name": "Setting: `stp.customer_name`",
    "branch_name": "Setting: `stp.branch_name`",
    "coupon": "CouponRate(223), in percent",
    "maturity_date": "MaturityDate(541)",
    "security_type": "Profile: `stp_security_type` for an exchange, and otherwise `stp_products`",
    "time_sent": "TransactTime(60) of the fill, in New York",
    "time_zone": "`EST` or `EDT`, at the row's Trade Time",
    "customer_trade_reference": "The OMS's `reference`",
    "customer_location": "Setting: `stp.customer_location`",
    "currency": "Currency(15)",
    "source": "`TW`, since the trade was reported by Tradeweb",
    "accrued_days": "NumDaysInterest(157)",
    "execution_time": "TransactTime(60) of the fill, in New York, with milliseconds",
    "tips_index_ratio": "Factor(228) of a TIPS",
    "exec_id": "ExecID(17)",
    "exchangeid": "ExchangeID(23506), from the other leg if this one has none",
    "floatcomp": "FloatCompensation(23521), on the 55 only",
}
# These say when and under which number a row was written, not what traded.
OF_THE_WRITING = frozenset(
    {"trade_time", "time_zone", "trade_number", "breakdown_number", "exec_id", "time_sent", "execution_time"}
)
# Left blank if they do not fit: a trade is not held back for a value that only describes it.
_DESCRIPTIVE = frozenset({"yield", "discount_rate", "tips_index_ratio", "coupon", "currency", "accrued_days"})
# In percent. A rate beyond these is in the wrong unit, and is left blank.
_COUPONS, _YIELDS = (Decimal("0.1"), Decimal(30)), (Decimal(-10), Decimal(100))


class TicketWriter:
    def __init__(self, row_format: RowFormat, quantity_unit: int | None = None) -> None:
        self._format, self._quantity_unit = row_format, quantity_unit

    def render(self, rows: Sequence[StpRow | FoundRow]) -> bytes:
        rendered: list[bytes] = []
        header, written, template = None, None, None
        try:
            for row in rows:
                if isinstance(row, FoundRow):
                    rendered.append(self._format.render(row.cells | {"trade_state": row.state}))
                    written = None
                    continue
                if template is None or row.header is not header:
                    header, written, template = row.header, None, self._template(shared_cells(row.header))
                if row.written is written:  # a block and its Cancel-brk differ in one cell
                    rendered.append(self._format.restate(rendered[-1], row.state))
                else:
                    rendered.append(template.render(own_cells(row, self._quantity_unit)))
                written = row.written
        except DoesNotFit as error:
            raise MisfitError(error.column, str(error.value), str(error)) from None
        return b"".join(rendered)

    def same(self, found: FoundRow, row: StpRow) -> bool:
        """Whether a row in the file says what this one would, whenever and under whatever number it was written."""
        try:
            ours = RowFormat.cells(self._format.style, self.render([row]))
        except MisfitError:
            return False
        return all(ours.get(name) == found.cells.get(name) for name in {*ours, *found.cells} - OF_THE_WRITING)

    def _template(self, cells: dict[str, Cell]) -> Template:
        while True:
            try:
                return self._format.template(cells)
            except DoesNotFit as error:
                if error.column not in _DESCRIPTIVE:
                    raise
                cells[error.column] = None


@lru_cache(maxsize=256)
def _in_new_york(moment: datetime) -> tuple[time, str | None]:
    local = moment.astimezone(NEW_YORK)
    return local.time(), local.tzname()


def _in_percent(header: Header) -> tuple[Decimal | None, Decimal | None]:
    """Return the coupon and the yield in percent, or None for one that is in the wrong unit."""
    details, unit = header.ticket.details, header.static.rate_unit
    coupon, bond_yield = details.coupon, details.bond_yield
    if unit is None:
        return coupon, bond_yield
    if unit == "fraction":
        coupon, bond_yield = (rate and Decimal(f"{rate.scaleb(2):f}") for rate in (coupon, bond_yield))
    if coupon and not _COUPONS[0] <= coupon <= _COUPONS[1]:
        return None, None  # the yield is in the same wrong unit
    return coupon, bond_yield if bond_yield is not None and _YIELDS[0] <= bond_yield <= _YIELDS[1] else None


def _discount_rate(header: Header) -> Decimal | None:
    """FIX gives a discount in percent, but a venue whose rates are fractions may give this one so too."""
    rate = header.ticket.details.discount_rate
    is_fraction = rate and header.static.rate_unit == "fraction" and rate.scaleb(2) <= _COUPONS[1]
    return Decimal(f"{rate.scaleb(2):f}") if rate and is_fraction else rate


def shared_cells(header: Header) -> dict[str, Cell]:
    static, ticket, details = header.static, header.ticket, header.ticket.details
    sent, _ = _in_new_york(header.time)
    coupon, bond_yield = _in_percent(header)
    cells: dict[str, Cell] = {
        "trade_type": static.exchange_trade_type if ticket.in_exchange else static.outright_trade_type,
        "product_group": static.product_group,
        "trade_date": ticket.trade_date,
        "trade_number": header.trade_number,
        "dealer": static.dealer,
        "cusip": ticket.cusip,
        "security": details.description,
        "settlement_date": ticket.settlement_date,
        "buy_sell": ticket.side.upper(),
        "price": details.price,
        "discount_rate": _discount_rate(header),
        "yield": bond_yield,
        "tips_index_ratio": details.factor,
        "customer_name": static.customer_name,
        "branch_name": static.branch_name,
        "coupon": coupon,
        "maturity_date": details.maturity,
        "security_type": static.security_type,
        "time_sent": sent,
        "customer_trade_reference": ticket.reference,
        "customer_location": static.customer_location,
        "currency": details.currency,
        "source": "TW",
        "accrued_days": details.accrued_days,
        "execution_time": sent,
        "exec_id": header.exec_id,
    }
    cells.update(details.columns)
    return cells


def own_cells(row: StpRow, quantity_unit: int | None = None) -> dict[str, Cell]:
    """Return the cells that differ between a trade's rows. The file's `quantity_unit` overrides the trade's."""
    ticket, line = row.header.ticket, row.written.line
    clock, zone = _in_new_york(row.written.time)
    whole = line.face == ticket.face  # the first release kept the cash on the ticket
    return {
        "trade_state": row.state,
        "account": line.account,
        "trade_time": clock,
        "time_zone": zone,
        "quantity": line.face / (quantity_unit or row.header.static.quantity_unit),
        "principal_amount": ticket.details.principal if whole and line.principal is None else line.principal,
        "total_payment": ticket.details.net_money if whole and line.net_money is None else line.net_money,
        "accrued_interest_amount": ticket.details.accrued if whole and line.accrued is None else line.accrued,
        "breakdown_number": row.written.number,
        "exchangeid": line.exchange_id,
        "floatcomp": line.float_compensation,
    }


@lru_cache
def ticket_writer(style: Style, release: int, quantity_unit: int | None = None) -> TicketWriter:
    return TicketWriter(RowFormat(style, release), quantity_unit)
