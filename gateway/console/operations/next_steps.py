"""What a person should do about an open break, by its kind."""

_ASK_THE_DESK = "Ask the desk what traded."
_WHICH_IS_TRUE = "Ask Tradeweb which is true."

NEXT_STEPS = {
    "unreadable_message": "Read the message in the timeline, and ask for the order's status.",
    "traded_outright": "Call Tradeweb: the pool may have been sold in the market.",
    "flagged_as_exchange": _ASK_THE_DESK,
    "overfill": _ASK_THE_DESK,
    "wrong_fill": _ASK_THE_DESK,
    "invalid_cusip": "Ask Tradeweb what traded.",
    "wrong_cusip": _ASK_THE_DESK,
    "invalid_price": "Have Tradeweb correct the price.",
    "unknown_product": "Have the product added to the venue profile, and the gateway restarted.",
    "cancel_after_fill": _WHICH_IS_TRUE,
    "repair_contradicted": f"{_WHICH_IS_TRUE} If Tradeweb's report is right, an admin can undo the repair.",
    "too_many_messages": "Ask Tradeweb why. Resolving books nothing: have the limit raised and the gateway restarted.",
    "reconciliation": f"{_WHICH_IS_TRUE} Then reconcile the day again on the Close page.",
    "signed_day_changed": "Tell the back office and resolve this break. Then reconcile the day and sign it off again.",
    "stale_order": "Check that the order is not on the Tradeweb screen before you order again.",
    "delivery_in_doubt": "Ask for the order's status, or look on the Tradeweb screen.",
    "stp_misfit": "Have the value changed on the Tradeweb screen, or book the trade by hand.",
    "stp_file": "Have the file restored, or the disk freed.",
    "sequence_gap": "Ask for the messages again, or reconcile the day on the Close page to find what is missing.",
    "sequence_number": "An admin must take the steps above. The runbook explains them.",
    "restored_backup": "An admin must follow the restore procedure in the operations manual.",
    "internal_error": "Report this with the gateway's log, and check the trade on the Tradeweb screen.",
    "cme_source": "Ask CME which is right.",
    "cme_subscription": "Have the subscription's party and entitlement checked, or get the missing days from CME.",
    "untied_message": (
        "Find the trade on the Tradeweb screen, and ask for a resend of whatever has not come. "
        "If it has all come, an admin can tie the report to its exchange with a repair."
    ),
    "missing_report": "Ask for a resend. After a sequence reset, ask Tradeweb to send the report again.",
    "unknown_order": "Look for a second gateway or a restored backup, and find the order's reference in the OMS.",
    "wrong_tie": "Call Tradeweb: a trade may be doubled.",
    "face_mismatch": "Have Tradeweb correct the face that is wrong.",
    "allocation_mismatch": "Allocate again on the Tradeweb screen.",
    "float_mismatch": "Ask Tradeweb which float compensation will be paid.",
    "cash_mismatch": "Ask Tradeweb which figure is right.",
    "one_leg_dead": "Cancel the exchange, or ask Tradeweb to bust the leg that stands.",
}
