"""What the venue's Logout means, and the text of each sequence break, with the commands that mend it."""

import re
from datetime import UTC, datetime

_TOO_LOW = re.compile(r"seq.*(too low|too small|lower than|less than)|(too low|lower than).*seq", re.IGNORECASE)
_ABOUT_NUMBERS = re.compile(r"seq|\b34\b|expect", re.IGNORECASE)
_EXPECTED = re.compile(r"expect[^0-9]{0,40}?(?:\(34\)[^0-9]{0,20})?(?<!\()([0-9]{1,18})", re.IGNORECASE)
_OTHER_CAUSE = re.compile(
    r"password|credential|authenti|authori|user|locked|disabled|closed|maintenance|hours|time|already|later",
    re.IGNORECASE,
)
_REASON = '--reason "..."'
COMPARE = (
    "Compare the day's trades with the venue's, using `freddie-gateway stp reconcile FILE` on the venue's STP file, "
    f"and then run `freddie-gateway breaks resolve BREAK {_REASON}`."
)
HALTED = (
    "The venue has had messages that this database lacks, as after a replica was promoted, so the gateway treats it as "
    "restored: trading is halted, and what was queued is in doubt."
)
RESET_AT_LOGON = (
    "The venue answers each Logon with ResetSeqNumFlag(141), and then ends the connection. Set "
    "`fix.reset_on_logon = true`, and start `freddie-gateway serve` again. Orders wait in the outbox until then."
)


def expected_in(text: str) -> int | None:
    """Return the sequence number that a Logout's text says the venue expects, if it names one."""
    return int(found[1]) if (found := _EXPECTED.search(text)) else None


def says_too_low(text: str, *, refusal: bool) -> bool:
    """Return whether a Logout's text means that our MsgSeqNum(34) is too low.

    A Logon's number cannot be too high, so any mention of numbers in the `refusal` of a Logon means that.
    """
    if _TOO_LOW.search(text):
        return True
    if refusal:
        return bool(_ABOUT_NUMBERS.search(text)) and not names_another_cause(text)
    return "seq" in text.lower() and expected_in(text) is not None


def names_another_cause(text: str) -> bool:
    return bool(_OTHER_CAUSE.search(text))


def _setting(option: str) -> str:
    return (
        f"`freddie-gateway session logout`, `freddie-gateway session set-numbers {option} {_REASON}` and "
        "`freddie-gateway session logon`"
    )


def ours_too_low(expected: int | None) -> str:
    ask = "Confirm with the venue the number that it expects" if expected else "Ask the venue which NUMBER it expects"
    commands = _setting(f"--next-out {expected or 'NUMBER'}")
    return f"{ask}, and check that no other gateway uses these CompIDs. Then run {commands}."


def theirs_too_low() -> str:
    return (
        f"Confirm with the venue that it has started its numbers again, and run {_setting('--next-in 1')}. The venue "
        "then resends all that it has numbered. Do not give its current number, which would pass over those messages."
    )


def not_resent(highest: int) -> str:
    return (
        "If the venue limits a ResendRequest, set `fix.resend_chunk` and start `freddie-gateway serve` again. If it no "
        f"longer has the messages, pass over them with {_setting(f'--next-in {highest + 1}')}."
    )


def gap(first: int, last: int | None, cause: str, extent: str, *, can_resend: bool) -> str:
    """Return the text of a `sequence_gap` break. `last` is None if we cannot know how far the venue had numbered."""
    lost = f"{first} to {last} did not all arrive" if last else f"{first} and above may not all have arrived"
    resend = f"Ask for them with `freddie-gateway session resend --begin {first} --end {last} {_REASON}`. "
    remedy = resend + COMPARE if can_resend and last else COMPARE
    return f"The venue's messages with MsgSeqNum(34) {lost}, and {cause}. {extent} {remedy}"


def extent(since: datetime, now: datetime, ids: list[str], count: int, *, ended: bool) -> str:
    """Say what lost messages could have been about. `ids` are the first of `count` open exchanges and orders."""
    first, last = (f"{time.astimezone(UTC):%Y-%m-%d %H:%M:%S.%f}"[:-3] + " UTC" for time in (since, now))
    end = f"by {last}" if ended else f"before the session was established again after the reset at {last}"
    names = ", ".join(ids) + (f" and {count - len(ids):,} more" if count > len(ids) else "")
    return (
        f"They were sent at or after {first}, and {end}. "
        + (f"Open at the time: {names}. " if count else "No exchange or order was open at the time. ")
        + "An open trade that is left in doubt gets a break of its own. A trade done on Tradeweb's screen, or a "
        "correction, bust or reallocation made there, may be missing with no other break."
    )


def other_comp_ids(stored: tuple[str, str], configured: tuple[str, str]) -> str:
    return (
        f"The database belongs to SenderCompID(49) {stored[0]} and TargetCompID(56) {stored[1]}, but the settings have "
        f"{configured[0]} and {configured[1]}. Correct the settings. If the CompIDs have really changed, stop every "
        f"instance and run `freddie-gateway session reset-numbers {_REASON}` with the new settings."
    )
