"""Checks a leg's figures against one another. Each check yields the contradictions that it finds."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from gateway.domain.cash.amounts import ACCRUED, CENT, MOST_CHARGED, ZERO, Amounts, Contradiction, rounded
from gateway.domain.facts import ExecutionReport, ReportedTerms
from gateway.domain.fills import Fill, filled
from gateway.domain.ids import BUY
from gateway.domain.legs import Leg

AVERAGE_PLACES = Decimal("0.00000001")
# A price may have been rounded for the wire, but that explains no more than this many dollars.
MOST_ROUNDING = Decimal(50)
# Accrued interest is at most this much of the face: a whole year of a coupon as high as any that trades.
MOST_ACCRUED = Decimal("0.15")
# A coupon outside this range, as a fraction, has been read in the wrong unit.
COUPONS = Decimal("0.001"), Decimal("0.3")
# A pool that accretes has a factor above 1. One above this is a percentage, or plain wrong.
MOST_FACTOR = 10
# These SecurityTypes(167) never pay down.
_NO_FACTOR = frozenset({"TBILL", "USTB", "TNOTE", "UST", "TBOND", "TINT", "TPRN", "CP", "BA", "FADN"})
# The fills of one trade must agree in these values. Each has the kind of break and the words for a difference.
_SAME_IN_EVERY_FILL = (
    ("wrong_cusip", "CUSIPs", attrgetter("cusip")),
    ("wrong_fill", "dealers", attrgetter("details.dealer")),
    ("cash_mismatch", "currencies", attrgetter("details.currency")),
    ("wrong_fill", "settlement dates", attrgetter("settlement_date")),
    ("wrong_fill", "trade dates", attrgetter("trade_date")),
)


class Factor(NamedTuple):
    """Current face over original face."""

    value: Decimal
    error: Decimal = ZERO  # relative, where it is only implied by a rounded amount


class Security(NamedTuple):
    """What the checks need to know of the security that traded."""

    factor: Factor | None  # Factor(228), or 1 if the security never pays down
    indexed: bool  # it is a TIPS, whose index ratio scales its principal up
    coupon: Decimal | None
    accrued_days: int | None


def security_of(described: ReportedTerms, block: ReportedTerms, factor: Decimal | None) -> Security:
    """`described` comes from the execution reports, and `block` from the allocation report."""
    known = factor or (Decimal(1) if described.security_type in _NO_FACTOR else None)
    return Security(
        factor=Factor(known) if known else None,
        indexed=described.security_type == "TIPS",
        coupon=described.coupon or block.coupon,
        accrued_days=block.accrued_days or described.accrued_days,
    )


def mismatch(cause: tuple[object, ...], clause: str) -> Contradiction:
    return Contradiction("cash_mismatch", cause, clause)


def _half_unit(price: Decimal) -> Decimal:
    return Decimal(5).scaleb(int(price.as_tuple().exponent) - 1)


def average_leeway(price: Decimal) -> Decimal:
    """Return how far an AvgPx(6) may be from the true average. It may be cut short instead of rounded."""
    return max(min(2 * _half_unit(price), CENT), AVERAGE_PLACES)


def tolerance(face: Decimal, price: Decimal | None, factor: Factor | None) -> Decimal:
    """Return the error in a principal that rounding explains: to a cent, of a factor to eight places, and of the price.

    A price in whole cents, or in whole 256ths, is taken as exact.
    """
    value, error = factor or (1, 0)
    price = price or ZERO
    exact = price == rounded(price) or price * 256 == int(price * 256)
    of_price = ZERO if exact else min(abs(face * value) * _half_unit(price) / 100, MOST_ROUNDING)
    return 2 * CENT + face * AVERAGE_PLACES + of_price + abs(face * value * price * error / 100)


def adds_up(amounts: Amounts, charges: Decimal | None, rounding: Decimal = CENT) -> bool:
    """Whether all three amounts are known, and come to net money with the charges. Unknown charges must be small."""
    principal, accrued, net, _, _ = amounts
    if principal is None or accrued is None or net is None:
        return False
    if charges is None:
        return abs(principal + accrued - net) <= abs(principal) * MOST_CHARGED
    return abs(principal + accrued + charges - net) <= rounding + (2 * CENT if charges else 0)


def check_net_money(amounts: Amounts, charges: Decimal | None, rounding: Decimal = CENT) -> Iterator[Contradiction]:
    principal, accrued, net, _, derived = amounts
    if principal is None or net is None:
        return
    if accrued is not None and not adds_up(amounts, charges, rounding):
        clause = f"net money is {net:,}, but principal is {principal:,} and accrued interest {accrued:,}"
        yield mismatch(("net_money", principal, accrued, net), clause)
    # No bond accrues a quarter of its principal between two coupons.
    elif (accrued is None or ACCRUED in derived) and abs(net - principal) > principal / 4:
        clause = f"net money is {net:,}, which is too far from the principal of {principal:,}"
        yield mismatch(("net_money", principal, net), clause)


def check_principal(
    principal: Decimal | None,
    fills: Sequence[Fill],
    price: Decimal | None,
    security: Security,
    rounding: Decimal = ZERO,
) -> Iterator[Contradiction]:
    """The principal must be face times factor times price. `price` is the average of the fills."""
    if principal is None or not price or price < 0:
        return
    face, factor = filled(fills), security.factor
    scale = factor.value if factor else 1
    priced = [(fill.face, own) for fill in fills if (own := fill.price)]
    if len(priced) == len(fills):
        expected = sum([each * scale * own / 100 for each, own in priced], ZERO)
        leeway = rounding + sum([tolerance(each, own, factor) for each, own in priced])
    else:
        expected = face * scale * price / 100
        leeway = rounding + tolerance(face, price, factor) + expected * average_leeway(price) / price
    # If the venue gives no factor, a pool's is only known to be at most 1, and an index ratio is not known at all.
    too_high = principal > expected + leeway and (factor is not None or not security.indexed)
    too_low = principal <= 0 or (factor is not None and principal < expected - leeway)
    if too_high or too_low:
        at = f"an average of {price}" if len(fills) > 1 else price
        clause = f"principal is {principal:,}, but {face:,} at {at} comes to {rounded(expected):,}"
        yield mismatch(("principal", principal, face, price), clause)


def check_accrual(
    amounts: Amounts, face: Decimal, price: Decimal | None, security: Security
) -> Iterator[Contradiction]:
    """Judge accrued interest by its size and by the coupon, and judge net money that comes alone by its size."""
    principal, accrued, net, _, derived = amounts
    factor = security.factor
    if not price or price < 0 or (factor is None and principal is None and security.indexed):
        return
    if factor:
        current_face = face * factor.value
    elif principal:
        current_face = principal * 100 / price
    else:
        current_face = face
    most = abs(current_face) * MOST_ACCRUED
    if accrued is not None and ACCRUED not in derived and abs(accrued) > most:
        clause = f"accrued interest is {accrued:,}, which is too much for a face of {face:,}"
        yield mismatch(("accrued", accrued, face), clause)
    elif accrued is not None:
        yield from _check_coupon(accrued, current_face, security, may_be_less=not (factor or principal))
    if principal is None and net is not None:
        value = current_face * price / 100
        least = value - most if factor else 0
        if not least < net <= value + most:
            clause = f"net money is {net:,}, but {face:,} at {price} comes to {rounded(value):,}"
            yield mismatch(("net_alone", net, face, price), clause)


def _check_coupon(
    accrued: Decimal, current_face: Decimal, security: Security, *, may_be_less: bool
) -> Iterator[Contradiction]:
    """The day count is not known, so accrued interest may be out by a day and a twentieth either way."""
    coupon, days = security.coupon, security.accrued_days
    if not coupon or days is None:
        return
    rates = [rate for rate in (coupon, coupon / 100) if COUPONS[0] <= rate <= COUPONS[1]]  # a fraction, or percent
    daily = [current_face * rate / 360 for rate in rates]
    for one_day in daily:
        due, leeway = one_day * days, one_day * (1 + Decimal(days) / 20) + CENT
        if abs(accrued - due) <= leeway or (may_be_less and accrued < due):
            return
    if daily:
        due = rounded(daily[0] * days)
        clause = f"accrued interest is {accrued:,}, but {days} days of a coupon of {coupon} come to about {due:,}"
        yield mismatch(("coupon", accrued, coupon, days), clause)


def check_correction(fill: Fill, sent: Amounts, reports: Sequence[ExecutionReport]) -> Iterator[Contradiction]:
    """A correction must not repeat the old cash at a new price or face, as if the pool had paid down."""
    for old in reports:
        before = old.details
        if old.exec_id != fill.report.exec_ref_id or not (before.price and before.last_qty):
            continue
        repeats = (sent.principal or sent.net_money) == (before.principal or before.net_money)
        if repeats and (before.price, before.last_qty) != (fill.price, fill.face):
            clause = f"the correction of execution {old.exec_id} changes the price or face but not the cash"
            yield mismatch(("correction", fill.report.exec_id), clause)


def check_ranges(
    leg: Leg, price: Decimal | None, factor: Decimal | None, float_compensation: Decimal | None
) -> Iterator[Contradiction]:
    """Every price must be above zero, the factor must be plausible, and no float may be negative."""
    lowest = min([price or ZERO, *(fill.price for fill in leg.fills if fill.price is not None)])
    if lowest <= 0:
        clause = f"the price is {lowest}" if lowest or price is not None else "there is no price in percent of par"
        yield Contradiction("invalid_price", ("price", lowest), clause)
    if factor and not 0 < factor <= MOST_FACTOR:
        yield mismatch(("factor", factor), f"the factor is {factor}")
    floats = (float_compensation, *(account.float_compensation for account in leg.breakdown.accounts))
    if leg.side == BUY and (least := min(figure or ZERO for figure in floats)) < 0:
        yield Contradiction("float_mismatch", ("negative", least), f"float compensation is {least}, which is negative")


def check_fills_agree(fills: Sequence[Fill]) -> Iterator[Contradiction]:
    reports = [fill.report for fill in fills]
    for kind, what, value_of in _SAME_IN_EVERY_FILL:
        if len(values := set(map(value_of, reports)) - {None}) > 1:
            named = sorted(map(str, values))
            yield Contradiction(kind, ("differing", *named), f"the fills have different {what}: {', '.join(named[:5])}")
