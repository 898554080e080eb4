"""An evidence bundle: a zip file of who asked, the raw messages and the STP rows."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from hashlib import sha256
from itertools import islice

import msgspec

from gateway.domain.calendar import NEW_YORK
from gateway.domain.facts import journal_id_of
from gateway.domain.views.lines import RecordView
from gateway.domain.views.resources import TradeView
from gateway.errors import Fault, InvalidError, NotFoundError
from gateway.service.blotters.records import groups_of
from gateway.service.gateway import Gateway
from gateway.service.reports.results import Download, rows_for, table_of
from gateway.sheets.writing import to_csv
from gateway.store import actions, approvals, journal
from gateway.store.blotters import reader
from gateway.store.blotters.filters import RecordFilter
from gateway.store.booking import stp_rows
from gateway.store.database import Tx
from gateway.store.paging import PageRequest

MAX_EXCHANGES = 20_000


def indented(value: object) -> bytes:
    return msgspec.json.format(msgspec.json.encode(value))


def zipped(files: Mapping[str, bytes]) -> bytes:
    bundle = io.BytesIO()
    with zipfile.ZipFile(bundle, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return bundle.getvalue()


def evidence(gateway: Gateway, wanted: RecordFilter | str, actor: str, sort: PageRequest | None = None) -> Download:
    """Return the bundle for the exchanges, orders or trades that a filter finds, or for one by its id."""
    now = gateway.clock()
    with gateway.database.snapshot() as tx:
        every = reader.find(tx, [wanted]).values() if isinstance(wanted, str) else reader.matching(tx, wanted, sort)
        if not (found := list(islice(every, MAX_EXCHANGES + 1))):
            raise NotFoundError(
                "no exchange matches" if getattr(wanted, "kind", "") == "exchange" else "nothing matches"
            )
        kind, views = found[0].kind, [stored.view for stored in found]
        if len(views) > MAX_EXCHANGES:
            raise InvalidError([Fault("filter", f"finds more than {MAX_EXCHANGES:,} {kind}s: add a day")])
        table = table_of(kind, list(rows_for(tx, RecordFilter(kind) if isinstance(wanted, str) else wanted, found)))
        files = {f"{kind}s.json": indented(views), "results.csv": to_csv(table), **records_of(tx, views)}
        head = journal.by_ids(tx, [journal.head(tx)])
    manifest = {
        "made_at": now.isoformat(),
        "made_by": actor,
        "selection": {"id": wanted} if isinstance(wanted, str) else _selection(wanted),
        f"{kind}s": len(views),
        "journal_head": {"id": head[0].id, "hash": head[0].hash.hex()} if head else None,
        "sha256": {name: sha256(content).hexdigest() for name, content in files.items()},
    }
    name = f"evidence-{now.astimezone(NEW_YORK):%Y%m%d-%H%M%S}.zip"
    return Download(name, "application/zip", zipped({"manifest.json": indented(manifest), **files}))


def _selection(wanted: RecordFilter) -> dict[str, str]:
    """Return a filter under the names of the route's parameters."""
    names = {"trade_kind": "kind", "day": "trade_date"} if wanted.kind == "trade" else {}
    return {names.get(name, name): str(value) for name, value in vars(wanted).items() if value and name != "kind"}


def records_of(tx: Tx, views: Sequence[RecordView]) -> dict[str, bytes]:
    """Return the files of who asked for some records, their raw messages and their STP rows."""
    ids = [view.id for view in views]
    ids += sorted(
        {parent_id for view in views if isinstance(view, TradeView) and (parent_id := view.exchange or view.order)}
    )
    found = groups_of(tx, ids)
    entries = journal.by_ids(tx, list({journal_id_of(fact) for group in found for fact in group.facts}))
    asked = sorted(actions.about(tx, ids), key=lambda action: action.at)
    stp: dict[str, list[bytes]] = {}
    for chunk in stp_rows.of_trades(tx, [record.number for group in found for record in group.trades.values()]):
        stp.setdefault(chunk.file, []).append(chunk.data)
    decided = approvals.about(tx, ids)
    index = [(e.id, e.at, e.session, e.epoch, e.direction, e.seq_num, e.msg_type, e.hash.hex()) for e in entries]
    return {
        "actions.csv": to_csv([("at", "actor", "kind", "exchange", "reason", "request"), *asked]),
        **({"approvals.json": indented(decided)} if decided else {}),
        "journal.csv": to_csv([("id", "at", "session", "epoch", "direction", "seq_num", "msg_type", "hash"), *index]),
        "messages.log": b"".join(
            f"{e.id} {journal.stamp(e.at)} {e.direction} ".encode() + e.raw + b"\n" for e in entries
        ),
        # Under another name, so that an extract is never loaded as the day's file.
        **{f"stp/rows-from-{name}": b"".join(parts) for name, parts in stp.items()},
    }
