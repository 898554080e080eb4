"""What an execution report can say, the stages of a leg, and how two legs make an exchange's status.

Two things lie outside the EXCHANGE table, because they need values as well as stages: `accepted` becomes `completed`
when the Exchange IDs are in (exchange.py), and an open break makes any status `broken` (views).
"""

from enum import StrEnum, auto


class ExecType(StrEnum):
    """Why the venue sent a report."""

    ORDER = auto()  # the order is new, pending, suspended or has ended, as its OrdStatus says
    TERMS = auto()  # Accepted on Terms
    TRADE = auto()
    CORRECTION = auto()
    BUST = auto()
    CALCULATED = auto()
    RESTATED = auto()
    REPLACED = auto()  # the venue has taken an amendment of ours
    STATUS = auto()  # a status answer, or the OrdStatus(39) of a cancel reject, a ListStatus or a duplicate's reject


class OrdStatus(StrEnum):
    """What a report says of its order."""

    WORKING = auto()  # new, pending or suspended
    ON_TERMS = auto()
    PARTIALLY_FILLED = auto()
    CALCULATED = auto()
    DONE_FOR_DAY = auto()
    EXPIRED = auto()
    CANCELLED = auto()
    REJECTED = auto()
    FILLED = auto()


# Of two endings with no new life between them, the later in this list stands.
ENDINGS = tuple(OrdStatus)[3:]


class Stage(StrEnum):
    ORDERED = auto()
    ACKNOWLEDGED = auto()
    ON_TERMS = auto()
    PART_FILLED = auto()
    ENDED_SHORT = auto()  # part filled, and the rest is dead
    ACCEPTED = auto()
    EXPIRED = auto()
    CANCELLED = auto()
    REJECTED = auto()
    BUSTED = auto()


class Status(StrEnum):
    AWAITING_APPROVAL = auto()  # It waits for a second person, and nothing is in the outbox.
    QUEUED = auto()  # The order is waiting in the outbox.
    SENT = auto()  # The order has been handed to the FIX session, and at least one leg has no terms yet.
    ACCEPTED_ON_TERMS = auto()  # Both legs have terms, so it can be allocated.
    ACCEPTED = auto()  # Both legs are accepted. It awaits allocation reports, Exchange IDs or a pending break.
    COMPLETED = auto()  # The Exchange IDs have arrived. The venue can still correct or bust it.
    CANCELLED = auto()  # No leg is working or filled, and at least one was cancelled or busted.
    REJECTED = auto()  # No leg is working or filled, and at least one was rejected.
    EXPIRED = auto()  # Every leg has expired.
    BROKEN = auto()  # It has an open break. This is shown in place of any other status.


def _grid(text: str) -> dict[tuple[str, str], str]:
    columns, *rows = (line.split() for line in text.strip().splitlines())
    return {(row[0], column): cell for row in rows for column, cell in zip(columns, row[1:], strict=True)}


# The stage of an order that has ended with nothing executed.
STAGE_WITHOUT_FILLS = dict.fromkeys(ENDINGS, Stage.EXPIRED) | {
    OrdStatus.CANCELLED: Stage.CANCELLED,
    OrdStatus.REJECTED: Stage.REJECTED,
}

# What a stage means to the exchange.
PHASE = {
    Stage.ORDERED: "open",
    Stage.ACKNOWLEDGED: "open",
    Stage.ON_TERMS: "terms",
    Stage.PART_FILLED: "terms",
    Stage.ENDED_SHORT: "done",
    Stage.ACCEPTED: "done",
    Stage.EXPIRED: "expired",
    Stage.CANCELLED: "cancelled",
    Stage.BUSTED: "cancelled",
    Stage.REJECTED: "rejected",
}

# The 45 down the side, the 55 along the top. `unknown` is a 55 that the trader has yet to pick.
_EXCHANGE = """
             unknown    open  terms              done               expired    cancelled  rejected
  open       sent       sent  sent               sent               sent       sent       sent
  terms      sent       sent  accepted_on_terms  accepted_on_terms  sent       sent       sent
  done       sent       sent  accepted_on_terms  accepted           sent       sent       sent
  expired    expired    sent  sent               sent               expired    cancelled  rejected
  cancelled  cancelled  sent  sent               sent               cancelled  cancelled  rejected
  rejected   rejected   sent  sent               sent               rejected   rejected   rejected
"""
EXCHANGE = {phases: Status(status) for phases, status in _grid(_EXCHANGE).items()}

WORKING = frozenset(stage for stage, phase in PHASE.items() if phase in ("open", "terms"))
DONE = frozenset(stage for stage, phase in PHASE.items() if phase == "done")
AGREED = frozenset(stage for stage, phase in PHASE.items() if phase in ("terms", "done"))
DEAD = frozenset(Stage) - WORKING - DONE
ENDED = frozenset({Status.COMPLETED, Status.CANCELLED, Status.REJECTED, Status.EXPIRED})
