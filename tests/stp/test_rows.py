import random
import string
from datetime import UTC, date, time
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gateway.stp.layout import RELEASES, Kind, columns_of, row_length
from gateway.stp.rows import DoesNotFit, RowFormat, file_name, parse_file_name
from tests.stp.samples import TRADE, read, text_of

STYLES = ["comma", "fixed"]


def test_a_comma_row():
    row = text_of()
    assert row.startswith(
        "USTSWAP,MBS,2027/01/15,505,FMEX,Accepted,3132A5AB1,FR ZS4501,2027/02/01,Growth,09:05:02,BUY,"
    )
    assert row.endswith(",0012345678,-1234.50,,,,,,\r\n")
    assert row.count(",") == 248


def test_a_fixed_row():
    row = text_of("fixed", execution_time=time(9, 5, 2, 120999), delivery_date=date(2027, 3, 4))
    assert len(row) == 4219 + 2
    assert row.startswith("USTSWAP  MBS      2027/01/15 505   FMEX   Accepted   3132A5AB1    FR ZS4501 ")
    assert row[2445:2455] == "20270304  "
    assert row[3878:3890] == "09:05:02.120"
    assert row[4079:4099] == "0012345678  -1234.50"


@pytest.mark.parametrize("style", STYLES)
def test_a_render_overrides_its_template_without_changing_it(style):
    template = RowFormat(style, 46).template(TRADE)
    changes = {"trade_state": "Cancel", "account": None, "exec_id": "E1"}
    assert template.render(changes).decode() == text_of(style, **changes)
    assert template.render({}).decode() == text_of(style)


def test_columns_that_the_release_lacks_are_dropped_unchecked():
    assert text_of(release=3, exchangeid="far too long to fit").endswith(",USD,,,,,TW\r\n")


@pytest.mark.parametrize(
    ("release", "column", "value", "text"),
    [
        (46, "quantity", Decimal("1E+6"), "1000000"),
        (46, "quantity", Decimal("1E-7"), "0.0000001"),
        (46, "quantity", Decimal("123456789.120000"), "123456789.12"),
        (46, "quantity", Decimal("123456789012.00"), "123456789012"),
        (46, "quantity", "12.50", "12.50"),
        (46, "trade_number", Decimal("7.0"), "7"),
        (22, "discount_rate", Decimal("1.5"), "1.500000"),
        (23, "discount_rate", Decimal("1.5"), "1.50000000"),
        (46, "exchangeid", "EX-1", "EX-1"),
        (46, "account", 'A,"B"', '"A,""B"""'),
        (46, "security", "Société\nGénérale Straße 東 and more", "Societe Generale Strasse"),
    ],
)
def test_spelling(release, column, value, text):
    assert RowFormat("comma", release).render({column: value}).decode().strip(",\r\n") == text


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("account", "A" * 33),
        ("account", "Société"),
        ("account", "A\r\nB"),
        ("exchangeid", "1" * 257),
        ("trade_number", 100000),
        ("trade_number", Decimal("1.5")),
        ("quantity", Decimal("123456789.1234")),
        ("quantity", Decimal("NaN")),
        ("quantity", Decimal("1E+999999999")),
        ("quantity", "many"),
        ("quantity", 1.5),
        ("discount_rate", Decimal("1.123456789")),
        ("trade_date", "soon"),
        ("trade_time", time(9, tzinfo=UTC)),
    ],
)
def test_a_value_that_does_not_fit_is_refused(style, column, value):
    with pytest.raises(DoesNotFit, match=column) as refusal:
        text_of(style, **{column: value})
    assert (refusal.value.column, str(refusal.value.value)) == (column, str(value))


def test_overlapping_columns_have_less_room_in_a_fixed_file():
    assert ",CN1," in text_of(chn_code="CN1")
    with pytest.raises(DoesNotFit):
        text_of("fixed", chn_code="CN1")


def test_file_names():
    day = date(2027, 1, 15)
    assert [file_name(day, style) for style in STYLES] == ["TWTRD20270115C.TXT", "TWTRD20270115F.TXT"]
    assert parse_file_name("twtrd20270115f.txt") == (day, "fixed")
    assert parse_file_name("TWTRD20271315C.TXT") is parse_file_name("TWTRD20270115C.TXT.bak") is None


def any_value(column, chance):
    if column.kind is Kind.TEXT:
        return (
            "".join(chance.choices(string.ascii_lowercase + ' ,;"|', k=chance.choice([1, column.room]))).strip() or "x"
        )
    if column.kind is Kind.WHOLE:
        return chance.randrange(10**column.room)
    if column.kind is Kind.NUMBER:
        bound = 10 ** (column.room - 2)
        return Decimal(chance.randrange(1 - bound, bound)).scaleb(-chance.randrange(4))
    if column.kind in (Kind.DATE, Kind.COMPACT_DATE):
        return date.fromordinal(chance.randrange(729000, 770000))
    milliseconds = chance.randrange(1000) if column.kind is Kind.MILLISECONDS else 0
    return time(chance.randrange(24), chance.randrange(60), chance.randrange(60), milliseconds * 1000)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("release", RELEASES)
@settings(
    max_examples=3,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(seed=st.integers())
def test_what_is_written_is_read_back(tmp_path, style, release, seed):
    chance = random.Random(f"{seed} {release}")
    columns = columns_of(release)
    written = [
        {column.name: any_value(column, chance) if chance.random() < density else None for column in columns}
        | {name: TRADE[name] for name in ("trade_type", "product_group", "trade_number", "trade_state", "buy_sell")}
        | {"trade_date": any_value(columns[2], chance)}
        for density in (0.1, 0.5, 1)
    ]
    rows, errors = read(tmp_path, b"".join(map(RowFormat(style, release).render, written)))
    assert errors == []
    assert [row.values for row in rows] == written
    assert {(row.style, row_length(row.release)) for row in rows} == {(style, row_length(release))}
