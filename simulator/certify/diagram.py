"""Where each arrow of a sequence diagram goes, and what it says. The template draws them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gateway.fix.codec import SESSION_TYPES
from simulator.certify.bench import Profile
from simulator.certify.scene import Event, Message, Tags

LANES = {"oms": 36, "gateway": 226, "venue": 546, "trader": 676}
WIDTH, TOP, ROW = 712, 56, 25

_SIDES = {"1": "buy", "2": "sell"}
_EXEC_TYPES = {"0": "acknowledged", "4": "cancelled", "8": "rejected", "C": "expired", "D": "restated"}
_EXEC_TYPES |= {"F": "fill", "G": "corrected", "H": "busted", "I": "status"}
# Values worth a word on the arrow, by tag.
_REMARKS = {
    71: {"1": "replaces", "2": "cancels"},
    87: {"1": "rejected"},
    431: {"7": "rejected"},
    123: {"Y": "gap fill"},
    141: {"Y": "reset"},
    43: {"Y": "resent"},
    97: {"Y": "again"},
}


class Arrow(NamedTuple):
    start: int
    end: int
    y: int
    label: str
    kind: str  # fix, session, lost, act or note
    number: int | None  # in the transcript


def arrows(events: Sequence[Event], profile: Profile) -> Iterator[Arrow]:
    number = 0
    for row, event in enumerate(events):
        start, end, y = LANES[event.source], LANES[event.target], TOP + row * ROW
        if not isinstance(event, Message):
            yield Arrow(start, end, y, event.label, "note" if start == end else "act", None)
            continue
        number += 1
        kind = "lost" if event.lost else "session" if event.msg_type in SESSION_TYPES else "fix"
        yield Arrow(start, (start + end) // 2 - 60 if event.lost else end, y, caption(event, profile), kind, number)


def _has(tags: Tags, codes: Profile) -> bool:
    wanted = {150: codes["exec_type"], 39: codes["ord_status"], **codes.get("where", {})}
    return all(tags.get(int(tag)) == str(text) for tag, text in wanted.items())


def caption(message: Message, profile: Profile) -> str:
    tags = message.tags
    remarks = [_SIDES.get(tags.get(54, ""))]
    if message.msg_type == "8":
        named = [name.replace("_", " ") for name in ("accepted_on_terms", "accepted") if _has(tags, profile[name])]
        remarks += named[:1] or [_EXEC_TYPES.get(tags.get(150, ""))]
    remarks += [words.get(tags.get(tag, "")) for tag, words in _REMARKS.items()]
    said = ", ".join(filter(None, [*remarks, "not received" if message.lost else None]))
    return f"{message.label}: {said}" if said else message.label
