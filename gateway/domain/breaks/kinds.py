"""Every kind of break: when it opens, why, what closes it, and what a person should do about it.

The console shows the advice, and `make reference` writes all of it into the manual.
"""

from typing import NamedTuple


class BreakKind(NamedTuple):
    at_once: bool  # otherwise it opens after the grace period, since a later message may explain it
    cause: str
    closed_by: str  # what closes it without a person resolving it
    advice: str  # plain text, which makes sense both on the break's page and in the manual


_CONFIRM_FILL = (
    "Have the desk confirm what traded. If the report is wrong, have Tradeweb correct it. "
    "Otherwise an admin can accept its figures, or void the trade."
)
_CORRECT = "Have Tradeweb correct the trade. If the figures are right after all, an admin can accept them."
_CORRECT_OR_VOID = "Have Tradeweb correct the trade, or have an admin void it."
_RESEND = "If messages were missed, an admin can ask for a resend."
_WHICH_IS_TRUE = "Ask Tradeweb which is true."

_AT_ONCE, _AFTER_GRACE = True, False

KINDS = {
    "unreadable_message": BreakKind(
        _AT_ONCE,
        "A needed value is missing or malformed, or the message type is unknown.",
        "A readable copy of the report",
        "Read the message, and ask its sender about it. If it names an order, ask for its status.",
    ),
    "traded_outright": BreakKind(
        _AT_ONCE,
        "A leg was filled without 7024=19. It is booked as an ordinary trade.",
        "A correction with 7024=19, or a bust",
        "Have an admin halt trading and check the exchange flag in the venue profile. Call the desk and Tradeweb, "
        "because a leg may have traded in the market.",
    ),
    "flagged_as_exchange": BreakKind(
        _AT_ONCE,
        "An ordinary order came back with 7024=19, as when a trader moves it to the exchange screen.",
        "Nothing",
        _CONFIRM_FILL,
    ),
    "overfill": BreakKind(_AT_ONCE, "More face has traded than was ordered.", "A correction or bust", _CONFIRM_FILL),
    "wrong_fill": BreakKind(
        _AT_ONCE,
        "An ordinary order traded in another CUSIP or beyond its limit, or a trade's fills differ in dealer or "
        "settlement date, or an exchange's in trade date.",
        "A correction or bust",
        _CONFIRM_FILL,
    ),
    "wrong_account": BreakKind(
        _AT_ONCE,
        "The venue has allocated to an account that `limits.accounts` does not list, and that the trade is not "
        "already booked to.",
        "A new allocation report, or a restart with the account listed",
        "Allocate again to the right accounts, or have the account added to the limits.",
    ),
    "invalid_cusip": BreakKind(
        _AT_ONCE,
        "A trade's SecurityID(48) is not a valid CUSIP. An ordinary trade may have an ISIN.",
        "A correction or bust",
        _CORRECT_OR_VOID,
    ),
    "wrong_cusip": BreakKind(
        _AT_ONCE,
        "A leg is not in the CUSIP that we ordered, both legs are in the same one, or a trade's fills are in several.",
        "A correction or bust",
        _CORRECT,
    ),
    "invalid_price": BreakKind(
        _AT_ONCE,
        "A fill has no price in percent of par, or one that is not positive.",
        "A correction or bust",
        _CORRECT_OR_VOID,
    ),
    "unknown_product": BreakKind(
        _AT_ONCE,
        "The venue profile's `stp_products` lacks the trade's SecurityType(167) and Product(460).",
        "A restart with a profile that has them",
        "Have the product added to the venue profile, and the gateway restarted.",
    ),
    "cancel_after_fill": BreakKind(
        _AT_ONCE, "A filled leg was also cancelled or rejected. The fill stands.", "A bust", _WHICH_IS_TRUE
    ),
    "repair_contradicted": BreakKind(
        _AT_ONCE,
        "A later report contradicts a person's repair.",
        "The repair being undone, or a correction",
        "Ask Tradeweb which is true. If Tradeweb's report is right, an admin can undo the repair.",
    ),
    "too_many_messages": BreakKind(
        _AT_ONCE,
        "One trade has more messages than `limits.max_messages_per_trade`. It is set aside and not booked, and the "
        "other trades go on.",
        "A restart with a limit that is high enough",
        "Ask Tradeweb why. Have the limit raised and the gateway restarted, or have an admin void the trade and then "
        "resolve the break.",
    ),
    "reconciliation": BreakKind(
        _AT_ONCE,
        "Tradeweb's STP file differs from our trades.",
        "A later reconciliation of the day that does not find it",
        "Ask Tradeweb which is true. Then reconcile the day again.",
    ),
    "signed_day_changed": BreakKind(
        _AT_ONCE,
        "Trades of a day that was signed off have been booked, changed or reversed.",
        "Nothing",
        "Tell the back office and resolve the break. Then reconcile the day and sign it off again.",
    ),
    "stale_order": BreakKind(
        _AT_ONCE,
        "The venue asked for a resend of an order whose deadline had passed, so the gateway sent a gap fill instead.",
        "Any report on the order",
        "Check that the order is not on the Tradeweb screen. If it is not there, void it.",
    ),
    "delivery_in_doubt": BreakKind(
        _AT_ONCE,
        "The sequence numbers were reset, or the database was restored, before an order or instruction was answered. "
        "Or it was queued through a long outage, and the next Logon could not show that it had not been sent.",
        "An answer, or a new allocation that the venue does not refuse",
        "Ask for the order's status, and look on the Tradeweb screen. If it is not there, void it.",
    ),
    "stp_misfit": BreakKind(
        _AT_ONCE,
        "A value does not fit its STP column. The file gets only the block row, or no row at all.",
        "A new value that fits",
        "Tell the back office which rows the STP file lacks, and have the value changed on the screen.",
    ),
    "stp_file": BreakKind(
        _AT_ONCE,
        "An STP file is gone, altered or cannot be written.",
        "A complete and correct file",
        "Have the disk, its mount and its permissions checked, or the file rebuilt. If it is rebuilt, tell the back "
        "office, which must not load rows twice.",
    ),
    "sequence_gap": BreakKind(
        _AT_ONCE,
        "Messages from the venue were passed over, or may have been lost at a reset. It gives the times, and what was "
        "open.",
        "Nothing",
        "If the break names a resend, have an admin ask for it. In any case, reconcile the day with Tradeweb's file "
        "before you resolve the break.",
    ),
    "sequence_number": BreakKind(
        _AT_ONCE,
        "One side's sequence number is too low, Logons keep failing, the venue does not resend, or the stored numbers "
        "belong to other CompIDs.",
        "An established session without a gap, unless the venue passed over our unanswered Logons",
        "Have an admin take the steps that the break gives. The runbook explains them.",
    ),
    "restored_backup": BreakKind(
        _AT_ONCE,
        "The database was restored, or has proved to be an older copy.",
        "Nothing",
        "Have an admin take the steps for recovering after a restore, in order.",
    ),
    "internal_error": BreakKind(
        _AT_ONCE,
        "The correlator failed on one exchange. Its messages are kept.",
        "A release that can apply them",
        "Report it with the gateway's log, and check the trade on the Tradeweb screen.",
    ),
    "cme_source": BreakKind(
        _AT_ONCE,
        "On the CME feed, an identifier's source does not fit its venue. The identifier is withheld.",
        "A corrected report, or a cancel",
        "Ask CME which is right.",
    ),
    "cme_subscription": BreakKind(
        _AT_ONCE,
        "CME refuses or ignores the subscription, or an outage was longer than it replays.",
        "An accepted subscription, but not after such an outage",
        "Have the subscription's party and entitlement checked, or get the missing days from CME.",
    ),
    "untied_message": BreakKind(
        _AFTER_GRACE,
        "The other leg of an exchange is missing, or a message refers to something that has not arrived. An untied "
        "leg is not booked.",
        "The missing message",
        "Find the trade on the Tradeweb screen. If messages were missed, an admin can ask for a resend. If it is a "
        "leg or an allocation of an exchange that the gateway has, an admin can tie the two with a repair.",
    ),
    "missing_report": BreakKind(
        _AFTER_GRACE,
        "One of these has not arrived: a fragment of an allocation report, a report that the venue has since "
        "cancelled, an execution that CumQty(14) or OrdStatus(39) shows, or something that may have been lost at a "
        "reset. It opens at once if the venue then calls a live order unknown. After a restore, it is also raised for "
        "STP rows that the reports do not explain.",
        "The missing report, or a replacement for the incomplete one",
        "If messages were missed, an admin can ask for a resend. Otherwise, and after a sequence reset, ask Tradeweb "
        "to send the report again.",
    ),
    "unknown_order": BreakKind(
        _AFTER_GRACE,
        "The venue reports on a ClOrdID(11) in the gateway's format that this database does not have. The exchange or "
        "order is rebuilt from the reports. It is also raised for an amendment that the database lacks.",
        "`repair reference`",
        "Look for a second gateway or a restored backup. Find the order in the OMS, and have an admin give it its "
        "reference with a repair. If the break names an amendment, compare the order with the Tradeweb screen.",
    ),
    "wrong_tie": BreakKind(
        _AFTER_GRACE,
        "The legs' SecondaryOrderIDs or Exchange IDs differ, only a placeholder tied them, a side has a second trade, "
        "a 35=AE and a 35=8 have the same figures and no identifier in common, "
        "a report is on the other side, or two orders were given one execution. A second trade with 7024=19 is never "
        "booked.",
        "A correction or bust",
        "Call Tradeweb: a trade may be doubled.",
    ),
    "face_mismatch": BreakKind(
        _AFTER_GRACE,
        "The legs' faces differ, the fills add up to more than CumQty(14), the face is a thousandth of ours, or an "
        "order is called filled at less with no restatement.",
        "A correction",
        _CORRECT,
    ),
    "allocation_mismatch": BreakKind(
        _AFTER_GRACE,
        "The legs' accounts differ, or do not add up to the face.",
        "A new allocation report",
        "Allocate again on the Tradeweb screen.",
    ),
    "float_mismatch": BreakKind(
        _AFTER_GRACE,
        "A float compensation is negative, only some accounts have one, or the accounts' total differs from the 55's "
        "figure by more than a cent for each account.",
        "A correction or a new report",
        _CORRECT,
    ),
    "cash_mismatch": BreakKind(
        _AFTER_GRACE,
        "A trade's amounts contradict each other, its price, or its accounts.",
        "A correction or a new report",
        _CORRECT,
    ),
    "trade_capture_mismatch": BreakKind(
        _AFTER_GRACE,
        "A TradeCaptureReport (35=AE) that is not booked matches no execution, or cancels or changes one.",
        "The fill, correction or bust that agrees with it",
        "Ask Tradeweb which is true. Have Tradeweb send the fill, correction or bust that is missing.",
    ),
    "one_leg_dead": BreakKind(
        _AFTER_GRACE,
        "One leg was cancelled, rejected, expired or busted, and the other is still working or filled.",
        "A cancel or bust of the other leg",
        "If the other leg is working, cancel the exchange. If it has filled, ask Tradeweb to bust it.",
    ),
}
