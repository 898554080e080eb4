"""An STP directory or file that fails, or that someone else changes."""

import errno
import os
import shutil
from datetime import UTC, datetime

import pytest

from gateway.errors import ConflictError, LostLeadershipError
from gateway.service.booking import correlate, stp_writer
from gateway.service.booking.stp_writer import StpWriter, rebuild
from gateway.store import leader
from gateway.stp import files
from tests.support.desk import MORNING
from tests.support.venue import begin, complete

ROWS = 8  # for each leg: the block, its Cancel-brk and two accounts


@pytest.fixture(params=["restarted", "running"])
def desk(desk, request, monkeypatch):
    """A writer that keeps running appends from memory, and a new one begins from the database."""
    if request.param == "running":
        monkeypatch.setattr(stp_writer, "RETRY_SECONDS", 0)
        desk.stp_writer = StpWriter(desk.gateway, desk.leadership)
    return desk


@pytest.fixture
def path(desk):
    complete(desk, "FIRST")
    return desk.settings.stp_directory / "TWTRD20270112C.TXT"


def assert_whole(desk, exchanges):
    desk.work()
    assert (desk.breaks(), len(desk.stp())) == ([], ROWS * exchanges)
    desk.verify()


def fill_the_disk(patch, room):
    write = os.pwrite

    def pwrite(descriptor, data, offset):
        if offset >= room:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(descriptor, data[: room - offset], offset)

    patch.setattr(os, "pwrite", pwrite)


def append_without_recording(desk, monkeypatch):
    """Leave a second exchange's blocks in the file, with a writer that has yet to record them."""
    writer = StpWriter(desk.gateway, desk.leadership)
    _, sell, buy = begin(desk, "SECOND")
    writer.export()
    with monkeypatch.context() as patch:
        patch.setattr(desk, "work", lambda: correlate.apply_journal(desk.gateway, desk.leadership, writer))
        desk.receive(sell.accepted(), buy.accepted())
    assert (len(desk.stp()), desk.call("GET", "/v1/status")["stp_backlog_bytes"] > 0) == (ROWS + 2, True)
    return writer


def test_a_writer_that_dies_before_it_records_its_rows_doubles_none(desk, path, monkeypatch):
    append_without_recording(desk, monkeypatch)
    written = path.read_bytes()
    desk.work()
    assert (path.read_bytes(), desk.breaks(), desk.call("GET", "/v1/status")["stp_backlog_bytes"]) == (written, [], 0)


def test_rows_that_are_lost_before_they_are_recorded_are_a_break_too(desk, path, monkeypatch):
    size = path.stat().st_size
    desk.stp_writer = append_without_recording(desk, monkeypatch)
    os.truncate(path, size)
    desk.work()
    assert (desk.breaks(), path.stat().st_size) == (["stp_file"], size)


def test_an_unwritable_directory_is_one_break_and_its_rows_follow(desk):
    desk.settings.stp_directory.touch()  # stops root too, which permissions would not
    complete(desk, "FIRST")
    complete(desk, "SECOND")
    assert desk.breaks() == ["stp_file"]
    desk.settings.stp_directory.unlink()
    assert_whole(desk, 2)


def test_a_disk_that_fills_in_mid_row_doubles_nothing(desk, path, monkeypatch):
    with monkeypatch.context() as patch:
        fill_the_disk(patch, room := path.stat().st_size + 100)
        complete(desk, "SECOND")
    assert (desk.breaks(), path.stat().st_size) == (["stp_file"], room)
    assert_whole(desk, 2)


def test_bytes_whose_sync_failed_are_not_trusted_to_be_on_the_disk(desk, path, monkeypatch):
    def fsync(_descriptor):
        raise OSError(errno.EIO, os.strerror(errno.EIO))

    synced, offsets, write = path.stat().st_size, [], os.pwrite
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        complete(desk, "SECOND")
    assert desk.breaks() == ["stp_file"]
    monkeypatch.setattr(os, "pwrite", lambda *given: offsets.append(given[2]) or write(*given))
    assert_whole(desk, 2)
    assert offsets == [synced]


@pytest.mark.parametrize("missing", [1, 2, 100])
def test_a_torn_last_row_gets_its_tail(desk, path, missing):
    whole = path.read_bytes()
    path.write_bytes(whole[:-missing])
    assert_whole(desk, 1)
    assert path.read_bytes() == whole


@pytest.mark.parametrize("kept", ["nothing", "all but a row", "part of an earlier row"])
def test_lost_rows_are_a_break_and_are_not_written_again(desk, path, tmp_path, kept):
    without_the_last = len(b"".join(path.read_bytes().splitlines(keepends=True)[:-1]))
    size = {"nothing": 0, "all but a row": without_the_last, "part of an earlier row": without_the_last - 1}[kept]
    os.truncate(path, size)
    complete(desk, "SECOND")
    [found] = desk.items("/v1/breaks")
    assert (found["kind"], "has lost rows" in found["detail"], path.stat().st_size) == ("stp_file", True, size)
    shutil.copy(*rebuild(desk.gateway, MORNING.date(), tmp_path / "rebuilt"), path)
    assert_whole(desk, 2)


def test_a_clock_that_steps_back_puts_no_row_in_an_earlier_file(desk, path):
    yesterdays, todays = path.read_bytes(), path.with_name("TWTRD20270113C.TXT")
    desk.now = datetime(2027, 1, 13, 5, 0, 1, tzinfo=UTC)
    desk.work()  # the day has begun, and has no row yet
    desk.wait(-60)
    complete(desk, "A MINUTE BACK")
    desk.wait(-36 * 3600)
    complete(desk, "DAYS BACK")
    assert (sorted(path.parent.iterdir()), path.read_bytes()) == ([path, todays], yesterdays)
    assert_whole(desk, 3)


def test_a_clock_that_was_far_ahead_for_a_quiet_moment_leaves_no_trace(desk, path):
    desk.wait(365 * 86400)
    desk.wait(-365 * 86400)
    complete(desk, "SECOND")
    assert os.listdir(path.parent) == [path.name]


def edit(path):
    """Keeps the size and the time of modification."""
    before, data = path.stat(), path.read_bytes()
    while path.stat().st_ctime_ns == before.st_ctime_ns:  # a file system's clock moves in steps
        path.write_bytes(data.replace(b"GROWTH", b"GROWTX"))
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def extend(path):
    path.write_bytes(path.read_bytes() + b"a stranger's row\r\n")


def contents(path):
    return path.read_bytes() if path.exists() else None


@pytest.mark.parametrize(("damage", "said"), [(edit, "differs"), (extend, "differs"), (os.unlink, "has gone")])
def test_a_damaged_file_is_left_alone_until_a_rebuilt_one_is_copied_back(desk, path, tmp_path, damage, said):
    original = path.read_bytes()
    damage(path)
    damaged = contents(path)
    complete(desk, "SECOND")
    [found] = desk.items("/v1/breaks")
    assert said in found["detail"]
    assert contents(path) == damaged
    [copy] = rebuild(desk.gateway, MORNING.date(), tmp_path / "rebuilt")
    assert copy.read_bytes().startswith(original)
    shutil.copy(copy, path)
    assert_whole(desk, 2)


@pytest.mark.parametrize("damage", [edit, lambda path: path.write_bytes(b"")])
def test_a_change_between_the_check_and_the_write_is_not_written_over(path, damage):
    checked, size = files.signature(path), path.stat().st_size
    damage(path)
    damaged = path.read_bytes()
    with pytest.raises(files.ChangedError):
        files.write_at(path, size, b"more\r\n", checked)
    assert path.read_bytes() == damaged


def test_a_lapsed_lease_writes_nothing_and_does_not_close_the_break(desk, monkeypatch):
    desk.settings.stp_directory.touch()
    complete(desk)
    desk.settings.stp_directory.unlink()
    monkeypatch.setattr(leader, "LEASE_SECONDS", 0)
    with pytest.raises(LostLeadershipError):
        desk.work()
    assert (desk.breaks(), desk.stp()) == (["stp_file"], [])


def test_the_day_changes_at_midnight_in_new_york_and_not_in_utc(desk, path, tmp_path):
    desk.now = datetime(2027, 1, 13, 4, 59, 59, tzinfo=UTC)
    complete(desk, "LATE")
    assert os.listdir(path.parent) == [path.name]
    desk.wait(1)
    complete(desk, "EARLY")
    assert path.with_name("TWTRD20270113C.TXT").read_bytes().count(b",EARLY,") == ROWS
    assert_whole(desk, 3)
    path.rename(tmp_path / path.name)  # the back office may take yesterday's
    desk.work()
    assert desk.breaks() == []


def test_rebuild_is_byte_for_byte_and_never_leaves_half_a_copy(desk, path, tmp_path, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        fill_the_disk(patch, 100)
        rebuild(desk.gateway, MORNING.date(), tmp_path / "rebuilt")
    assert os.listdir(tmp_path / "rebuilt") == []
    [copy] = rebuild(desk.gateway, MORNING.date(), tmp_path / "rebuilt")
    assert (copy.name, copy.read_bytes()) == (path.name, path.read_bytes())
    for taken in (copy.parent, path.parent):
        with pytest.raises(ConflictError):
            rebuild(desk.gateway, MORNING.date(), taken)
