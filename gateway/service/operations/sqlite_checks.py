"""Checks of an SQLite database: its version, its file system and its log."""

import re
from collections.abc import Iterator
from pathlib import Path

from gateway.errors import ConfigurationError
from gateway.service.operations.preflight import Check
from gateway.store import checkpoints
from gateway.store.database import Database

MOUNTS = Path("/proc/self/mounts")
# Ordinary readers hold back a few pages for a moment. SQLite's own default is to checkpoint at this many.
HELD_PAGES = 1000
_NETWORK = re.compile(
    r"nfs4?|cifs|smb3|smbfs|afs|ceph|lustre|gpfs|beegfs|gfs2|ocfs2|davfs|vboxsf"
    r"|fuse\.(sshfs|glusterfs|ceph-fuse|s3fs|gcsfuse|rclone|juicefs)"
)


def examine_sqlite(database: Database) -> Iterator[Check]:
    if not database.path:
        return
    detail = f"Version {checkpoints.VERSION} is free of the WAL-reset bug."
    if checkpoints.EXCLUSIVE:
        detail = (
            f"Version {checkpoints.VERSION} has the WAL-reset bug, so the gateway keeps checkpoints and writes apart. "
            "Let no other program write to the database or checkpoint it."
        )
    yield Check("ok", "SQLite", detail)
    if problem := _file_system_problem(database):
        yield Check("fail", "file system", problem)
    elif (checkpoints.checkpoint(database) or 0) >= HELD_PAGES:
        log = checkpoints.log_of(database.path)
        detail = (
            f"A reader keeps the WAL from shrinking: {log} has {log.stat().st_size / 1024**2:,.0f} MiB. "
            "End the program that has left a transaction open, or wait for a `verify` or backup to finish."
        )
        yield Check("warn", "SQLite log", detail)


def require_local_disk(database: Database) -> None:
    if problem := _file_system_problem(database):
        raise ConfigurationError(f"cannot start: {problem}")


def _file_system_problem(database: Database) -> str | None:
    if database.path and _NETWORK.fullmatch(kind := file_system(database.path)):
        return f"{database} is on a network file system ({kind}), where SQLite can lose commits. Use a local disk."
    return None


def file_system(path: Path) -> str:
    """The type of the innermost mount that holds the path. It is empty where the system has no such table."""
    try:
        lines = MOUNTS.read_text(errors="surrogateescape").splitlines()
    except OSError:
        return ""
    kinds = {}
    for _, place, kind, *_ in (line.split(" ") for line in lines):
        kinds[Path(re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), place))] = kind
    path = path.resolve()
    return next((kinds[place] for place in (path, *path.parents) if place in kinds), "")
