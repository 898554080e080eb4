"""An evidence bundle: a zip file of who asked, the raw messages and the STP rows."""

import io
import zipfile
from codecs import BOM_UTF8
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from decimal import Decimal
from hashlib import sha256
from tempfile import TemporaryFile
from typing import IO, Any

import msgspec

from gateway.domain.calendar import NEW_YORK
from gateway.domain.facts import journal_id_of
from gateway.domain.views.resources import TradeView
from gateway.errors import Fault, InvalidError, NotFoundError
from gateway.runtime.progress import counted
from gateway.service.gateway import Gateway
from gateway.service.reports.results import Download, rows_for, table_of
from gateway.sheets.writing import to_csv
from gateway.store import actions, approvals, journal
from gateway.store.blotters import reader
from gateway.store.blotters.filters import RecordFilter
from gateway.store.blotters.reader import Stored
from gateway.store.booking import stp_rows, trade_groups
from gateway.store.database import Tx, in_turns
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


class Archive(ExitStack):
    """A zip file in the making. Its members grow in temporary files, so that none is ever held in memory."""

    def __init__(self) -> None:
        super().__init__()
        self._files: dict[str, IO[bytes]] = {}
        self._marked: set[str] = set()  # the CSV files that need a byte-order mark

    def add(self, name: str, content: bytes) -> None:
        if name not in self._files:
            self._files[name] = self.enter_context(TemporaryFile())  # noqa: SIM115
        self._files[name].write(content)

    def add_rows(self, name: str, rows: Iterable[Sequence[object]]) -> None:
        if (content := to_csv(rows)).startswith(BOM_UTF8):
            self._marked.add(name)
        self.add(name, content.removeprefix(BOM_UTF8))

    def zipped(self, manifest: dict[str, object]) -> IO[bytes]:
        """Return a temporary file of the members, and of a manifest to which their hashes are added."""
        whole, hashes = TemporaryFile(), {}  # noqa: SIM115
        with zipfile.ZipFile(whole, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, file in counted(self._files.items(), "Packing files", len(self._files)):
                digest, piece = sha256(), BOM_UTF8 * (name in self._marked)
                with archive.open(name, "w", force_zip64=file.tell() > 2**30) as member:
                    file.seek(0)
                    while piece := piece + file.read(1024 * 1024):
                        digest.update(piece)
                        member.write(piece)
                        piece = b""
                hashes[name] = digest.hexdigest()
            archive.writestr("manifest.json", indented(manifest | {"sha256": hashes}))
        whole.seek(0)
        return whole


def evidence(gateway: Gateway, wanted: RecordFilter | str, actor: str, sort: PageRequest | None = None) -> Download:
    """Return the bundle for the exchanges, orders or trades that a filter finds, or for one by its id."""
    now, selection = gateway.clock(), {"id": wanted} if isinstance(wanted, str) else _selection(wanted)
    with gateway.database.snapshot() as tx, Archive() as archive:
        found: Iterable[Stored]
        if isinstance(wanted, str):
            found = list(reader.find(tx, [wanted]).values())
            wanted = RecordFilter(found[0].kind if found else "trade")
        elif reader.count(tx, wanted) > MAX_EXCHANGES:
            raise InvalidError([Fault("filter", f"finds more than {MAX_EXCHANGES:,} {wanted.kind}s: add a day")])
        else:
            found = reader.matching(tx, wanted, sort)
        if not (count := add_records(archive, tx, wanted, found)[0]):
            raise NotFoundError("no exchange matches" if wanted.kind == "exchange" else "nothing matches")
        head = journal.by_ids(tx, [journal.head(tx)])
        manifest: dict[str, object] = {
            "made_at": now.isoformat(),
            "made_by": actor,
            "selection": selection,
            f"{wanted.kind}s": count,
            "journal_head": {"id": head[0].id, "hash": head[0].hash.hex()} if head else None,
        }
        name = f"evidence-{now.astimezone(NEW_YORK):%Y%m%d-%H%M%S}.zip"
        return Download(name, "application/zip", archive.zipped(manifest))


def _selection(wanted: RecordFilter) -> dict[str, str]:
    """Return a filter under the names of the route's parameters."""
    names = {"trade_kind": "kind", "day": "trade_date"} if wanted.kind == "trade" else {}
    return {names.get(name, name): str(value) for name, value in vars(wanted).items() if value and name != "kind"}


def add_records(archive: Archive, tx: Tx, wanted: RecordFilter, found: Iterable[Stored]) -> tuple[int, set[str]]:
    """Add some records, their results, who asked for them, their raw messages and their STP rows.

    Returns how many there are, and the ids of the breaks that their trade groups have had.
    """
    kind, count, sums = wanted.kind, 0, dict[object, Any]()
    ids, entries, trades, breaks = set[str](), set[int](), set[int](), set[str]()
    archive.add_rows("results.csv", table_of(kind, [])[:1])
    archive.add(f"{kind}s.json", b"[")
    for turn in in_turns(counted(found, f"Writing {kind}s")):
        for view in (stored.view for stored in turn):
            archive.add(f"{kind}s.json", (b",\n" if count else b"\n") + indented(view))
            ids.update([view.id, view.exchange or view.order or view.id] if isinstance(view, TradeView) else [view.id])
            count += 1
        rows = list(rows_for(tx, wanted, turn))
        archive.add_rows("results.csv", table_of(kind, rows)[1 : 1 + len(rows)])
        _add_up(sums, rows)
        for group in trade_groups.load(tx, list({stored.group for stored in turn})).values():
            entries.update(map(journal_id_of, group.facts))
            trades.update(record.number for record in group.trades.values())
            breaks.update(group.closed)
    archive.add(f"{kind}s.json", b"\n]")
    archive.add_rows("results.csv", table_of(kind, list(sums.values()))[1 + len(sums) :])
    asked = sorted(actions.about(tx, list(ids)), key=lambda action: action.at)
    for some in in_turns([("at", "actor", "kind", "exchange", "reason", "request"), *asked]):
        archive.add_rows("actions.csv", some)
    if decided := approvals.about(tx, list(ids)):
        archive.add("approvals.json", indented(decided))
    archive.add_rows("journal.csv", [("id", "at", "session", "epoch", "direction", "seq_num", "msg_type", "hash")])
    archive.add("messages.log", b"")
    for its in in_turns(counted(journal.each_of(tx, entries), "Writing messages")):
        index = ((e.id, e.at, e.session, e.epoch, e.direction, e.seq_num, e.msg_type, e.hash.hex()) for e in its)
        archive.add_rows("journal.csv", index)
        for e in its:
            archive.add("messages.log", f"{e.id} {journal.stamp(e.at)} {e.direction} ".encode() + e.raw + b"\n")
    for chunk in stp_rows.of_trades(tx, trades):
        archive.add(f"stp/rows-from-{chunk.file}", chunk.data)  # so that an extract is never loaded as the day's file
    return count, breaks


def _add_up(sums: dict[object, Any], rows: Iterable[Any]) -> None:
    """Add each row of results into one that counts towards the same totals, so that the rows need not be kept."""
    for row in rows:
        alike = (
            *(getattr(row, name, None) for name in ("status", "side", "due", "in_dollars", "derived")),
            *map(type, row),
        )
        if earlier := sums.get(key := (alike, bool(row.original_face))):
            sums[key] = row._make(a + b if isinstance(a, Decimal) else a for a, b in zip(row, earlier, strict=True))
        else:
            sums[key] = row
