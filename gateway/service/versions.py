"""A form carries the version of what it showed, so that it cannot act on anything else."""

import json

from gateway.domain.lifecycle import AGREED
from gateway.domain.trade_groups.changes import digest_of
from gateway.errors import ConflictError


class StaleFormError(ConflictError):
    def __init__(self, what: str = "It has changed since this form was shown") -> None:
        super().__init__(f"{what}, so nothing was done. This is how it stands now.")


def version_of(body: str) -> str:
    """Of the terms of a published exchange, order or trade. Being sent or acknowledged changes none of them."""
    view = json.loads(body)
    legs = [leg for leg in (view.get("sell", view), view.get("buy")) if leg]
    terms = [
        [[leg.get(name) for name in ("cusip", "original_face", "filled_face", "limit_price", "price")] for leg in legs],
        [leg.get("stage", leg.get("status")) in AGREED for leg in legs],
        [(a["account"], a["original_face"], a.get("exchange_id")) for a in view["allocations"]],
        (view.get("pending_allocation") or {}).get("allocations"),
        [repair["id"] for repair in view.get("repairs", ())],
    ]
    return digest_of(json.dumps(terms))
