import re

from scripts.write_reference import PAGE, with_current_tables


def test_the_tables_of_the_reference_are_current():
    page = PAGE.read_text()
    without_rows = re.sub(r"(?m)^\| `.*\n", "", page)
    assert with_current_tables(without_rows) == page, "run make reference"
