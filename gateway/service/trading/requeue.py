"""Makes queued orders again when the profile has changed, so that none leaves with a flag that has been corrected."""

from contextlib import suppress

from msgspec.structs import replace

from gateway.domain.facts import ExchangeRequest, OrderRequest, Withdrawn, parent_id_of
from gateway.errors import InvalidError, NotFoundError
from gateway.fix.refs import refs_in
from gateway.service.gateway import Gateway
from gateway.service.trading.plan import Plan, planning
from gateway.service.trading.submit import messages_for, submitted_facts
from gateway.store import counters, outbox

_DIALECT = "dialect"  # a counter: part of the digest of the profile and dictionary at the last start


def requeue_for_profile(gateway: Gateway) -> None:
    digest = int(gateway.dialect[2][:15], 16)
    with gateway.database.read() as tx:
        if (before := counters.value(tx, _DIALECT)) == digest:
            return
    with planning(gateway, "gateway") as plan:
        for row in outbox.claim_all(plan.tx) if before else ():
            if row.msg_type in outbox.ORDER_TYPES:
                _plan_again(plan, row)
        counters.put(plan.tx, _DIALECT, digest)


def _plan_again(plan: Plan, row: outbox.Queued) -> None:
    """An order that the new profile would refuse is withdrawn."""
    refs = refs_in(row.msg_type, row.body)
    parent_ids = list(dict.fromkeys(filter(None, map(parent_id_of, refs))))
    stored = submitted_facts(plan.tx, parent_ids)
    requests: list[ExchangeRequest | OrderRequest] = [replace(stored[name], at=row.created_at) for name in parent_ids]
    body = None
    if isinstance(requests[0], ExchangeRequest) or plan.gateway.profile.exchange_flag != "channel":
        with suppress(InvalidError, NotFoundError):
            body = next(message.body for message in messages_for(plan.gateway, requests) if message.ref == row.ref)
    plan.rewrites.append((row, body))
    for ref in () if body else refs:
        plan.record("withdraw", ref.partition("-")[0], Withdrawn(ref), "The new venue profile does not allow it.")
