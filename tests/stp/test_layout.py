from itertools import pairwise

import pytest

from gateway.stp.layout import BY_NAME, COLUMNS, RELEASES, columns_of, row_length


def test_there_are_249_columns_with_their_own_names():
    assert len(COLUMNS) == len(BY_NAME) == 249
    assert [column.name for column in COLUMNS[241:243]] == ["exchangeid", "floatcomp"]


def test_only_the_errata_overlap():
    overlapping = [left.name for left, right in pairwise(COLUMNS) if left.start + left.length >= right.start]
    assert overlapping == ["secondary_exec_id", "chn_code"]
    assert {column.name: column.room for column in COLUMNS if column.room != column.length} == {
        "secondary_exec_id": 15,
        "chn_code": 1,
    }
    assert all(1 <= right.start - left.start - left.room <= 2 for left, right in pairwise(COLUMNS))
    assert BY_NAME["floating_front_stub_adjusted"].start == 1075


@pytest.mark.parametrize(
    ("release", "length"), [(1, 843), (3, 843), (5, 1084), (18, 2292), (37, 3548), (38, 3566), (41, 3654), (46, 4219)]
)
def test_a_fixed_row_ends_where_its_last_range_does(release, length):
    assert row_length(release) == length


def test_a_release_only_adds_columns():
    for release in RELEASES:
        names = [column.name for column in columns_of(release)]
        assert names == list(BY_NAME)[: len(names)]
    assert [release for release in RELEASES[1:] if row_length(release) == row_length(release - 1)] == [2, 3, 13, 18, 23]


@pytest.mark.parametrize("release", [0, 47])
def test_an_unknown_release_is_refused(release):
    with pytest.raises(ValueError, match="no STP release"):
        columns_of(release)
