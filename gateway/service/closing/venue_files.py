"""Reads the STP files that are given as Tradeweb's, and adds what stored files say of the same trade dates."""

import io
import tempfile
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import product
from pathlib import Path
from typing import NamedTuple

from gateway.domain.trade_groups.group import TradeGroup
from gateway.errors import Fault, InvalidError
from gateway.runtime.progress import counted
from gateway.sheets.cells import DateOrder
from gateway.store import closing
from gateway.store.booking import stp_rows
from gateway.store.database import Tx
from gateway.stp.comparison import StpDifference, trade_date
from gateway.stp.netting import net
from gateway.stp.parsing import UnreadableFile
from gateway.stp.reader import BadRow, DamagedRow, Row, read_rows
from gateway.stp.rows import parse_file_name

MOST_BAD_ROWS = 1000
MOST_DAYS = 100  # trade dates in one file
_LATER_DAYS = 10  # whose files are searched for corrections, when a day is reconciled late


class VenueFile(NamedTuple):
    name: str
    content: bytes
    named: date | None  # the day in its name
    rows: dict[date, list[Row]]  # by trade date
    bad: list[BadRow]

    @property
    def day(self) -> date:
        return self.named or max(self.rows, default=date.min)

    def trade_numbers(self, day: date) -> set[object]:
        return {(row.filled.get("dealer"), row.filled["trade_number"]) for row in self.rows.get(day, ())}

    def states(self, day: date) -> set[object]:
        names = "dealer", "trade_number", "breakdown_number", "trade_state"
        return {tuple(map(row.filled.get, names)) for row in self.rows.get(day, ())}

    def whole_days(self) -> set[date]:
        """Return the days that it gives from their beginning. It only amends the trades of its other days."""
        if self.named and (self.named in self.rows or self.named > max(self.rows, default=date.min)):
            return {self.named}
        return {day for day, rows in self.rows.items() if not _amends(rows)}


class VenueRows(NamedTuple):
    live: list[Row]
    bad_rows: list[StpDifference]
    days: set[date]  # every trade date that is compared
    whole: set[date]  # those of which all their trades are known
    files: dict[str, bytes]  # the given files, and the stored ones that were used


def _amends(rows: Sequence[Row]) -> bool:
    """Return whether some rows begin a trade by cancelling it."""
    first = {(row.filled.get("dealer"), row.filled["trade_number"]): row for row in reversed(rows)}
    return any(row.filled["trade_state"] in ("Cancel", "Cancel-mod", "Cancel-brk") for row in first.values())


def refused(name: str, why: str) -> InvalidError:
    return InvalidError([Fault("file", f"{name} {why}")])


def read_file(path: Path, date_order: DateOrder | None, *, limited: bool = True) -> VenueFile:
    """Read a file. With `limited`, stop at once if it is no STP file, since each of our trades would be a break."""
    rows: dict[date, list[Row]] = {}
    bad: list[BadRow] = []

    def not_stp() -> InvalidError:
        how_many = f"more than {MOST_BAD_ROWS:,} rows cannot" if rows else "no row can"
        return refused(path.name, f"is not an STP file, since {how_many} be read (line {bad[0].line}: {bad[0].detail})")

    def keep(error: BadRow) -> None:
        if limited and isinstance(error, DamagedRow):
            raise refused(path.name, f"is damaged: in line {error.line}, {error.column} {error.detail}")
        bad.append(BadRow(*error.args))  # without its traceback, which holds the row's cells
        if limited and len(bad) > MOST_BAD_ROWS:
            raise not_stp()

    try:
        for row in counted(read_rows(path, on_error=keep, date_order=date_order), "Reading Tradeweb's rows"):
            rows.setdefault(trade_date(row.filled), []).append(row)
            if limited and len(rows) > MOST_DAYS:
                raise refused(path.name, f"has more than {MOST_DAYS} trade dates")
    except UnreadableFile as error:
        if limited:
            raise refused(path.name, f"cannot be read: {error}") from None
    if limited and bad and not rows:
        raise not_stp()
    named = parse_file_name(path.name)
    return VenueFile(path.name, path.read_bytes(), named[0] if named else None, rows, bad)


def _read_bytes(name: str, content: bytes, date_order: DateOrder | None = None) -> VenueFile:
    with tempfile.TemporaryDirectory() as directory:
        (path := Path(directory, Path(name).name)).write_bytes(content)
        return read_file(path, date_order, limited=False)


class _Stored:
    """The files of stored reconciliations. A run keeps all that it used, so a day's latest run has all of its rows."""

    def __init__(self, tx: Tx, date_order: DateOrder | None) -> None:
        self._tx, self._date_order = tx, date_order
        self._runs: dict[str, list[VenueFile]] = {}

    def has(self, day: date) -> bool:
        return closing.latest_reconciliation(self._tx, day) is not None

    def about(self, day: date) -> list[VenueFile]:
        days = [day] if self.has(day) else closing.reconciled_after(self._tx, day, _LATER_DAYS)
        files = (file for each in days for file in self._of_latest_run(each) if day in file.rows or day == file.named)
        return list({file.content or file.name: file for file in files}.values())

    def _of_latest_run(self, day: date) -> list[VenueFile]:
        run = closing.latest_reconciliation(self._tx, day)
        assert run
        if run.id not in self._runs:
            with zipfile.ZipFile(io.BytesIO(closing.reconciled_files(self._tx, run))) as archive:
                files = [_read_bytes(name, archive.read(name), self._date_order) for name in archive.namelist()]
            self._runs[run.id] = files
        return self._runs[run.id]


def with_stored_rows(tx: Tx, given: Sequence[VenueFile], date_order: DateOrder | None) -> VenueRows:
    """Net each trade date's rows, from the given files and from the stored files that they do not replace."""
    stored = _Stored(tx, date_order)
    restated = {day for file in given for day in file.whole_days()}
    days = restated | {day for file in given for day in file.rows}
    # The file that is replaced may have amended other days.
    days |= {other for day in restated for file in stored.about(day) if file.day == day for other in file.rows}
    # A file with no row of the day in its name may be misnamed, so it stands for a day of which nothing else is known.
    unnamed = {
        day for file in given if file.named not in file.rows for day, rows in file.rows.items() if not _amends(rows)
    }
    found = VenueRows([], [], days, restated | unnamed | set(filter(stored.has, days)), {})
    used: list[VenueFile] = []
    for day in sorted(days):
        about = stored.about(day)
        _refuse_renamed(given, about)
        kept = [file for at, file in enumerate(about, 1) if not _is_replaced(file, day, given, about[at:])]
        files = sorted([*kept, *given], key=lambda file: (file.day, not (file.named or file.whole_days())))
        live, problems = net(row for file in files for row in file.rows.get(day, ()))
        found.live.extend(live)
        unread = [row for file in files if min(file.day, max(days)) == day for row in file.bad]
        found.bad_rows.extend(_bad_row(row, day) for row in (*unread, *problems))
        used += kept
    # In the order in which they were netted. Files that Tradeweb did not name may share a name.
    names = {file.name for file in given}
    for number, file in enumerate({file.content or file.name: file for file in used}.values(), 1):
        name = file.name
        while name in names or name in found.files:
            name = f"{number}-{name}"
        found.files[name] = file.content
    found.files.update({file.name: file.content for file in given})
    return found


def _refuse_renamed(given: Sequence[VenueFile], stored: Sequence[VenueFile]) -> None:
    for file, earlier in product(given, stored):
        if (
            earlier.named in earlier.rows
            and file.named not in (None, earlier.named)
            and file.content == earlier.content
        ):
            raise refused(file.name, f"is the stored file of {earlier.named} under another day's name")


def _is_replaced(file: VenueFile, day: date, given: Sequence[VenueFile], later: Sequence[VenueFile]) -> bool:
    """Return whether another file stands in for a stored one's rows of a day. `later` are those stored after it."""
    if any(file.content and file.content == other.content for other in given):
        return True
    whole = day in file.whole_days()
    if (day == file.day or not whole) and any(file.day == it.day and it.day in it.whole_days() for it in given):
        # A file without a date in its name that only amends is a later day's, unless the new file has its rows too.
        return bool(file.named or file.whole_days()) or any(file.states(day) <= it.states(day) for it in given)
    # A file of several days replaces it only by giving its trades again, since it may just add a late one.
    others = (other for other in (*later, *given) if day in other.whole_days())
    return whole and any(file.trade_numbers(day) & other.trade_numbers(day) for other in others)


def _bad_row(row: BadRow, day: date) -> StpDifference:
    place, cause = f"{row.path.name}, line {row.line}", f"{row.line} {row.column} {row.detail}"
    return StpDifference("bad_row", place, row.detail, row.column, day=day, cause=cause)


def refuse_own_files(tx: Tx, given: Sequence[VenueFile], groups: Iterable[TradeGroup]) -> None:
    """Refuse a file whose every row is one that the gateway wrote, whatever its name and however it was saved."""
    booked = {
        record.booking.number: record.number for group in groups for record in group.trades.values() if record.booking
    }
    for file in given:
        numbers = {(day, row.filled["trade_number"]) for day, rows in file.rows.items() for row in rows}
        if not numbers or not numbers <= booked.keys():
            continue
        written: dict[str, bytearray] = {}
        for chunk in stp_rows.of_trades(tx, [trade for number, trade in booked.items() if number in numbers]):
            written.setdefault(chunk.file, bytearray()).extend(chunk.data)
        ours = {cells for name, data in written.items() for cells in _cells_in(_read_bytes(name, bytes(data)))}
        if ours.issuperset(_cells_in(file)):
            raise refused(file.name, "is the gateway's own STP file. Reconcile with the one that Tradeweb writes")


def _cells_in(file: VenueFile) -> Iterator[frozenset[object]]:
    """Yield each row's cells, apart from Execution Time, which a spreadsheet spoils."""
    rows = (row for rows in file.rows.values() for row in rows)
    return (frozenset(cell for cell in row.filled.items() if cell[0] != "execution_time") for row in rows)
