"""Checks a whole file."""

from collections import defaultdict
from dataclasses import dataclass, field

from gateway.sbsdr.fields import fields_of
from gateway.sbsdr.reading import read_reports
from gateway.sbsdr.rows import Breach, RowChecker
from gateway.sbsdr.rulebook import Edition
from gateway.sheets.cells import SheetError

MAX_FINDINGS = 10_000
_OVERFLOW = "the row has more cells than the header, so it was not checked: quote any value that holds the delimiter"


@dataclass(frozen=True)
class Finding:
    """One about the file or a whole row has no element."""

    row: int | None
    rule: str
    detail: str
    number: int | None = None
    element: str | None = None
    reference: str | None = None


@dataclass
class Result:
    reports: int = 0  # how many were checked
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def check(data: bytes, edition: Edition, sheet: str | None = None) -> Result:
    fields = fields_of(edition)
    try:
        table = read_reports(data, edition, fields, sheet)
    except SheetError as error:
        return Result(findings=[Finding(error.row, "file", str(error))])
    result, checker = Result(notes=table.notes), RowChecker(edition, fields)
    lacking, reasons = defaultdict[str, list[int]](list), dict[str, Breach]()
    for row in table.rows:
        if len(result.findings) >= MAX_FINDINGS:
            result.notes.append(f"There are too many findings: row {row.number} and later rows were not checked.")
            break
        result.reports += 1
        if row.overflows:
            result.findings.append(Finding(row.number, "file", _OVERFLOW))
            continue
        for breach in sorted(checker.check(row.number, row.cells), key=lambda found: found.field.slot):
            name = breach.field.name
            if name in table.present or not breach.detail.startswith("is required"):
                result.findings.append(_finding(row.number, breach))
            else:
                lacking[name].append(row.number)
                reasons.setdefault(name, breach)
    absent = []
    for name, breach in reasons.items():
        first, *later = lacking[name]
        detail = f"has no column, and {breach.detail}: row {first}" + (f" and {len(later):,} more" if later else "")
        absent.append(_finding(table.header_row, Breach(breach.field, "missing-column", detail)))
    result.findings[:0] = absent
    return result


def _finding(row: int, breach: Breach) -> Finding:
    element = breach.field.element
    return Finding(row, breach.rule, breach.detail, element.number, breach.field.name, element.citation)
