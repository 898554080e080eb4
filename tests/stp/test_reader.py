import os
import threading
from datetime import date, time
from decimal import Decimal

import pytest

from gateway.stp import parsing
from gateway.stp.layout import COLUMNS
from gateway.stp.reader import BadRow, read_rows
from tests.stp.samples import TRADE, read, text_of

COMMA, FIXED = text_of(), text_of("fixed")
TITLES = ",".join(column.title for column in COLUMNS) + "\r\n"
US_DATES = COMMA.replace("2027/01/15", "1/15/2027").replace("2027/02/01", "2/1/2027")
AMBIGUOUS = US_DATES.replace("1/15/2027", "1/4/2027")

SAME_ROW = {
    "LF": COMMA.replace("\r", ""),
    "CR": FIXED.replace("\n", ""),
    "no last line ending": COMMA.rstrip(),
    "Ctrl-Z": FIXED + "\x1a",
    "byte-order mark": FIXED.encode("utf-8-sig"),
    "UTF-16": COMMA.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": FIXED.encode("utf-16-be"),
    "trimmed blanks": FIXED.rstrip() + "\n",
    "dropped commas": COMMA.rstrip(",\r\n") + "\n",
    "extra cells": COMMA.replace("\r", ",new,newer\r"),
    "extra characters": FIXED.replace("\r", " new\r"),
    "all quoted": '"' + COMMA.rstrip().replace(",", '","') + '"\n',
    "padded cells": COMMA.replace(",", " , "),
    "header": TITLES + COMMA,
    "title, header and empty rows": "Trades,,,,\n\n" + TITLES + COMMA + ",,,,\n",
    "header in another order": ",".join(TITLES.rstrip().split(",")[1::-1] + [c.name for c in COLUMNS[2:]])
    + "\n"
    + COMMA.replace("USTSWAP,MBS", "MBS,USTSWAP"),
    "semicolons and decimal commas": "sep=;\n" + COMMA.replace(",", ";").replace(".", ","),
    "US dates": US_DATES,
    "short years": US_DATES.replace("/2027", "/27"),
    "British dates": COMMA.replace("2027/01/15", "15/01/2027").replace("2027/02/01", "01/02/2027"),
    "named months": COMMA.replace("2027/01/15", "15-Jan-27"),
    "exponent": COMMA.replace("1000000", "1E+06"),
    "thousands": COMMA.replace("1000000", '"1,000,000"').replace("-1234.50", '"($1,234.50)"'),
    "short time": COMMA.replace("09:05:02", "9:05:02"),
    "12-hour time": COMMA.replace("09:05:02", "9:05:02 AM"),
    "other letter case": COMMA.replace("Accepted", "ACCEPTED").replace("BUY", "Buy"),
    "no-break space in a name": COMMA.replace("FR ZS", "FR\xa0ZS"),
    "no-break space as padding": FIXED.replace(" ", "\xa0", 1),
}


@pytest.mark.parametrize("form", SAME_ROW)
def test_a_messy_file_gives_the_same_row(tmp_path, form):
    rows, errors = read(tmp_path, SAME_ROW[form])
    assert errors == []
    assert [(row.release, row.filled) for row in rows] == [(46, TRADE)]


@pytest.mark.parametrize(
    ("content", "column", "value"),
    [
        (COMMA.replace("Growth", "Société").encode("cp1252"), "account", "Société"),
        (COMMA.replace("FR ZS4501", '"FR\nZS4501"'), "security", "FR\nZS4501"),
        (COMMA.replace("09:05:02", "12:05:02 AM"), "trade_time", time(0, 5, 2)),
        (text_of(breakdown_number=None), "breakdown_number", None),
        (text_of(breakdown_number=0), "breakdown_number", 0),
        (text_of(business_days="GBLO,USNY").replace('"', ""), "business_days", "GBLO,USNY"),
        (text_of(product_group="IRS", cusip="1234"), "cusip", "1234"),
        (COMMA.replace("1000000", "1.125").replace(",", ";").replace(".", ","), "quantity", Decimal("1.125")),
    ],
)
def test_an_awkward_cell_is_read(tmp_path, content, column, value):
    rows, errors = read(tmp_path, content)
    assert errors == []
    assert [row.values[column] for row in rows] == [value]
    assert rows[0].values["floatcomp"] == TRADE["floatcomp"]


@pytest.mark.parametrize(
    ("bad", "column", "cause"),
    [
        (COMMA.replace("1000000", "lots"), "quantity", "not a number"),
        (COMMA.replace("1000000", "NaN"), "quantity", "not a number"),
        (COMMA.replace("1000000", "1.23457E+11"), "quantity", "rounded"),
        (COMMA.replace("3132A5AB1", "3.13E+106"), "cusip", "spreadsheet"),
        (COMMA.replace("3132A5AB1", "37833100"), "cusip", "leading zeros"),
        (COMMA.replace("2027/02/01", "2027/02/30"), "settlement_date", "not a date"),
        (COMMA.replace("2027/02/01", "46419"), "settlement_date", "count of days"),
        (COMMA.replace("09:05:02", "25:05:02"), "trade_time", "not a time"),
        (COMMA.replace("Accepted", "Affirmed"), "trade_state", "not one of"),
        (COMMA.replace("505", ""), "trade_number", "blank"),
        ("Total,,,\n", None, "not an STP row"),
        (AMBIGUOUS, "trade_date", "ambiguous"),
        (COMMA.replace("Growth", '"Growth'), None, "quote"),
        (COMMA.replace(",USD", ",a,USD"), None, "unquoted delimiter"),
        (FIXED.replace("Growth ", "Growth"), "account", "misaligned"),
    ],
    ids=lambda value: str(value)[-20:].strip(),
)
def test_a_bad_row_is_reported_and_reading_goes_on(tmp_path, bad, column, cause):
    good = COMMA if "," in bad else FIXED
    rows, errors = read(tmp_path, good + bad + good)
    assert [row.line for row in rows] == [1, 3]
    assert [(error.line, error.column) for error in errors] == [(2, column)]
    assert cause in str(errors[0])


def test_a_bad_row_is_raised_when_nobody_takes_it(tmp_path):
    (tmp_path / "bad").write_text("not a row\n")
    with pytest.raises(BadRow, match="line 1"):
        list(read_rows(tmp_path / "bad"))


@pytest.mark.parametrize(
    ("content", "options", "day"),
    [
        (AMBIGUOUS + US_DATES, {}, date(2027, 1, 4)),
        (AMBIGUOUS, {"name": "TWTRD20270104C.TXT"}, date(2027, 1, 4)),
        (AMBIGUOUS, {"date_order": "dmy"}, date(2027, 4, 1)),
    ],
    ids=["another row", "the file's name", "the option"],
)
def test_what_settles_the_order_of_day_and_month(tmp_path, content, options, day):
    rows, errors = read(tmp_path, content, **options)
    assert (rows[0].values["trade_date"], errors) == (day, [])


@pytest.mark.parametrize("row", [COMMA, FIXED], ids=["comma", "fixed"])
@pytest.mark.parametrize("whole_rows", [0, 1])
def test_half_a_row_at_the_end_is_reported(tmp_path, row, whole_rows):
    rows, errors = read(tmp_path, row * whole_rows + row[: row.index("-1234") + 3])
    assert len(rows) == whole_rows
    assert "middle of this row" in str(errors[0])


def test_trimmed_rows_all_have_the_same_columns(tmp_path):
    short = text_of(exchangeid=None, floatcomp=None)
    rows, errors = read(tmp_path, "\n".join(row.rstrip(",\r\n") for row in (short, short, COMMA, short)))
    assert ([len(row.values) for row in rows], errors) == ([249] * 4, [])


@pytest.mark.parametrize("encoding", ["ascii", "utf-16", "utf-16-be", "utf-32"])
def test_rows_that_straddle_chunks_are_whole(tmp_path, monkeypatch, encoding):
    monkeypatch.setattr(parsing, "CHUNK", len(COMMA) * 4 + 12)
    rows, errors = read(tmp_path, (COMMA * 9).encode(encoding))
    assert ([(row.line, row.filled) for row in rows], errors) == ([(line, TRADE) for line in range(1, 10)], [])


def test_an_accent_is_read_however_late_in_the_file_it_comes(tmp_path, monkeypatch):
    monkeypatch.setattr(parsing, "CHUNK", len(COMMA) * 2 - 1)
    for encoding in ("utf-8", "cp1252"):
        rows, errors = read(tmp_path, (COMMA * 5 + COMMA.replace("Growth", "£ Société")).encode(encoding))
        assert ([row.filled["account"] for row in rows], errors) == (["Growth"] * 5 + ["£ Société"], [])


def test_following_waits_for_the_rest_of_a_row_and_notices_a_shortened_file(tmp_path):
    path = tmp_path / "growing"
    cut = COMMA.index("-1234") + 3
    with path.open("wb", buffering=0) as file:
        file.write((COMMA + COMMA[:cut]).encode())
        rows = read_rows(path, follow=True)
        assert next(rows).filled == TRADE
        threading.Timer(0.15, file.write, [COMMA[cut:].encode()]).start()
        assert next(rows).filled == TRADE
    os.truncate(path, 0)
    with pytest.raises(OSError, match="shortened"):
        next(rows)


def test_a_workbook_is_named_as_one(tmp_path):
    with pytest.raises(OSError, match="workbook"):
        read(tmp_path, b"PK\x03\x04")
