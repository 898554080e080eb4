"""Checks that the stored sign-offs are those that were made. It is part of `verify`."""

import io
import zipfile
from dataclasses import replace
from hashlib import sha256

import msgspec

from gateway.domain.views.closing import SignOffView
from gateway.errors import DifferenceError
from gateway.runtime.progress import counted
from gateway.store import closing, journal
from gateway.store.database import Tx


def check(tx: Tx, *, whole: bool) -> int:
    """Check every sign-off, or only the last one, against its bundle and the journal. Returns how many."""
    last = closing.last_sign_off(tx)
    checked = closing.every_sign_off(tx) if whole else [last] if last else []
    hashes = {None, *(signed.bundle_sha256 for signed in checked)}
    for signed in counted(checked, "Reading the sign-offs"):
        name, bundle = f"sign-off {signed.version} of {signed.day}", closing.bundle_of(tx, signed.day, signed.version)
        if not bundle or sha256(bundle).hexdigest() != signed.bundle_sha256:
            raise DifferenceError(f"the bundle of {name} does not have the SHA-256 that was signed")
        with zipfile.ZipFile(io.BytesIO(bundle)) as archive:
            inside = msgspec.json.decode(archive.read("sign_off.json"), type=SignOffView)
        if inside != replace(signed, bundle_sha256=None):
            raise DifferenceError(f"{name} is not the one in its bundle")
        found = [entry.hash.hex() for entry in journal.by_ids(tx, [signed.journal_id])]
        if signed.journal_id and found != [signed.journal_hash]:
            raise DifferenceError(f"journal entry {signed.journal_id} does not have the hash in {name}")
        if whole and signed.previous_sha256 not in hashes:
            raise DifferenceError(f"the sign-off that was made before {name} is missing")
    return len(checked)
