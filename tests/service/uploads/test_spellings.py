from datetime import date
from decimal import Decimal

import pytest

from gateway.sheets.values import Dates, NumberColumn

TODAY = date(2027, 1, 12)


@pytest.mark.parametrize(
    "cell",
    [
        "2027-01-15",
        "2027/1/15",
        "20270115",
        "01152027",
        "1/15/2027",
        "1/15/27",
        "15/01/2027",
        "15.01.2027",
        "15-Jan-27",
        "15JAN2027",
        "Jan 15, 2027",
        "January 15th, 2027",
        "Friday, 15 January 2027",
        "2027-01-15 00:00:00",
        "2027-01-15T00:00:00Z",
        "1/15/2027 12:00 AM",
        "46402",
        "2027-Jan-15",
    ],
)
def test_the_usual_spellings_of_a_date(cell):
    assert Dates([cell], earliest=TODAY).read(cell) == date(2027, 1, 15)


@pytest.mark.parametrize("cell", ["15-Jan", "Jan 2027", "2027-02-30", "13/13/2027", "soon", "T+2", "1/15/202"])
def test_what_is_not_a_date(cell):
    with pytest.raises(ValueError, match="is not a date"):
        Dates([cell]).read(cell)


@pytest.mark.parametrize(
    ("others", "order", "month"), [(["13/01/2027"], None, 3), (["01/13/2027"], None, 2), ([], "dmy", 3)]
)
def test_the_column_settles_the_order_of_day_and_month(others, order, month):
    assert Dates(["02/03/2027", *others], order, TODAY).read("02/03/2027").month == month


@pytest.mark.parametrize("others", [[], ["01/02/2027"], ["04.05.2027"], ["2027-01-15"], ["13/01/2027", "01/14/2027"]])
def test_an_ambiguous_date_names_both_readings_and_the_option(others):
    with pytest.raises(ValueError, match=r"3 February 2027 or 2 March 2027.*--date-order"):
        Dates(["02/03/2027", *others], earliest=TODAY).read("02/03/2027")


@pytest.mark.parametrize(
    "cell",
    [
        "1000000",
        "1,000,000",
        "$1,000,000.00",
        "$ 1,000,000",
        "1.000.000",
        "1.000.000,00",
        "1 000 000",
        "1\u202f000\u202f000,00",
        "1'000'000",
        "1000000.0",
        "1E+06",
        "1.000000E+06",
        "USD 1,000,000",
        "+1000000",
        "10,00,000",
    ],
)
def test_the_usual_spellings_of_an_amount(cell):
    assert NumberColumn([cell]).read(cell) == 1_000_000


@pytest.mark.parametrize(
    ("column", "mark", "delimiter", "value"),
    [
        (["600,000"], None, ",", "600000"),
        (["600.000", "1.400.000"], None, "\t", "600000"),
        (["600.000", "1400.000"], None, ",", "600"),
        (["600,000", "1,400,000"], None, ";", "600000"),
        (["600.000"], ",", ",", "600000"),
        (["(600,000)"], None, ",", "-600000"),
    ],
)
def test_the_column_settles_the_decimal_mark(column, mark, delimiter, value):
    assert NumberColumn(column, mark, delimiter).read(column[0]) == Decimal(value)


@pytest.mark.parametrize(
    ("cell", "delimiter", "why"),
    [
        ("600.000", ",", "may be 600 or 600000.*--decimal-mark"),
        ("600.000", ";", "ambiguous"),
        ("600,000", ";", "ambiguous"),
        ("1.23E+06", ",", "rounded"),
        ("5MM", ",", "in full"),
        ("1,00,0", ",", "not a number"),
        ("NaN", ",", "not a number"),
    ],
)
def test_a_doubtful_amount_names_the_cause(cell, delimiter, why):
    with pytest.raises(ValueError, match=why):
        NumberColumn([cell], None, delimiter).read(cell)
