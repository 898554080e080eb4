"""Reads what an execution report says of the security and the money."""

from collections.abc import Callable
from decimal import Decimal

from gateway.domain.facts import Charge, ChargeBasis, ReportedTerms
from gateway.fix.codec import whole_number
from gateway.fix.message import Block
from gateway.fix.tags import PartyIDSource, PriceType, Tag
from gateway.fix.values import decimal, local_date, prose, quantity
from gateway.tradeweb.fields import entries_and_body, identifier, text_of
from gateway.tradeweb.profile import Profile

Amount = Callable[[Block, int], Decimal | None]

_PERCENT_OF_PAR = (None, "", PriceType.PERCENTAGE)
# CommType(13) 4 and 5 give only the part of a commission that is waived, so what is paid is unknown.
_COMM_TYPES: dict[str, ChargeBasis] = {"1": "per_unit", "2": "percentage", "3": "absolute", "6": "points"}
_FEE_BASES: dict[str, ChargeBasis] = {"0": "absolute", "1": "per_unit", "2": "percentage"}


def read_terms(body: Block, profile: Profile, amount: Amount, *, is_fill: bool) -> ReportedTerms:
    get = body.get
    price_type, last_px, price = get(Tag.PriceType), amount(body, Tag.LastPx), par_price(body, amount)
    last_qty = quantity(get(Tag.LastQty)) if amount(body, Tag.LastQty) else None
    if not (price or last_qty or is_fill):
        price = None  # zero for both is how FIX says that a report carries no fill
    bond_yield = decimal(get(Tag.Yield))
    if bond_yield is None and price_type == PriceType.YIELD and (last_px or last_qty):
        bond_yield = last_px
    return ReportedTerms(
        price=price,
        principal=amount(body, Tag.GrossTradeAmt),
        accrued=amount(body, Tag.AccruedInterestAmt),
        net_money=amount(body, Tag.NetMoney),
        bond_yield=bond_yield,
        coupon=decimal(get(Tag.CouponRate)),
        maturity=local_date(get(Tag.MaturityDate)),
        accrued_days=whole_number(get(Tag.NumDaysInterest)),
        description=text_of(body, Tag.SecurityDesc),
        currency=prose(get(Tag.Currency)),
        columns=tuple([(column, value) for column, tag in profile.stp_column_tags.items() if (value := get(tag))]),
        last_qty=last_qty,
        avg_px=average_price(body, amount),
        factor=amount(body, Tag.Factor),
        charges=charges_in(body, amount, get(Tag.Currency)),
        dealer=_dealer(body, profile.dealer_role),
        security_type=identifier(body, Tag.SecurityType),
        product=identifier(body, Tag.Product),
        discount_rate=last_px if price_type == PriceType.DISCOUNT and (last_px or last_qty) else None,
    )


def par_price(body: Block, amount: Amount) -> Decimal | None:
    price = amount(body, Tag.LastParPx)
    return amount(body, Tag.LastPx) if price is None and body.get(Tag.PriceType) in _PERCENT_OF_PAR else price


def average_price(body: Block, amount: Amount) -> Decimal | None:
    """Return AvgPx(6) if it is a percentage of par.

    FIX gives a bond's average that way whatever the PriceType(423), but some venues average the quoted yields.
    """
    average = amount(body, Tag.AvgPx)
    if not average or body.get(Tag.PriceType) in _PERCENT_OF_PAR:
        return average or None
    if not (quote := amount(body, Tag.LastPx)) or average <= 1:
        return None
    only_fill = body.get(Tag.LastQty) == body.get(Tag.CumQty)
    return average if abs(average - quote) > average / (1000 if only_fill else 2) else None


def charges_in(block: Block, amount: Amount, currency: str | None) -> tuple[Charge, ...]:
    """Return the commission and fees of a report or of an account. `currency` is the trade's."""
    commission = block, Tag.Commission, _COMM_TYPES.get(block.get(Tag.CommType) or "3"), Tag.CommCurrency
    fees = (
        (entry, Tag.MiscFeeAmt, _FEE_BASES.get(entry.get(Tag.MiscFeeBasis) or "0"), Tag.MiscFeeCurr)
        for entry in entries_and_body(block, Tag.NoMiscFees)
    )
    return tuple(
        Charge(
            value, basis if entry.get(currency_tag) in (None, "", currency or "USD") else None, tag is Tag.MiscFeeAmt
        )
        for entry, tag, basis, currency_tag in (commission, *fees)
        if (value := amount(entry, tag))
    )


def _dealer(body: Block, role: str) -> str | None:
    """Return the dealer's PartyID(448). Where the firm is named several times, its acronym wins over an LEI or BIC."""
    names = {
        name: party.get(Tag.PartyIDSource)
        for party in (*body.entries_as_found(Tag.NoPartyIDs), body)  # a wrong count holds no trade up
        if party.get(Tag.PartyRole) == role and (name := identifier(party, Tag.PartyID))
    }
    if len(names) > 1:
        names = {name: source for name, source in names.items() if source not in (PartyIDSource.LEI, PartyIDSource.BIC)}
    return prose(next(iter(names))) if len(names) == 1 else None
