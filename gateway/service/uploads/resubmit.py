"""Turns exchanges that ended without trading back into rows, so that they are checked and sent as a file's would be."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import count

from gateway.domain.facts import ExchangeRequest
from gateway.service.blotters.records import holder_of
from gateway.service.gateway import Gateway
from gateway.service.trading.submit import stored_requests
from gateway.service.uploads.checking import DEAD, Payload, check_rows, option_errors
from gateway.service.uploads.results import Checked, HeldBack, Options, RowProblem, Totals
from gateway.service.uploads.rows import Line, Reading
from gateway.sheets.cells import quoted
from gateway.store import uploads
from gateway.store.database import Tx
from gateway.store.trading import submitted


def check_again(gateway: Gateway, ids: Sequence[str], options: Options) -> Checked:
    if errors := list(option_errors(options)):
        return Checked([], errors, [], Totals(), blocked=True)
    reading, sources = Reading(), dict[str, str]()
    given: dict[str, Payload] = {}
    with gateway.database.snapshot() as tx:
        requests, successors = stored_requests(tx, ids), uploads.successors(tx, ids)
        now = submitted.by_reference(tx, [request.reference for request in requests.values()])
        unwanted, rows = set(options.leave_out), count(1)
        for name in sorted(unwanted - {name for r in requests.values() for name in (r.id, r.reference)}):
            reading.errors.append(RowProblem(None, None, f"{quoted(name)} cannot be left out: it is not among these"))
            reading.blocked = True
        for request in (requests[name] for name in ids):
            if later := successors.get(request.id):
                reading.warnings.append(RowProblem(None, None, f"{request.reference} has been sent again as {later}"))
            elif (status := now[request.reference].status) not in DEAD:  # a late fill revives it
                reading.warnings.append(RowProblem(None, None, f"{request.reference} is now {status}, and is left out"))
            else:
                reference = _next_reference(tx, request.reference, sources)
                sources[reference], given[reference] = request.id, _beyond_rows(request, options)
                terms = reference, request.sell_cusip, request.buy_cusip
                shares: list[tuple[str | None, Decimal]] = [(a.account, a.face) for a in request.allocations]
                day = options.settlement_date or request.settlement_date
                lines = [Line(next(rows), *terms, *share, day) for share in shares or [(None, request.face)]]
                if unwanted.isdisjoint((request.id, request.reference)):
                    reading.lines += lines
                else:
                    numbers = [line.row for line in lines]
                    reading.left_out.append(HeldBack(reference, request.sell_cusip, numbers, request.face, "choice"))
    return replace(check_rows(gateway, reading, options, given), sent_again_from=sources)


def _beyond_rows(request: ExchangeRequest, options: Options) -> Payload:
    kept = {"allocation_mode": request.allocation_mode, "trader": options.trader or request.trader}
    metadata = dict(request.metadata) | options.metadata
    return {name: value for name, value in (kept | {"metadata": metadata}).items() if value}


def _next_reference(tx: Tx, reference: str, taken: dict[str, str]) -> str:
    """OMS-1 becomes OMS-1-R2, and then OMS-1-R3."""
    stem = re.sub(r"-R[0-9]+$", "", reference)
    names = (f"{stem[: 32 - len(end)]}{end}" for end in (f"-R{number}" for number in count(2)))
    return next(name for name in names if not (name in taken or holder_of(tx, name)))
