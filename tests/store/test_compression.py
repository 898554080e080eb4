"""What SQLite stores compressed must open in every later release."""

from hashlib import sha256
from pathlib import Path

from sqlalchemy import text

from gateway.store import compression
from tests.support.venue import complete


def test_the_dictionary_is_the_one_that_stored_values_need():
    samples = Path(compression.__file__).with_suffix(".txt").read_bytes()
    assert sha256(samples).hexdigest() == "476b8e14ef3ef2542ea031355f261ef7be7f467eb149dab57adaf438ad7d6fd1"
    stored = bytes.fromhex(
        "28b52ffd2456350100484f4d532d6e756c6c7d0800810701c247c0bb1d0efc0e15908f3368d9bc2102cf80bc1310082988d9d3"
    )
    body = '{"id":"X1","reference":"OMS-1","origin":"oms","status":"completed","waiting_for":null}'
    assert compression.as_text(stored) == body


def test_plain_and_compressed_bodies_are_served_alike(desk):
    done, _, _ = complete(desk, "A")
    before = desk.get(done), desk.items("/v1/trades"), desk.items("/v1/events")
    with desk.gateway.database.write() as tx:
        for table in ("records", "events"):
            for number, stored in tx.execute(text(f"SELECT rowid, body FROM {table}")).all():
                plain = compression.as_text(stored)
                assert len(stored) < len(plain) / 3
                tx.execute(text(f"UPDATE {table} SET body = :plain WHERE rowid = {number}"), {"plain": plain})
    assert (desk.get(done), desk.items("/v1/trades"), desk.items("/v1/events")) == before
