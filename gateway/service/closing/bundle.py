"""The bundle of a signed day's evidence, and its check, which needs no database."""

import base64
import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from datetime import datetime, time, timedelta
from decimal import Decimal
from hashlib import file_digest
from pathlib import Path
from typing import IO, Any

import msgspec

from gateway.domain.calendar import NEW_YORK
from gateway.domain.cash.amounts import ZERO
from gateway.domain.ids import BUY, SELL
from gateway.domain.views.closing import DayTotals, ReconciliationView, SignOffView
from gateway.domain.views.lines import DOLLARS, Line, lines_of
from gateway.domain.views.resources import TradeView
from gateway.errors import GatewayError
from gateway.runtime.progress import counted
from gateway.service.closing.totals import digest_of_day
from gateway.service.reports.cash_report import cash_in, cash_table
from gateway.service.reports.evidence import Archive, add_records, indented
from gateway.store import closing, journal
from gateway.store.blotters import reader
from gateway.store.blotters.filters import RecordFilter
from gateway.store.database import Tx, in_turns

MAX_UNPACKED_BYTES = 4 * 1024**3
_NEEDED = ("manifest.json", "sign_off.json", "trades.json", "journal.jsonl")


def make_bundle(tx: Tx, signed: SignOffView, run: ReconciliationView) -> IO[bytes]:
    """Return the bundle as a temporary file."""
    of_day, start = RecordFilter("trade", day=signed.day), datetime.combine(signed.day, time(), NEW_YORK)
    with Archive() as archive:
        archive.add("sign_off.json", indented(signed))
        _, breaks = add_records(archive, tx, of_day, reader.matching(tx, of_day))
        archive.add_rows("cash.csv", cash_table(cash_in(tx, of_day)))
        archive.add("breaks.json", indented(closing.breaks_since(tx, start, breaks)))
        archive.add("reconciliation.json", indented(run))
        archive.add("journal.jsonl", b"")
        previous = None
        entries = closing.journal_between(tx, start, start + timedelta(days=1), signed.journal_id)
        for entry in counted(entries, "Writing the journal"):
            previous = previous or journal.hash_before(tx, entry.id)
            archive.add("journal.jsonl", msgspec.json.encode(entry._asdict()) + b"\n")
        with zipfile.ZipFile(io.BytesIO(closing.reconciled_files(tx, run))) as theirs:
            for name in theirs.namelist():
                archive.add(f"venue/{name}", theirs.read(name))
        not_due = sorted(name for name, its in reader.totals(tx, of_day, "id").items() if not its.due)
        return archive.zipped({"not_due": not_due, "hash_before_journal": (previous or journal.GENESIS).hex()})


def _sha256(file: Any) -> str:
    with file:
        return file_digest(file, "sha256").hexdigest()


def check_bundle(path: Path, expected_sha256: str | None = None) -> Iterator[str]:
    """Check a day's bundle, and yield a sentence for each check that passes.

    Only the SHA-256 from the sign-off shows that nobody has made the whole bundle anew.
    """
    found = _sha256(path.open("rb"))
    if expected_sha256 and found != expected_sha256.strip().lower():
        raise GatewayError(f"{path} has the SHA-256 {found}, so it is not the bundle that was signed")
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise GatewayError(f"{path} unpacks to more than {MAX_UNPACKED_BYTES // 1024**3} GiB")
            if missing := [name for name in _NEEDED if name not in archive.namelist()]:
                raise GatewayError(f"{path} is not a day's bundle: it lacks {missing[0]}")
            yield from _check(archive)
    except (zipfile.BadZipFile, zlib.error, ValueError, KeyError, TypeError, msgspec.DecodeError) as error:
        raise GatewayError(f"{path} cannot be read as a day's bundle: {error}") from error
    yield f"The bundle's SHA-256 is {found}{', as expected' if expected_sha256 else ''}."


def _added_up(trades: Sequence[TradeView], not_due: list[str] | None) -> DayTotals:
    """Work a day's totals out again from its trades. An older bundle has no `not_due`, and added every currency."""
    due = [(t, lines) for t in trades if t.id not in (not_due or ()) and (lines := [x for x in lines_of(t) if x.due])]
    counted = [(t, lines) for t, lines in due if not_due is None or t.currency in (None, DOLLARS)]
    known = (
        t.net_money is not None if not_due is None else all(x.net_money is not None for x in lines)
        for t, lines in counted
    )

    def added(name: str, side: str, among: Sequence[tuple[TradeView, list[Line]]] = counted) -> Decimal:
        return sum((getattr(line, name) or ZERO for t, lines in among if t.side == side for line in lines), ZERO)

    faces = added("original_face", SELL, due), added("original_face", BUY, due)
    money = added("net_money", SELL), added("net_money", BUY), added("float_compensation", BUY)
    return DayTotals(len(due), *faces, *money, len(due) - sum(known))


def _check(archive: zipfile.ZipFile) -> Iterator[str]:
    manifest = json.loads(archive.read("manifest.json"))
    hashes = {name: _sha256(archive.open(name)) for name in archive.namelist() if name != "manifest.json"}
    if differing := sorted(
        name for name in hashes | manifest["sha256"] if hashes.get(name) != manifest["sha256"].get(name)
    ):
        raise GatewayError(f"{differing[0]} has been changed, added or removed")
    yield f"All {len(hashes)} files match the manifest."

    signed = msgspec.json.decode(archive.read("sign_off.json"), type=SignOffView)
    bodies = msgspec.json.decode(archive.read("trades.json"), type=list[msgspec.Raw])
    decode, not_due = msgspec.json.Decoder(TradeView).decode, manifest.get("not_due")
    parts = [astuple(_added_up(list(map(decode, turn)), not_due)) for turn in (*in_turns(bodies), [])]
    totals = tuple(map(sum, zip(*parts, strict=True)))
    if (totals, digest_of_day(map(decode, bodies))) != (astuple(signed.totals), signed.digest):
        raise GatewayError("the trades in the bundle are not those that were signed off")
    yield f"The {signed.totals.trades:,} trades give the totals that {signed.by} signed off for {signed.day}."

    previous, count = bytes.fromhex(manifest["hash_before_journal"]), 0
    for count, line in enumerate(archive.open("journal.jsonl"), 1):  # noqa: B007
        fields = json.loads(line)
        entry = journal.Entry(**fields | {name: base64.b64decode(fields[name]) for name in ("raw", "hash")})
        previous = journal.chain(previous, entry.id, journal.stamp(datetime.fromisoformat(fields["at"])), entry)
        if previous != entry.hash or (entry.id == signed.journal_id and previous.hex() != signed.journal_hash):
            raise GatewayError(f"journal entry {entry.id} does not match its hash")
    yield f"The day's {count:,} journal entries are chained without a gap."
