"""After a restore, the OMS's retry of a lost request must not trade again."""

from collections.abc import Sequence
from decimal import Decimal

from gateway.domain.facts import AnyRequest, ExchangeRequest, ExecutionReport, OrderRequest, parent_id_of
from gateway.domain.lifecycle import DEAD, Stage
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView
from gateway.errors import ConflictError
from gateway.service.blotters.records import groups_of
from gateway.store.booking import recovered
from gateway.store.booking.totals import DECODERS
from gateway.store.database import Tx


def refuse_lookalikes(tx: Tx, kind: str, requests: Sequence[AnyRequest]) -> None:
    for body in recovered.without_reference(tx, kind):
        view = DECODERS[kind].decode(body)
        ordered = _ordered_faces(tx, view.id)
        if request := next((request for request in requests if _may_be(request, view, ordered)), None):
            raise ConflictError(
                f"{request.reference} matches {view.id}, which the venue has already and whose reference was lost. "
                f"Give {view.id} its reference with `repair reference`, and then send this again"
            )


def _ordered_faces(tx: Tx, name: str) -> set[Decimal | None]:
    """Each OrderQty(38) that the venue has given it, since a trader may have changed the face on the screen."""
    facts = (fact for group in groups_of(tx, [name]) for fact in group.facts)
    return {fact.order_qty for fact in facts if isinstance(fact, ExecutionReport) and parent_id_of(fact.ref) == name}


def _may_be(request: AnyRequest, view: ExchangeView | OrderView, ordered: set[Decimal | None]) -> bool:
    """What the reports do not show is taken to match."""

    def fits(cusip: str | None, asked: str | None, face: Decimal | None, stage: Stage) -> bool:
        in_part = stage in (Stage.PART_FILLED, Stage.ENDED_SHORT) and (face or 0) <= request.face
        return (not cusip or asked in (None, cusip)) and (not face or request.face in (face, *ordered) or in_part)

    if isinstance(request, OrderRequest) and isinstance(view, OrderView):
        stands = view.stage not in DEAD
        return stands and view.side == request.side and fits(view.cusip, request.cusip, view.original_face, view.stage)
    assert isinstance(request, ExchangeRequest) and isinstance(view, ExchangeView)
    legs = [(leg, asked) for leg, asked in ((view.sell, request.sell_cusip), (view.buy, request.buy_cusip)) if leg]
    stands = any(leg.stage not in DEAD for leg, _ in legs)
    return stands and all(fits(leg.cusip, asked, leg.original_face, leg.stage) for leg, asked in legs)


def rebuilt_requests(tx: Tx, ids: Sequence[str]) -> dict[str, AnyRequest]:
    correlations = (group.correlation() for group in groups_of(tx, ids))
    parents = (parent for found in correlations for parent in (*found.exchanges, *found.orders))
    return {
        request.id: request for parent in parents if (request := getattr(parent, "request", None)) and request.recovered
    }
