"""How figures, times and states are written for people."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from gateway.domain.calendar import NEW_YORK

# Each status bucket's words after a count, and its label on a row.
BUCKETS = {
    "completed": ("complete", "Complete"),
    "screen": ("waiting on the Tradeweb screen", "On the screen"),
    "allocation": ("need allocation", "Needs allocation"),
    "venue": ("awaiting Tradeweb's reply", "Awaiting reply"),
    "queued": ("queued", "Queued"),
    "approval": ("awaiting approval", "Awaiting approval"),
    "broken": ("broken", "Broken"),
    "cancelled": ("cancelled", "Cancelled"),
    "rejected": ("rejected", "Rejected"),
    "expired": ("expired", "Expired"),
}
FILTERS = {"list_name": "List", "upload": "Upload", "account": "Account", "sell_cusip": "Sells", "buy_cusip": "Buys"}
_VALIDATOR_WORDS = (
    (r"^String should have at least 1 character$", "is needed"),
    (r"^String should match pattern .*", "has a character that is not allowed, or is too long"),
    (r"^(List|Dictionary) should have at most ([0-9]+) items.*", r"must have at most \2 lines"),
    (r"^(String|Input|Decimal input|List|Value) should", "must"),
    (r"greater than or equal to", "at least"),
    (r"less than or equal to", "at most"),
)
# What the forms call the API's fields, where that is not the same words.
_FIELDS = {
    "sell_cusip": "Sell 45-day",
    "buy_cusip": "Buy 55-day",
    "allocation_mode": "Allocate",
    "allocations": "Accounts",
    "filename": "File name",
}
# What a refusal says in the API's terms, and the same in the console's.
API_WORDS = (
    ("set replace to reallocate it", "to change its accounts, use “Reallocate” on its page"),
    ("set allow_repeat", "review it again, and tick the box that lets a repeat through"),
    ("by itself, with accept_figures", "on its own page, by accepting those figures"),
    ("its allocation_mode is none", "it was entered as never to be allocated"),
    ("allocation_mode must be pre", "give the accounts now, and not later"),
    ("allocation_mode is pre", "you allocate now"),
    ("allocation_mode is post", "you allocate later"),
    ("allocation_mode is none", "it is never to be allocated"),
    ("when order_type is (market|limit)", r"for a \1 order"),
    ("needs original_face, limit_price or both", "change the face, the limit price or both"),
    ("but original_face is", "but the original face is"),
    ("must differ from sell_cusip", "must differ from the 45-day CUSIP"),
    ("the profile's amend_orders is false, so the venue takes no amendment", "the venue takes no amendments"),
    ("the profile's exchange_flag is channel, so every order", "the venue profile says that every order"),
    (r"are off: set \w+\.enabled to true \(\w+\)", "are off: ask whoever runs the gateway to turn them on"),
    ("set the face unit option to 1, 1000 or 1000000", "choose their unit under “The faces are in”"),
    ("set the face unit to 1", "choose Dollars under “The faces are in”"),
    ("set the hidden rows option to skip or include", "choose what to do under “Hidden and struck-out rows”"),
    ("Set the date order option", "Choose which comes first under “Dates”"),
    ("Set the decimal mark option", "Choose how they are written under “Numbers”"),
    ("because `verify` fails", "because the check of the stored records fails"),
)
# The commands that a break's advice names, and the console's own way to do each.
_COMMANDS = (
    (r"repair (?:reference|void)", "an admin's Repair button"),
    (r"session logout", "“Log out”"),
    (r"session set-numbers --next-(?P<way>in|out) (?P<number>\w+)", r"“Set the numbers” (next \g<way> \g<number>)"),
    (r"session logon", "“Log on” on the Session page"),
    (r"session resend --begin (?P<a>\d+) --end (?P<b>\d+)", r"a resend from \g<a> to \g<b> on the Session page"),
    (r"session resend", "a resend on the Session page"),
    (r"stp reconcile", "the Close page"),
    (r"breaks resolve", "“Resolve” on the break's page"),
)
_UTC_TIME = re.compile(r"\b(2[0-9]{3}-[0-9-]{5} [0-9]{2}:[0-9]{2})(:[0-9]{2}(?:\.[0-9]+)?)? UTC\b")
_MESSAGES = {
    "NewOrderSingle": "Order",
    "NewOrderMultileg": "Order for both legs",
    "NewOrderList": "List of orders",
    "OrderCancelRequest": "Cancel request",
    "OrderCancelReplaceRequest": "Amendment",
    "OrderCancelReject": "Cancel or amendment refused",
    "AllocationInstructionAck": "Answer to the allocation",
}


def face(value: object) -> str:
    if value is None:
        return ""
    amount = Decimal(str(value))
    return f"{amount:,.0f}" if amount == amount.to_integral_value() else f"{amount:,f}"


def plain(value: object) -> object:
    """Return a value as a template prints it: nothing for None, and a decimal without an exponent."""
    return "" if value is None else format(value, "f") if isinstance(value, Decimal) else value


def money(value: object, places: int = 2) -> str:
    """Return an amount with at least its cents, and never rounded. An unknown amount is blank, not zero."""
    if value is None:
        return ""
    whole, _, fraction = f"{Decimal(str(value)):,f}".partition(".")
    return f"{whole}.{fraction.rstrip('0'):0<{places}}"


def total(values: list[object]) -> Decimal | None:
    amounts = [Decimal(str(value)) for value in values if value is not None]
    return sum(amounts, Decimal(0)) if amounts else None


def moment(value: datetime, form: str = "%Y-%m-%d %H:%M:%S") -> str:
    return value.astimezone(NEW_YORK).strftime(form)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def label(name: str) -> str:
    text = name.replace("_", " ")
    return sentence(text.replace("stp ", "STP ").replace("cusip", "CUSIP").replace("exchange id", "Exchange ID"))


def _in_new_york(found: re.Match[str]) -> str:
    try:
        at = datetime.fromisoformat(found[1]).replace(tzinfo=UTC)
    except ValueError:  # the venue's text may hold anything
        return found[0]
    return f"{moment(at, '%Y-%m-%d %H:%M')}{found[2] or ''} New York time"


def untagged(text: str | None) -> str:
    """Return the text with New York times, no FIX tag numbers, and the console's controls for shell commands."""
    text = re.sub(r" \((see )?--[a-z][^)]*\)", "", text or "")
    text = _UTC_TIME.sub(_in_new_york, text)
    if "`" in text:
        text = re.sub(r"Agree our next sequence number .*? resume trading\. ", "", text)  # the break's page lists these
        for command, words in _COMMANDS:
            for verb, instead in (("run ", "use "), ("", "")):
                text = re.sub(rf"{verb}`(?:freddie-gateway )?{command}[^`]*`", instead + words, text)
    return re.sub(r"\b([A-Z][a-z]+[A-Z][A-Za-z]*|Side|Text)\([0-9]+\)", r"\1", text)


def reworded(error: str | None) -> str:
    """Return a refusal in the console's words. It is not for notes and reasons, which are shown as they were typed."""
    text = untagged(error)
    for pattern, said in API_WORDS:
        text = re.sub(pattern, said, text)
    return text


def action_title(kind: str) -> str:
    return label(kind.replace("import", "upload").replace(".", ": "))


def fault(field: str, detail: str) -> str:
    """Return a validator's fault in the words of a form, instead of those of JSON."""
    for pattern, said in _VALIDATOR_WORDS:
        detail = re.sub(pattern, said, detail)
    if field == "body":
        return detail
    # A path also holds references and accounts, which are left as they are.
    parts = [field] if field.startswith("“") else re.split(r"\.(?=[a-z_]+$)|(?<=^carry_over)\.|(?<=^metadata)\.", field)
    names = (_FIELDS.get(part) or (label(part) if re.fullmatch("[a-z_]+", part) else part) for part in parts)
    return f"{', '.join(names)}: {detail}"


def lasted(time: timedelta) -> str:
    minutes = max(0, int(time.total_seconds()) // 60)
    if minutes >= 48 * 60:
        return counted(minutes // (24 * 60), "day")
    parts = [
        counted(number, unit) for number, unit in zip(divmod(minutes, 60), ("hour", "minute"), strict=True) if number
    ]
    return " ".join(parts) or "under a minute"


def message_title(name: str) -> str:
    return _MESSAGES.get(name) or re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).capitalize()


def without_header(raw: str) -> str:
    """Return a FIX message without the header and trailer fields that every message has."""
    return "|".join(field for field in raw.split("\x01") if not re.match(r"(8|9|10|34|35|49|52|56)=", field))
