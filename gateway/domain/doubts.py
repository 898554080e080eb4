"""What cannot be right. A doubt becomes a break at once, or after the grace period if later messages may explain it."""

from collections.abc import Iterator
from decimal import Decimal
from hashlib import blake2b
from typing import NamedTuple

from gateway.domain.allocations import same_split, total_face
from gateway.domain.correlator import Picture
from gateway.domain.exchange import Exchange
from gateway.domain.facts import Answer, ExecutionReport, Raised, Unreadable, owner_of
from gateway.domain.ids import parse_ref
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, DEAD, Stage
from gateway.domain.orders import Outbound

CENT = Decimal("0.01")

# Every kind of break, and whether it opens at once.
KINDS = {
    "unreadable_message": True,
    "traded_outright": True,
    "cancel_after_fill": True,
    "flagged_as_exchange": True,
    "overfill": True,
    "wrong_fill": True,
    "stale_order": True,
    "delivery_in_doubt": True,
    "stp_misfit": True,
    "stp_file": True,
    "sequence_gap": True,
    "sequence_number": True,
    "restored_backup": True,
    "internal_error": True,
    "cme_source": True,
    "cme_subscription": True,
    "untied_message": False,
    "missing_report": False,
    "unknown_order": False,
    "wrong_tie": False,
    "face_mismatch": False,
    "allocation_mismatch": False,
    "float_mismatch": False,
    "one_leg_dead": False,
}


class Doubt(NamedTuple):
    kind: str
    detail: str
    exchange: str | None = None
    # Tells one doubt from another of its kind when the detail changes while the cause stays the same.
    cause: str | None = None

    @property
    def key(self) -> str:
        """A resolution holds for this key alone, so a new cause opens a new break."""
        text = f"{self.exchange}|{self.cause or self.detail}"
        return f"{self.kind}:{blake2b(text.encode(), digest_size=8).hexdigest()}"

    @property
    def at_once(self) -> bool:
        return KINDS.get(self.kind, True)


def find_doubts(picture: Picture) -> Iterator[Doubt]:
    for exchange in picture.exchanges:
        yield from _in_exchange(exchange)
    if len(picture.exchanges) > 1:
        yield from _shared_identifiers(picture.exchanges)
    for exchange, leg in picture.surplus:
        if leg.stage not in DEAD or leg.awaited:
            detail = f"A second {leg.name}, OrderID {leg.order_id}, is tied to this exchange. It may be a double."
            yield Doubt("wrong_tie", detail, exchange.id)
    for leg in picture.untied:
        if leg.stage not in DEAD or leg.awaited:
            lacks = f"no other leg has SecondaryOrderID {leg.tie}" if leg.tie else "it has no SecondaryOrderID(198)"
            detail = f"The {leg.name} with OrderID {leg.order_id} is flagged as an exchange, but {lacks}."
            yield Doubt("untied_message", detail)
    for leg in picture.ordinary:
        yield from in_leg(leg, f"trade {leg.order_id}", None)
    for report in picture.untied_reports:
        named = ", ".join(report.exec_ids) or report.order_id or report.tie or report.names or "nothing"
        yield Doubt("untied_message", f"Allocation report {report.report_id} names {named}, which fits no one trade.")
    yield from _unknown_orders(picture)
    if picture.other:
        yield from _in_other_facts(picture)


def in_leg(leg: Leg, name: str, exchange: str | None) -> Iterator[Doubt]:
    # For an ordinary order, cancelling the rest of a partial fill is routine.
    if leg.killed_after_fill and (exchange or leg.stage is Stage.ACCEPTED):
        detail = f"The venue filled {name} and also cancelled or rejected it. Only a bust undoes a fill, so it stands."
        yield Doubt("cancel_after_fill", detail, exchange)
    for exec_id in leg.awaited:
        detail = f"A correction or bust of {name} names execution {exec_id}, which has not come."
        yield Doubt("untied_message", detail, exchange)
    if leg.stage in DEAD:
        return
    for gap in leg.breakdown.gaps:
        yield Doubt("missing_report", f"Still missing for {name}: {gap}.", exchange)
    accounts = leg.breakdown.accounts
    if accounts and leg.stage in AGREED and (total := total_face(accounts)) != leg.face:
        detail = f"The accounts of {name} add up to {total:,}, but its face is {leg.face:,}."
        yield Doubt("allocation_mismatch", detail, exchange)


def undelivered(outbound: Outbound, ref: str, owner: str | None) -> Iterator[Doubt]:
    """For an order of which the venue has said nothing."""
    why = outbound.lapses[ref] if outbound.lost(ref) else set()
    if "stale" in why:
        detail = f"The venue asked for order {ref} again after its deadline, so it was not sent again."
        yield Doubt("stale_order", f"{detail} Check that it is not on Tradeweb's screen.", owner)
    elif "in_doubt" in why:
        detail = f"The sequence numbers were reset before the venue said anything of order {ref}."
        yield Doubt("delivery_in_doubt", f"{detail} Ask for its status, or look on Tradeweb's screen.", owner)


def _in_exchange(exchange: Exchange) -> Iterator[Doubt]:
    for leg in exchange.legs:
        yield from in_leg(leg, f"the {leg.name}", exchange.id)
        if leg.outright and leg.stage not in DEAD:
            detail = f"The {leg.name} (OrderID {leg.order_id}) was filled without the exchange flag, TradeEvent(7024)."
            yield Doubt("traded_outright", f"{detail} It may have traded outright.", exchange.id)
        if exchange.request and exchange.request.style == "pair":
            strays = {str(ref) for r in leg.reports if (ref := parse_ref(r.ref)) and not ref.covers(leg.side)}
            for stray in sorted(strays):
                yield Doubt("wrong_tie", f"A report names {stray}, but is on the other side.", exchange.id)
    if exchange.outbound.lapses:
        yield from _undelivered_for(exchange)
    if exchange.buy:
        yield from _between(exchange, exchange.sell, exchange.buy)


def _undelivered_for(exchange: Exchange) -> Iterator[Doubt]:
    outbound = exchange.outbound
    for order in exchange.request.orders() if exchange.request else []:
        if not any(leg.reports for leg in exchange.legs if order.covers(leg.side)):
            yield from undelivered(outbound, str(order), exchange.id)
    if any(leg.stage in AGREED for leg in exchange.legs):
        yield from lost_instructions(outbound, exchange.legs, exchange.id)


def lost_instructions(outbound: Outbound, legs: list[Leg], owner: str) -> Iterator[Doubt]:
    if lost := [i.ref for i in outbound.last_attempt(legs) if outbound.lost(i.ref)]:
        detail = f"The sequence numbers were reset before the venue answered instruction {' or '.join(lost)}."
        yield Doubt("delivery_in_doubt", f"{detail} Look on Tradeweb's screen, or allocate again.", owner)


def _between(exchange: Exchange, sell: Leg, buy: Leg) -> Iterator[Doubt]:
    if (sell.stage in DEAD) != (buy.stage in DEAD):
        dead, other = (sell, buy) if sell.stage in DEAD else (buy, sell)
        detail = f"The {dead.name} is {dead.stage}, but the {other.name} is not."
        yield Doubt("one_leg_dead", detail, exchange.id)
    if not (sell.stage in AGREED and buy.stage in AGREED):
        return
    if exchange.crossed:
        detail = f"The 45 has SecondaryOrderID {sell.tie} but the 55 has {buy.tie}, so they are not one exchange."
        yield Doubt("wrong_tie", detail, exchange.id)
    if sell.face != buy.face and Stage.PART_FILLED not in (sell.stage, buy.stage):
        yield Doubt("face_mismatch", f"The 45 is for {sell.face:,} but the 55 is for {buy.face:,}.", exchange.id)
    ours, theirs = sell.breakdown.accounts, buy.breakdown.accounts
    if ours and theirs and not same_split(ours, theirs):
        unmatched = {(a.account, a.face) for a in ours} ^ {(a.account, a.face) for a in theirs}
        differing = sorted({account for account, _ in unmatched})
        detail = f"The legs are allocated differently, in {', '.join(differing[:10]) or 'a repeated account'}."
        yield Doubt("allocation_mismatch", detail, exchange.id)
    stated, allocated = buy.float_compensation, exchange.allocated_float()
    if stated is None or allocated is None or total_face(theirs) != buy.face:
        return
    if abs(stated - allocated) > CENT * len(theirs):
        detail = f"Float compensation is {stated} on the 55's report, but its accounts add up to {allocated}."
        yield Doubt("float_mismatch", detail, exchange.id)


def _shared_identifiers(exchanges: list[Exchange]) -> Iterator[Doubt]:
    """Two of our exchanges cannot share a SecondaryOrderID(198), nor a leg."""
    holders: dict[str, set[str]] = {}
    for exchange in exchanges:
        for leg in exchange.legs:
            if leg.current and leg.stage in AGREED:
                if leg.tie:
                    label = f"SecondaryOrderID {leg.tie} of {leg.current.trade_date}"
                    holders.setdefault(label, set()).add(exchange.id)
                if leg.order_id:
                    label = f"the {leg.name} with OrderID {leg.order_id} of {leg.current.trade_date}"
                    holders.setdefault(label, set()).add(exchange.id)
    for label, owners in sorted(holders.items()):
        for owner in sorted(owners) if len(owners) > 1 else ():
            yield Doubt("wrong_tie", f"The venue gave {label} to {' and '.join(sorted(owners))}.", owner)


def _unknown_orders(picture: Picture) -> Iterator[Doubt]:
    """Identifiers in our form that no stored request has, as after a restore from an old backup."""
    named = {owner for owner, outbound in picture.outbound.items() if outbound.answers}
    foreign = [*picture.ordinary, *picture.untied, *(x for e in picture.exchanges if not e.request for x in e.legs)]
    named.update(owner for leg in foreign for report in leg.reports if (owner := owner_of(report.ref)))
    for owner in sorted(named - picture.owners()) if named else ():
        yield Doubt("unknown_order", f"The venue speaks of {owner}, which looks like ours but is not in this database.")


def _read_since(fact: Unreadable, picture: Picture) -> bool:
    if fact.exec_id:
        return any(r.exec_id == fact.exec_id and r.side == fact.side for leg in picture.legs() for r in leg.reports)
    return any(r.report_id == fact.report_id and r.side == fact.side and r.counts for r in picture.allocation_reports)


def _in_other_facts(picture: Picture) -> Iterator[Doubt]:
    known = picture.owners()
    alarms: dict[tuple[str, str], list[Raised]] = {}
    for fact in picture.other:
        if isinstance(fact, Unreadable) and not _read_since(fact, picture):
            owner = owner_of(fact.ref)
            detail = f"Message {fact.position} of the journal cannot be read: {fact.detail}."
            yield Doubt("unreadable_message", detail, owner if owner in known else None)
        elif isinstance(fact, Answer):
            detail = f"Message {fact.position} of the journal answers nothing that we can name"
            yield Doubt("untied_message", f"{detail}: {fact.text}" if fact.text else f"{detail}.")
        elif isinstance(fact, ExecutionReport):
            detail = (
                f"Execution report {fact.exec_id or fact.position}, for OrderID {fact.order_id}, fits no one trade."
            )
            yield Doubt("untied_message", detail)
        elif isinstance(fact, Raised):
            alarms.setdefault((fact.kind, fact.subject), []).append(fact)
    for (kind, subject), history in sorted(alarms.items()):
        last = max(history, key=lambda raised: raised.turn)
        cleared = max((raised.turn for raised in history if raised.detail is None), default=0)
        if last.detail:
            yield Doubt(kind, last.detail, cause=f"{subject}|{cleared}")
