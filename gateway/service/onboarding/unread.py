"""Lists the fields that came from the venue and that the profile gives no meaning."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from gateway.fix.codec import UnparseableError, split
from gateway.fix.dictionary import Dictionary
from gateway.fix.places import layout_with
from gateway.fix.tags import MsgType, Tag
from gateway.service.onboarding.logs import LogMessage
from gateway.tradeweb.profile import Profile

MOST_FIELDS = 2000
_LONGEST_VALUE = 60
# The readers find these without an entry in `read_layouts`.
_FEES = {Tag.NoMiscFees, Tag.MiscFeeAmt, Tag.MiscFeeBasis, Tag.MiscFeeCurr}
_ACCOUNTS = {Tag.NoAllocs, Tag.AllocAccount, Tag.AllocQty}
_PARTIES = {Tag.NoPartyIDs, Tag.PartyID, Tag.PartyIDSource, Tag.PartyRole}
_ALSO_READ = {"AS": _FEES, "AK": {Tag.ExecID}, "AE": _FEES | _ACCOUNTS | _PARTIES}


@dataclass
class UnreadField:
    msg_type: str
    tag: int
    name: str | None  # None if the dictionary lacks it
    count: int
    example: str


def tags_read(profile: Profile) -> dict[str, set[int]]:
    """Return the tags that have a meaning, by MsgType."""
    read = {
        msg_type: layout_with(places.values()).every_tag().union(_ALSO_READ.get(msg_type, ()))
        for msg_type, (places, _) in profile.places().items()
    }
    read[MsgType.EXECUTION_REPORT].update(
        profile.stp_column_tags.values(), profile.accepted.where, profile.accepted_on_terms.where
    )
    return read


def unread_fields(messages: Iterable[LogMessage], profile: Profile, dictionary: Dictionary) -> list[UnreadField]:
    """Return the unread fields of the messages' bodies, with those that the dictionary lacks first."""
    envelope = dictionary.envelope.every_tag()
    read = {msg_type: tags | envelope for msg_type, tags in tags_read(profile).items()}
    found: dict[tuple[str, int], UnreadField] = {}
    for _, _, msg_type, raw in messages:
        known = read.get(msg_type, envelope)
        with suppress(UnparseableError):  # it has a break
            for tag, value in split(raw):
                if tag in known:
                    continue
                if unread := found.get((msg_type, tag)):
                    unread.count += 1
                elif len(found) < MOST_FIELDS:
                    name = dictionary.fields[tag].name if tag in dictionary.fields else None
                    found[msg_type, tag] = UnreadField(msg_type, tag, name, 1, value[:_LONGEST_VALUE])
    return sorted(found.values(), key=lambda unread: (unread.name is not None, unread.msg_type, unread.tag))
