"""Records refusals and downloads, and exports the record of actions."""

from gateway.domain.calendar import NEW_YORK, new_york_date
from gateway.errors import Fault, InvalidError
from gateway.service.blotters.records import PageRequest, Records
from gateway.service.gateway import Gateway
from gateway.service.reports.results import MAX_ROWS, Download, Format, download
from gateway.sheets.writing import Value
from gateway.store import actions, counters
from gateway.store.actions import ActionFilter
from gateway.store.blotters import latest

NOBODY = "(not signed in)"
MOST_REFUSALS = 200  # in a New York day, for each caller and status


def _line(text: str, most: int) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:most])[:most]


def record_download(gateway: Gateway, actor: str, file_name: str, selection: str | None) -> None:
    action = actions.Action(
        gateway.clock(), actor, "download", _line(file_name, 200), selection and _line(selection, 1000)
    )
    with gateway.database.write() as tx:
        actions.record(tx, action)


def record_refusal(gateway: Gateway, actor: str, credential: str, status: int, request: str, why: str) -> None:
    """Record a refused request, up to a daily limit for each caller and status.

    Past the limit this only reads, so that a client in a loop can neither fill the disk nor hold the lock.
    """
    now = gateway.clock()
    counter = f"refusals {new_york_date(now)} {status} {credential}"
    with gateway.database.read() as tx:
        if counters.value(tx, counter) >= MOST_REFUSALS:
            return
    with gateway.database.write() as tx:
        count, reason = counters.advance(tx, counter), _line(f"{status}: {why}", 300)
        if count == MOST_REFUSALS:
            reason += f" This makes {MOST_REFUSALS} with this status today, and no more are recorded until tomorrow."
        if count <= MOST_REFUSALS:
            actions.record(tx, actions.Action(now, actor, "refusal", _line(request, 200), reason))


def export_actions(gateway: Gateway, wanted: ActionFilter, form: Format) -> Download:
    found = Records(gateway).actions(PageRequest(MAX_ROWS), wanted)
    if found.next_cursor:
        raise InvalidError([Fault("filter", f"gives more than {MAX_ROWS:,} actions: choose a day, person or kind")])
    table: list[tuple[Value, ...]] = [("id", "at", "actor", "kind", "subject", "reason")]
    table += [(a.id, a.at.astimezone(NEW_YORK).isoformat(), a.actor, a.kind, a.subject, a.reason) for a in found.items]
    return download(gateway, "actions", form, {"Actions": table})


def kinds_recorded(gateway: Gateway, known: dict[str, int]) -> dict[str, int]:
    """Return each kind of action with its last id. No index has the kinds, so only what follows `known` is read."""
    with gateway.database.read() as tx:
        if (last := max(known.values(), default=0)) > latest.last_action_id(tx):  # a backup has been restored
            known, last = {}, 0
        return known | actions.kinds(tx, last)
