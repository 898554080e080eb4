"""Appends the committed rows to the STP files, and opens a break when it cannot.

The worker hands over the rows that it has just committed, and `append` writes them without asking the database.
Anything else is left to `export`, which compares each file with the database. Within a second the file is synced, and
only then is it recorded as written that far. After a death, the bytes past that point are checked and written again.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import structlog

from gateway.domain.calendar import new_york_date
from gateway.errors import ConflictError, LostLeadershipError, NotFoundError
from gateway.runtime import stats
from gateway.service.booking.stp_day import DAY_REACHED, stp_day
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.gateway import Gateway
from gateway.store import closing, counters, state
from gateway.store.booking import stp_rows
from gateway.store.database import Tx
from gateway.store.leader import Leadership
from gateway.stp import files
from gateway.stp.rows import file_name

log = structlog.get_logger()

RETRY_SECONDS = 1.0
_REMEDY = "Nothing more is written to it until it is put back. `freddie-gateway stp rebuild` makes a true copy."
_IF_PROMOTED = ". If this database is a promoted replica or a snapshot, run `freddie-gateway db restore --in-place`"


class _ForeignChangeError(Exception):
    """The file is not what the gateway wrote."""


@dataclass
class _OpenFile:
    """The file that takes new rows, as this writer last left it."""

    name: str
    written: int
    signature: str
    stored_signature: str  # as the database has it


class StpWriter:
    """It serves one term of leadership, since what it remembers may not be true of a later one."""

    def __init__(self, gateway: Gateway, leadership: Leadership) -> None:
        self._gateway, self._leadership = gateway, leadership
        self._retry_at: dict[str, float] = {}
        self._refused: dict[str, tuple[str, int, str]] = {}  # by name: the signature, `written`, and what is wrong
        self._days = date.min, date.min  # the clock's, and the one whose file takes new rows
        self._open: _OpenFile | None = None
        self._latencies = stats.Counters()  # of the writes that are not yet recorded

    def append(self, rows: stp_rows.NewRows) -> None:
        """Write rows that have just been committed."""
        if (file := self._open) and (file.name, file.written) == (rows.file, rows.start):
            with suppress(OSError):  # `export` meets it again, and reports it
                if signature := self._write(rows, file.signature, sync=False):
                    file.written, file.signature = rows.start + len(rows.data), signature
                    return
        self.export()

    def record(self) -> None:
        """Sync what `append` has written, and store how far that is."""
        if (file := self._open) is None or file.signature == file.stored_signature:
            return
        try:
            with suppress(FileNotFoundError):  # it is recorded all the same, so that its loss becomes a break
                files.flush(self._gateway.settings.stp_directory / file.name)
        except OSError:
            self._open = None  # `export` writes those bytes again, and reports what stands in the way
            return
        with self._recording() as tx:
            stp_rows.note_appended(tx, file.name, file.stored_signature, file.written, file.signature)
        file.stored_signature = file.signature

    def export(self) -> bool:
        """Write some of what is outstanding. Returns whether anything was written."""
        self.record()
        self._open = None
        todays = file_name(self._day(), self._gateway.settings.stp.format)
        with self._gateway.database.read() as tx:
            outstanding = stp_rows.to_flush(tx, todays)
        progressed = False
        for file in outstanding:
            if time.monotonic() >= self._retry_at.get(file.name, 0):
                progressed |= self._flush(file)
        return progressed

    def _day(self) -> date:
        now = self._gateway.clock()
        if (today := new_york_date(now)) != self._days[0]:
            with self._gateway.database.read() as tx:
                day, reached = stp_day(tx, now), counters.value(tx, DAY_REACHED)
            if day.toordinal() != reached:
                with self._gateway.database.write() as tx:
                    counters.put(tx, DAY_REACHED, day.toordinal())
            if day > today:
                log.warning("the clock has gone back, so STP rows go to a later day's file", day=str(day))
            self._days = today, day
        return self._days[1]

    def _flush(self, file: stp_rows.File) -> bool:
        path, problem, progressed = self._gateway.settings.stp_directory / file.name, None, False
        try:
            progressed = self._catch_up(file, path)
        except _ForeignChangeError as error:
            problem = f"The STP file {path} {error}. {_REMEDY}"
        except OSError as error:
            problem = f"The STP file {path} cannot be written: {error.strerror}. Its rows are safe, and will follow."
        if problem:
            self._retry_at[file.name] = time.monotonic() + RETRY_SECONDS
        if problem != file.problem:
            with unit_of_work(self._gateway, self._leadership) as work:
                stp_rows.note(work.tx, file.name, problem=problem)
                if problem and file.problem:
                    work.alarm("stp_file", file.name, None)  # a new problem is a new break
                work.alarm("stp_file", file.name, problem)
        return progressed

    def _catch_up(self, file: stp_rows.File, path: Path) -> bool:
        signature = files.signature(path)
        if signature is None and file.written:
            with self._gateway.database.read() as tx:
                if closing.may_be_removed(tx, file):
                    return False
        untouched = signature is not None and signature == file.signature
        if untouched and file.written == file.committed:
            self._keep_open(file.name, file.written, signature)
            return False
        # Bytes past `written` are written again: they may be in the cache only, after a death or a failed sync.
        size = file.written if untouched else min(file.written, self._verified_size(file, path, signature))
        with self._gateway.database.read() as tx:
            data, committed_at = stp_rows.next_bytes(tx, file.name, size), stp_rows.committed_at(tx, file.name, size)
        signature = self._write(
            stp_rows.NewRows(file.name, size, committed_at or self._gateway.clock(), data), signature
        )
        with self._recording() as tx:
            stp_rows.note(tx, file.name, written=size + len(data), signature=signature)
        self._keep_open(file.name, size + len(data), signature)
        return bool(data)

    def _keep_open(self, name: str, written: int, signature: str | None) -> None:
        self._open = _OpenFile(name, written, signature, signature) if signature else None

    def _write(self, rows: stp_rows.NewRows, checked: str | None, *, sync: bool = True) -> str | None:
        """Write rows in a file that still has the `checked` signature, and return its new one."""
        self._leadership.renew()
        if not self._leadership.fresh:
            raise LostLeadershipError("the lease has run out")
        path = self._gateway.settings.stp_directory / rows.file
        signature = files.write_at(path, rows.start, rows.data, checked, sync=sync)
        if rows.data:
            self._latencies.observe(stats.STP_LATENCY, (self._gateway.clock() - rows.at).total_seconds())
        return signature

    @contextmanager
    def _recording(self) -> Iterator[Tx]:
        with self._gateway.database.write() as tx:
            self._leadership.check(tx)
            booking = state.lock(tx, "booking")
            booking.count(self._latencies)
            state.save(tx, "booking", booking)
            yield tx
        self._latencies.clear()

    def _verified_size(self, file: stp_rows.File, path: Path, signature: str | None) -> int:
        if signature is None:
            if file.written:
                raise _ForeignChangeError("has gone")
            return 0
        if self._refused.get(file.name, ())[:2] != (signature, file.written):
            size = path.stat().st_size
            offset = files.first_difference(path, self._committed(file.name))
            if offset is not None:
                fault = f"differs from what the gateway committed, from byte {offset}"
                fault += _IF_PROMOTED if offset == file.committed else ""
            elif self._lost_whole_rows(file, size):
                fault = "has lost rows that the back office may have loaded already"
            else:
                return size
            self._refused[file.name] = signature, file.written, fault
        raise _ForeignChangeError(self._refused[file.name][2])

    def _lost_whole_rows(self, file: stp_rows.File, size: int) -> bool:
        """Return whether a synced row begins at or after the file's end. If none does, only the last row is torn."""
        if size == 0 or size >= file.written:
            return size < file.written
        with self._gateway.database.read() as tx:
            rest = stp_rows.next_bytes(tx, file.name, size - 1)
        return size + rest.index(b"\n") < file.written

    def _committed(self, name: str) -> Iterator[bytes]:
        """Yield the committed bytes. A day's file may be large, so the lease is renewed between reads."""
        offset = 0
        while True:
            self._leadership.renew()
            with self._gateway.database.read() as tx:
                data = stp_rows.next_bytes(tx, name, offset)
            if not data:
                return
            yield data
            offset += len(data)


def rebuild(gateway: Gateway, day: date, directory: Path) -> list[Path]:
    """Write a day's files again, byte for byte, somewhere else."""
    if directory.resolve() == gateway.settings.stp_directory.resolve():
        raise ConflictError("rebuild into another directory: the back office may be reading this one")
    with gateway.database.snapshot() as tx:
        names = [name for style in ("comma", "fixed") if stp_rows.file(tx, name := file_name(day, style))]
        if not names:
            raise NotFoundError(f"no STP rows were written on {day}")
        if taken := [name for name in names if (directory / name).exists()]:
            raise ConflictError(f"{directory / taken[0]} exists already")
        directory.mkdir(parents=True, exist_ok=True)
        for name in names:
            # Under another name until it is whole, so that half a copy is never taken for the file.
            with TemporaryDirectory(dir=directory) as scratch:
                partial, offset, signature = Path(scratch, "partial"), 0, None
                for data in stp_rows.contents(tx, name):
                    signature = files.write_at(partial, offset, data, signature)
                    offset += len(data)
                partial.rename(directory / name)
    return [directory / name for name in names]
