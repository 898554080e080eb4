"""Every kind of break: when it opens, and what a person should do about it.

The console shows this advice, and `python -m scripts.write_breaks` copies it into the manual.
"""

from typing import NamedTuple


class BreakKind(NamedTuple):
    at_once: bool  # otherwise it opens after the grace period, since a later message may explain it
    advice: str  # plain text, which makes sense both on the break's page and in the manual


_CONFIRM_FILL = (
    "Have the desk confirm what traded. If the report is wrong, have Tradeweb correct it. "
    "Otherwise an admin can accept its figures, or void the trade."
)
_CORRECT = "Have Tradeweb correct the trade. If the figures are right after all, an admin can accept them."
_CORRECT_OR_VOID = "Have Tradeweb correct the trade, or have an admin void it."
_RESEND = "If messages were missed, an admin can ask for a resend."
_WHICH_IS_TRUE = "Ask Tradeweb which is true."

_AT_ONCE = {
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
    "too_many_messages": (
        "Ask Tradeweb why. Have the limit raised and the gateway restarted, "
        "or have an admin void the trade and then resolve the break."
    ),
    "reconciliation": f"{_WHICH_IS_TRUE} Then reconcile the day again.",
    "signed_day_changed": "Tell the back office and resolve the break. Then reconcile the day and sign it off again.",
    "stale_order": "Check that the order is not on the Tradeweb screen. If it is not there, void it.",
    "delivery_in_doubt": "Ask for the order's status, and look on the Tradeweb screen. If it is not there, void it.",
    "stp_misfit": "Tell the back office which rows the STP file lacks, and have the value changed on the screen.",
    "stp_file": (
        "Have the disk, its mount and its permissions checked, or the file rebuilt. "
        "If it is rebuilt, tell the back office, which must not load rows twice."
    ),
    "sequence_gap": (
        "If the break names a resend, have an admin ask for it. "
        "In any case, reconcile the day with Tradeweb's file before you resolve the break."
    ),
    "sequence_number": "Have an admin take the steps that the break gives. The runbook explains them.",
    "restored_backup": "Have an admin take the steps for recovering after a restore, in order.",
    "internal_error": "Report it with the gateway's log, and check the trade on the Tradeweb screen.",
    "cme_source": "Ask CME which is right.",
    "cme_subscription": "Have the subscription's party and entitlement checked, or get the missing days from CME.",
}
_AFTER_GRACE = {
    "untied_message": (
        f"Find the trade on the Tradeweb screen. {_RESEND} "
        "If it is a leg or an allocation of an exchange that the gateway has, an admin can tie the two with a repair."
    ),
    "missing_report": f"{_RESEND} Otherwise, and after a sequence reset, ask Tradeweb to send the report again.",
    "unknown_order": (
        "Look for a second gateway or a restored backup. Find the order in the OMS, and have an admin give it its "
        "reference with a repair. If the break names an amendment, compare the order with the Tradeweb screen."
    ),
    "wrong_tie": "Call Tradeweb: a trade may be doubled.",
    "face_mismatch": _CORRECT,
    "allocation_mismatch": "Allocate again on the Tradeweb screen.",
    "float_mismatch": _CORRECT,
    "cash_mismatch": _CORRECT,
    "trade_capture_mismatch": f"{_WHICH_IS_TRUE} Have Tradeweb send the fill, correction or bust that is missing.",
    "one_leg_dead": "If the other leg is working, cancel the exchange. If it has filled, ask Tradeweb to bust it.",
}
KINDS = {
    **{name: BreakKind(True, advice) for name, advice in _AT_ONCE.items()},
    **{name: BreakKind(False, advice) for name, advice in _AFTER_GRACE.items()},
}
