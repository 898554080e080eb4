"""Finds the reports in a file, through the reader that the import uses."""

from dataclasses import dataclass
from difflib import get_close_matches

from gateway.sbsdr.fields import Field
from gateway.sbsdr.rulebook import Edition
from gateway.sheets.cells import quoted
from gateway.sheets.table import TableColumn, TableRow, read_table

_MAX_NOTES = 200


@dataclass(frozen=True)
class Reports:
    header_row: int
    present: set[str]  # field names
    rows: list[TableRow]  # with a cell for each field
    notes: list[str]


def read_reports(data: bytes, edition: Edition, fields: list[Field], sheet: str | None) -> Reports:
    """Raises SheetError. Only the action's heading is needed to find the header: other gaps are findings."""
    columns = [TableColumn(field.name, field.headings[1:], required=field.name == edition.action) for field in fields]
    table = read_table(data, columns, sheet)
    unknown = [heading for heading in table.ignored if heading not in table.headings.values()]
    unused = {field.name.lower(): field.name for field in fields if field.name not in table.headings}
    notes = []
    for heading in unknown[:_MAX_NOTES]:
        near = get_close_matches(heading[:100].lower(), unused, n=1, cutoff=0.85)
        guess = f" Is it {unused[near[0]]}?" if near else ""
        notes.append(f"Column {quoted(heading)} was not checked: it is unknown, or repeats another.{guess}")
    if len(unknown) > len(table.headings):
        notes.append("Most columns are unknown. The file may follow another edition: see --edition.")
    return Reports(table.header_row or 0, set(table.headings), table.rows, notes)
