"""The subscription (35=AD), its answer, and where the next one must start.

A replay has no end marker and no order, so its newest report proves nothing about the older ones. The start moves
only once the replay is over: when the venue has gone on talking for `quiet_seconds` without sending an old report.
Every time here is the venue's, in whole seconds.
"""

from datetime import UTC, datetime
from typing import NamedTuple

from gateway.cme.profile import MEMBERS, Profile
from gateway.cme.reports import updated_at
from gateway.fix.codec import join, peek, utc_timestamp
from gateway.fix.values import timestamp


def seconds(raw: bytes, tag: int) -> int:
    """A time in a message, or 0."""
    return int(found.timestamp()) if (found := timestamp(peek(raw, tag))) else 0


def moment(at: int) -> datetime:
    return datetime.fromtimestamp(at, UTC)


def request(request_id: str, party: str, since: int, profile: Profile) -> str:
    source = [(447, profile.party_source)] if profile.party_source else []
    parties = [(453, "1"), (448, party), *source, (452, profile.party_role)]
    asked = [(568, request_id), (569, "1"), (263, "1"), (779, utc_timestamp(moment(since)))]
    return join([*asked, *parties, *profile.extra_request.items()])


def refusal(msg_type: str, raw: bytes) -> str | None:
    """Why the venue refuses the subscription, if this message does."""
    if msg_type == "AQ":
        result, status = peek(raw, 749), peek(raw, 750)
        if result == "0" and status in ("0", "1"):
            return None
        how = f"TradeRequestResult(749) {result} and TradeRequestStatus(750) {status}"
    elif msg_type in ("3", "j") and peek(raw, 372) in ("AD", None):
        how = f"35={msg_type}"
    else:
        return None
    return f"CME refused the subscription with {how}" + (f": {text}" if (text := peek(raw, 58)) else "")


class Position(NamedTuple):
    """How far the latest subscription has come. 0 means not yet."""

    epoch: int = 0
    asked: int = 0  # its LastUpdateTime(779)
    covered: int = 0  # every report before this was in hand when it was sent
    opened: int = 0  # the venue's first message after it
    accepted: int = 0
    replaying: int = 0  # when the venue last sent a report from before it accepted
    newest: int = 0  # of its reports
    heard: int = 0

    def caught_up(self, profile: Profile) -> bool:
        return bool(self.accepted) and self.heard - self.replaying >= profile.quiet_seconds

    def unanswered(self, profile: Profile) -> bool:
        return not self.accepted and self.heard - self.opened >= profile.quiet_seconds

    def resume_from(self, profile: Profile) -> int:
        return max(self.asked, self.newest - profile.overlap_seconds) if self.caught_up(profile) else self.asked

    def complete_to(self, profile: Profile) -> int:
        return max(self.covered, self.heard - profile.overlap_seconds) if self.caught_up(profile) else self.covered

    def after_asking(self, epoch: int, raw: bytes, profile: Profile) -> "Position":
        asked = seconds(raw, 779)
        return Position(epoch, asked, max(asked, self.complete_to(profile)))

    def after_hearing(self, epoch: int, msg_type: str, raw: bytes) -> "Position":
        # A Logout is journalled even from beyond a gap, so it does not show that all before it has come.
        if epoch != self.epoch or msg_type in ("A", "5") or not (sent := seconds(raw, 52)):
            return self
        now = self._replace(opened=self.opened or sent, heard=sent)
        if msg_type == "AQ" and not self.accepted and not refusal(msg_type, raw):
            return now._replace(accepted=sent, replaying=sent)
        if msg_type not in MEMBERS:
            return now
        at = min(sent, int(found.timestamp())) if (found := updated_at(raw)) else 0
        return now._replace(newest=max(self.newest, at), replaying=sent if at <= self.accepted else self.replaying)
