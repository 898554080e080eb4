"""An order of ours, with what the venue has said of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum, auto

from gateway.domain.amendments import Amended
from gateway.domain.facts import OrderRequest
from gateway.domain.ids import Ref
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import WORKING, Stage
from gateway.domain.outbound import Outbound, parsed


class OrderStatus(StrEnum):
    AWAITING_APPROVAL = auto()  # It waits for a second person.
    QUEUED = auto()  # It is waiting in the outbox.
    SENT = auto()  # It has been handed to the FIX session, and nothing has filled.
    ACCEPTED_ON_TERMS = auto()  # It has terms, and nothing has filled.
    PART_FILLED = auto()  # More may fill. Nothing is booked yet, unless it had ended and has gone back to work.
    ACCEPTED = auto()  # It has filled, or filled in part and ended (`stage` is `ended_short`), and is not allocated.
    COMPLETED = auto()  # It has finished trading and is allocated, or its `allocation_mode` is `none`.
    CANCELLED = auto()  # It was cancelled with nothing filled, or its fills were busted.
    REJECTED = auto()  # It was refused, and nothing filled.
    EXPIRED = auto()  # It expired with nothing filled.
    BROKEN = auto()  # It has an open break, which needs a person.


_STATUS = {
    Stage.ORDERED: OrderStatus.SENT,
    Stage.ACKNOWLEDGED: OrderStatus.SENT,
    Stage.ON_TERMS: OrderStatus.ACCEPTED_ON_TERMS,
    Stage.PART_FILLED: OrderStatus.PART_FILLED,
    Stage.ENDED_SHORT: OrderStatus.ACCEPTED,
    Stage.ACCEPTED: OrderStatus.ACCEPTED,
    Stage.EXPIRED: OrderStatus.EXPIRED,
    Stage.CANCELLED: OrderStatus.CANCELLED,
    Stage.BUSTED: OrderStatus.CANCELLED,
    Stage.REJECTED: OrderStatus.REJECTED,
}


@dataclass(slots=True, eq=False)
class Order:
    request: OrderRequest
    outbound: Outbound
    leg: Leg  # the whole order
    trades: list[Leg]  # one for each trade date on which it executed. Until there are two, that is `leg` itself.
    duplicates: list[Leg]  # trades under our ClOrdID(11) that are on the other side, or that begin CumQty(14) afresh
    amendments: Sequence[Amended] = ()  # `request` has the terms of the last that was confirmed
    moved: bool = False  # an admin has accepted that a trader moved it to the exchange screen
    exchange: str | None = None  # the exchange that it then became

    @property
    def id(self) -> str:
        return self.request.id

    @property
    def filled(self) -> Decimal:
        return self.leg.filled

    @property
    def asked(self) -> OrderRequest:
        """The terms that we asked for, in the last amendment that the venue confirmed or else in the order."""
        return next((amended.terms for amended in self.amendments[::-1] if amended.confirmed_by), self.request)

    @property
    def to_allocate(self) -> Leg:
        """The trade that an allocation is for: the oldest that lacks its accounts, or else the newest."""
        standing = [trade for trade in self.trades if trade.fills] or self.trades
        return next((trade for trade in standing if not trade.is_allocated), standing[-1])

    @property
    def amending(self) -> Amended | None:
        """The amendment that has yet to leave, or to be answered."""
        return next((amended for amended in self.amendments if amended.status in ("queued", "sent")), None)

    @property
    def can_fill(self) -> bool:
        return self.leg.stage in WORKING and self.leg.stage is not Stage.ON_TERMS

    def has_overtaken(self, amendment: str) -> bool:
        """Whether this ClOrdID(11) is an amendment of the order that its fills or its end have made pointless."""
        faces = (asked.face for asked in self.outbound.amendments if asked.ref == amendment)
        return any(not self.can_fill or face <= self.filled for face in faces)

    @property
    def cl_ord_id(self) -> Ref:
        """The last of the chain that the venue is known to have taken."""
        unconfirmed = {amended.asked.ref for amended in self.amendments if not amended.confirmed_by}
        named = {report.amendment for report in self.leg.reports if report.amendment and not report.rejects}
        taken = map(parsed, named - unconfirmed)
        return max(taken, key=lambda ref: ref.attempt, default=self.request.ref)

    @property
    def lost_amendment(self) -> Ref | None:
        """The amendment in force, if it is not stored, as after a restore."""
        known = {self.request.ref, *(parsed(asked.ref) for asked in self.outbound.amendments)}
        return None if self.request.recovered or self.cl_ord_id in known else self.cl_ord_id

    def allocated(self) -> bool:
        return self.to_allocate.is_allocated

    def status(self) -> OrderStatus:
        """The status if no break is open."""
        status = _STATUS[self.leg.stage]
        if status is OrderStatus.SENT and not (self.outbound.sent or self.leg.reports):
            return OrderStatus.AWAITING_APPROVAL if self.outbound.awaits_approval() else OrderStatus.QUEUED
        stays_whole = self.request.allocation_mode == "none" and not any(x.breakdown.reported for x in self.trades)
        return OrderStatus.COMPLETED if status is OrderStatus.ACCEPTED and (stays_whole or self.allocated()) else status
