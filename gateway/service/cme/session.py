"""What the CME session is: its header, and what it asks for after each Logon."""

from uuid import uuid4

from gateway.cme import subscription
from gateway.cme.profile import SESSION, TARGET_SUB_ID
from gateway.cme.subscription import REQUEST
from gateway.domain.notes import OUT
from gateway.fix.tags import Tag
from gateway.service.cme.capture import profile_of, read_cursor
from gateway.service.gateway import Gateway
from gateway.session.recovery import ByResubscribing
from gateway.session.state import SessionSpec
from gateway.settings import CmeSettings
from gateway.store.blotters import queries


def session_spec(gateway: Gateway, cme: CmeSettings) -> SessionSpec:
    profile = profile_of(gateway.settings)

    def request(logon: bytes) -> tuple[str, str]:
        now = subscription.seconds(logon, Tag.SendingTime) or int(gateway.clock().timestamp())
        with gateway.database.read() as tx:
            # The worker may be behind, which only makes the start earlier. It may not even have seen the first request.
            since = read_cursor(tx).resume_from(profile)
            if not since and (first := queries.message_page(tx, OUT, REQUEST, queries.PageRequest(1)).items):
                since = subscription.seconds(first[0].raw, Tag.LastUpdateTime)
        since = max(since or now - cme.look_back_hours * 3600, now - profile.replay_days * 86400)
        return REQUEST, subscription.request(uuid4().hex[:20], cme.party_id, since, profile)

    header = (TARGET_SUB_ID, *profile.extra_header.items())
    return SessionSpec(SESSION, cme, header, ByResubscribing(request, subscription.refusal))
