"""The soak's comparison must be able to fail."""

from copy import deepcopy

import pytest

from benchmarks import audit
from tests.system.steps import completes, evidence, submit


@pytest.fixture(scope="module")
def clean(shared_gateway, simulator):
    """Two exchanges of the same CUSIPs, face and accounts."""
    for _ in range(2):
        completes(shared_gateway, submit(shared_gateway))
    names = ("requests", "ids", "book", "exchanges", "rows")
    return dict(zip(names, evidence(shared_gateway, simulator), strict=True))


def swap(records, field):
    records[0][field], records[-1][field] = records[-1][field], records[0][field]


FAULTS = {
    "nothing": (None, lambda found: None),
    "the venue never got it": ("lost", lambda found: found["book"]["exchanges"].pop()),
    "the gateway forgot it": ("lost", lambda found: found["exchanges"].pop()),
    "it never completed": ("lost", lambda found: found["exchanges"][0].update(status="accepted")),
    "a row is missing": ("lost", lambda found: found["rows"].pop()),
    "it traded twice": ("doubled", lambda found: found["book"]["exchanges"].append(found["book"]["exchanges"][0])),
    "it was sent twice": ("doubled", lambda found: found["book"]["duplicates"].append({"value": "X-M"})),
    "a phantom": ("doubled", lambda found: found["exchanges"].append({"reference": None, "id": "V1"})),
    "a row is repeated": ("doubled", lambda found: found["rows"].append(found["rows"][-1])),
    "the 55s are swapped": ("mis-tied", lambda found: swap(found["exchanges"], "buy")),
    "the Exchange IDs are swapped": ("mis-tied", lambda found: swap(found["exchanges"], "allocations")),
    "a row has another Exchange ID": ("mis-tied", lambda found: found["rows"][-1].__setitem__(audit.EXCHANGE_ID, "1")),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_audit_finds(clean, fault):
    (expected, damage), found = FAULTS[fault], deepcopy(clean)
    damage(found)
    assert [kind for kind, findings in audit.compare(**found).items() if findings] == ([expected] if expected else [])
