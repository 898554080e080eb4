"""The subscription (35=AD), its answer, and where the next one must start.

A replay has no end marker and no order, so its newest report proves nothing about the older ones. The start moves
only once the replay is over: when the venue has kept sending for `quiet_seconds`, and none of it was an old report.
Every time here is the venue's, in whole seconds.
"""

from datetime import UTC, datetime
from typing import NamedTuple

from gateway.cme.profile import MEMBERS, CmeProfile
from gateway.cme.trades import updated_at
from gateway.fix.codec import join, peek, utc_timestamp
from gateway.fix.tags import MsgType, Tag
from gateway.fix.values import timestamp

REQUEST, ACK = MsgType.TRADE_CAPTURE_REPORT_REQUEST.value, MsgType.TRADE_CAPTURE_REPORT_REQUEST_ACK.value
_REJECTS = MsgType.REJECT, MsgType.BUSINESS_MESSAGE_REJECT
_MATCHED_TRADES = _SNAPSHOT_AND_UPDATES = "1"
_SUCCESSFUL, _ACCEPTED, _COMPLETED = "0", "0", "1"


def unix_time(raw: bytes, tag: int) -> int:
    """Return a message's timestamp field in whole seconds since 1970, or 0 if it has none."""
    return int(found.timestamp()) if (found := timestamp(peek(raw, tag))) else 0


def utc_time(at: int) -> datetime:
    return datetime.fromtimestamp(at, UTC)


def request(request_id: str, party: str, since: int, profile: CmeProfile) -> str:
    source = [(Tag.PartyIDSource, profile.party_source)] if profile.party_source else []
    parties = [(Tag.NoPartyIDs, "1"), (Tag.PartyID, party), *source, (Tag.PartyRole, profile.party_role)]
    kind = [(Tag.TradeRequestType, _MATCHED_TRADES), (Tag.SubscriptionRequestType, _SNAPSHOT_AND_UPDATES)]
    asked = [(Tag.TradeRequestID, request_id), *kind, (Tag.LastUpdateTime, utc_timestamp(utc_time(since)))]
    return join([*asked, *parties, *profile.extra_request.items()])


def refusal(msg_type: str, raw: bytes) -> str | None:
    """Return why the venue refuses the subscription, if this message does."""
    if msg_type == ACK:
        result, status = peek(raw, Tag.TradeRequestResult), peek(raw, Tag.TradeRequestStatus)
        if result == _SUCCESSFUL and status in (_ACCEPTED, _COMPLETED):
            return None
        how = f"TradeRequestResult(749) {result} and TradeRequestStatus(750) {status}"
    elif msg_type in _REJECTS and peek(raw, Tag.RefMsgType) in (REQUEST, None):
        how = f"35={msg_type}"
    else:
        return None
    return f"CME refused the subscription with {how}" + (f": {text}" if (text := peek(raw, Tag.Text)) else "")


class Cursor(NamedTuple):
    """How far the latest subscription has come. 0 means not yet."""

    epoch: int = 0
    asked: int = 0  # its LastUpdateTime(779)
    covered: int = 0  # every report before this had been received when it was sent
    opened: int = 0  # the venue's first message after it
    accepted: int = 0
    replaying: int = 0  # when the venue last sent a report from before it accepted
    newest: int = 0  # the time of its newest report
    heard: int = 0  # the venue's latest message

    def caught_up(self, profile: CmeProfile) -> bool:
        return bool(self.accepted) and self.heard - self.replaying >= profile.quiet_seconds

    def unanswered(self, profile: CmeProfile) -> bool:
        return not self.accepted and self.heard - self.opened >= profile.quiet_seconds

    def resume_from(self, profile: CmeProfile) -> int:
        return max(self.asked, self.newest - profile.overlap_seconds) if self.caught_up(profile) else self.asked

    def complete_to(self, profile: CmeProfile) -> int:
        return max(self.covered, self.heard - profile.overlap_seconds) if self.caught_up(profile) else self.covered

    def after_asking(self, epoch: int, raw: bytes, profile: CmeProfile) -> "Cursor":
        asked = unix_time(raw, Tag.LastUpdateTime)
        return Cursor(epoch, asked, max(asked, self.complete_to(profile)))

    def after_hearing(self, epoch: int, msg_type: str, raw: bytes) -> "Cursor":
        sent = unix_time(raw, Tag.SendingTime)
        # A Logout is journalled even from beyond a gap, so it does not show that all before it has come.
        if epoch != self.epoch or msg_type in (MsgType.LOGON, MsgType.LOGOUT) or not sent:
            return self
        now = self._replace(opened=self.opened or sent, heard=sent)
        if msg_type == ACK and not self.accepted and not refusal(msg_type, raw):
            return now._replace(accepted=sent, replaying=sent)
        if msg_type not in MEMBERS:
            return now
        at = min(sent, int(found.timestamp())) if (found := updated_at(raw)) else 0
        return now._replace(newest=max(self.newest, at), replaying=sent if at <= self.accepted else self.replaying)
