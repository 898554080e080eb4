"""The changes that we asked for and did not get, which an exchange's or order's status does not show."""

from typing import NamedTuple

from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView

UNTRADED = ("cancelled", "rejected", "expired")  # statuses in which no refusal matters any more
_OUTCOMES = {
    "refused": ("refused", "Tradeweb gave no reason, or it is withheld."),
    "in_doubt": ("in doubt", "It may not have reached Tradeweb."),
    "too_late": ("too late", "The order ended before Tradeweb answered."),
    "expired": ("not sent", "The cut-off passed before it left."),
    "withdrawn": ("not sent", "It was withdrawn before it left."),
}


class Refusal(NamedTuple):
    title: str
    reason: str
    effect: str


def refusals(view: ExchangeView | OrderView) -> list[Refusal]:
    """Return the last reallocation, amendment and cancel, where each failed."""
    if view.status in UNTRADED:
        return []
    asked: list[tuple[str, str, str | None, str]] = []
    if (last := view.pending_allocation) and last.replace:
        asked.append(("Reallocation", last.status, last.reason, "The old accounts stand."))
    for amendment in view.amendments[-1:] if isinstance(view, OrderView) else ():
        asked.append(("Amendment", amendment.status, amendment.reason, "The old terms stand."))
    if view.cancel_refusal:
        traded = view.status == "completed"
        asked.append(("Cancel", "refused", view.cancel_refusal, "It has traded." if traded else "It is not cancelled."))
    return [
        Refusal(f"{what} {outcome[0]}", reason or outcome[1], "" if status == "in_doubt" else effect)
        for what, status, reason, effect in asked
        if (outcome := _OUTCOMES.get(status))
    ]
