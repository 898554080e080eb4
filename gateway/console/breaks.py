"""The pages that list and resolve breaks, and the advice for each kind of break."""

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from gateway.console.inputs import Identifier, PageContext, Posted, Reader, Trader
from gateway.console.pages import attempt, go, page
from gateway.domain.views.resources import BreakView
from gateway.service import breaks
from gateway.service.access.tokens import Role
from gateway.service.blotters.blotter import views
from gateway.service.blotters.details import subjects_of
from gateway.service.blotters.records import Page, Records
from gateway.service.blotters.timeline import timeline_of

router = APIRouter(prefix="/breaks")
_CONFIRM_FILL = "Have the desk confirm what traded. If Tradeweb's report is wrong, have Tradeweb correct it."
_WHICH_IS_TRUE = "Ask Tradeweb which is true."
_CORRECT = "Have Tradeweb correct the trade. If the figures are right after all, an admin can accept them."
_CORRECT_OR_VOID = "Have Tradeweb correct the trade, or have an admin void it."
_RESEND = "If messages were missed, an admin can ask for them again by their numbers on the Session page."

NEXT_STEPS = {
    "unreadable_message": "Read the message, and ask its sender about it. If it names an order, ask for its status.",
    "traded_outright": (
        "Have an admin halt trading and check the exchange flag in the venue profile. "
        "Call the desk and Tradeweb, because a leg may have traded in the market."
    ),
    "flagged_as_exchange": _CONFIRM_FILL,
    "overfill": _CONFIRM_FILL,
    "wrong_fill": _CONFIRM_FILL,
    "wrong_account": "Allocate again to the right accounts, or have the account added to the limits.",
    "invalid_cusip": _CORRECT_OR_VOID,
    "wrong_cusip": _CORRECT,
    "invalid_price": _CORRECT_OR_VOID,
    "unknown_product": "Have the product added to the venue profile, and the gateway restarted.",
    "cancel_after_fill": _WHICH_IS_TRUE,
    "repair_contradicted": f"{_WHICH_IS_TRUE} If Tradeweb's report is right, an admin can undo the repair.",
    "too_many_messages": "Ask Tradeweb why. Have the limit raised and the gateway restarted.",
    "reconciliation": f"{_WHICH_IS_TRUE} Then reconcile the day again.",
    "signed_day_changed": "Tell the back office and resolve this break. Then reconcile the day and sign it off again.",
    "stale_order": "Check that the order is not on the Tradeweb screen before anyone submits it again.",
    "delivery_in_doubt": "Ask for the order's status, and look on the Tradeweb screen before anyone submits it again.",
    "stp_misfit": "Tell the back office which rows the STP file lacks, and have the value changed on the screen.",
    "stp_file": (
        "Have the disk, its mount and its permissions checked, or the file rebuilt. "
        "If it is rebuilt, tell the back office, which must not load rows twice."
    ),
    "sequence_gap": (
        "If a resend is named above, have an admin ask for it. "
        "In any case, reconcile the day with Tradeweb's file before you resolve this."
    ),
    "sequence_number": "An admin must take the steps above. The runbook explains them.",
    "restored_backup": "An admin must take these steps, in order.",
    "internal_error": "Report this with the gateway's log, and check the trade on the Tradeweb screen.",
    "cme_source": "Ask CME which is right.",
    "cme_subscription": "Have the subscription's party and entitlement checked, or get the missing days from CME.",
    "untied_message": (
        f"Find the trade on the Tradeweb screen. {_RESEND} "
        "If this is a leg or an allocation of an exchange that is shown here, an admin can tie the two with a repair."
    ),
    "missing_report": f"{_RESEND} Otherwise, and after a sequence reset, ask Tradeweb to send the report again.",
    "unknown_order": "Look for a second gateway or a restored backup, and find the order's reference in the OMS.",
    "wrong_tie": "Call Tradeweb: a trade may be doubled.",
    "face_mismatch": _CORRECT,
    "allocation_mismatch": "Allocate again on the Tradeweb screen.",
    "float_mismatch": _CORRECT,
    "cash_mismatch": _CORRECT,
    "trade_capture_mismatch": f"{_WHICH_IS_TRUE} Have Tradeweb send the fill, correction or bust that is missing.",
    "one_leg_dead": "If the other leg is working, cancel the exchange. If it has filled, ask Tradeweb to bust it.",
}


@router.get("")
def table(context: Reader) -> Response:
    status = context.choice("status", ("open", "explained", "resolved")) or "open"
    found = Records(context.gateway).breaks(status, context.page_request())
    shown = views(BreakView, found.items)
    about = subjects_of(context.gateway, shown)
    return page(context, "breaks.html", page=Page(shown, found.next_cursor), status=status, about=about)


def read_breaks(context: PageContext, ids: list[str]) -> list[BreakView]:
    return views(BreakView, map(Records(context.gateway).one_break, ids))


def _selected(context: PageContext, ids: list[str]) -> dict[str, object]:
    if not 0 < len(ids) <= breaks.MOST_BREAKS:
        raise HTTPException(400, f"Select from 1 to {breaks.MOST_BREAKS:,} breaks.")
    found = read_breaks(context, list(dict.fromkeys(ids)))
    rows = {b.id: b for b in found if b.status == "open" and not b.figures}
    return {"rows": list(rows.values()), "others": [b for b in found if b.id not in rows]}


@router.get("/resolve")
def name_selected(context: Trader) -> Response:
    return page(
        context, "breaks_resolve.html", reason="", **_selected(context, context.request.query_params.getlist("id"))
    )


@router.post("/resolve")
def close_selected(context: Trader, form: Posted) -> Response:
    ids = form["ids"].split()

    def send() -> Response:
        reason = form.needed_reason()
        if not _already_resolved(context, ids, reason):
            breaks.resolve_all(context.gateway, {"ids": ids, "reason": reason}, context.caller.name)
        return go("/breaks")

    return attempt(send, context, "breaks_resolve.html", reason=form["reason"], **_selected(context, ids))


def _already_resolved(context: PageContext, ids: list[str], reason: str) -> bool:
    """Return whether this person has resolved these breaks with this reason, as after a second click."""
    return all(
        (found.resolved_by, found.reason) == (context.caller.name, reason) for found in read_breaks(context, ids)
    )


def _details(context: PageContext, break_id: str) -> dict[str, object]:
    found, steps = read_breaks(context, [break_id]), timeline_of(context.gateway, "break", break_id, 0).shown
    about = subjects_of(context.gateway, found)[break_id]
    figures, waiting = breaks.read_acceptance(context.gateway, break_id)
    acceptance = {"figures": figures, "seen": breaks.version_of(figures), "waiting": waiting}
    return {"b": found[0], "about": about, "steps": steps, "next_step": NEXT_STEPS.get(found[0].kind), **acceptance}


@router.get("/{id}")
def show(context: Reader, id: Identifier) -> Response:
    return page(context, "break.html", reason="", **_details(context, id))


@router.post("/{id}")
def close(context: Trader, id: Identifier, form: Posted) -> Response:
    def send() -> Response:
        reason, caller = form.needed_reason(), context.caller
        if not _already_resolved(context, [id], reason):
            body = {"reason": reason, "accept_figures": bool(form["accept_figures"])}
            is_admin = caller.role is Role.ADMIN
            breaks.resolve(context.gateway, id, body, caller.name, is_admin=is_admin, expected_version=form["seen"])
        return go(f"/breaks/{id}")

    return attempt(send, context, "break.html", reason=form["reason"], **_details(context, id))
