"""Spreadsheets for the import's tests."""

import io
import zipfile

import openpyxl
from stdnum import cusip

from gateway.service.uploads import sending
from gateway.service.uploads.results import Options
from gateway.service.uploads.stored import Source
from tests.support.desk import GOLD, MIRROR

HEADER = "sell_cusip,buy_cusip,account,original_face,settlement_date"


def pool(number, prefix="31A"):
    stem = f"{prefix}{number:05d}"
    return stem + cusip.calc_check_digit(stem)


def row(account="A", face="100", day="2027-01-15", sell=GOLD, buy=MIRROR):
    return f"{sell},{buy},{account},{face},{day}"


def pair(number):
    return {"sell": pool(number), "buy": pool(number, "32B")}


def text(*rows, header=HEADER):
    return "\n".join([header, *rows, ""]).encode()


def workbook(*rows, change=None, replace=()):
    """`change` is given the worksheet, and `replace` edits its XML, for what openpyxl cannot write."""
    book, saved, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for cells in rows:
        book.active.append(cells)
    if change:
        change(book.active)
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            content = source.read(name)
            for old, new in replace if name.endswith("sheet1.xml") else ():
                assert old in content
                content = content.replace(old, new)
            target.writestr(name, content)
    return edited.getvalue()


def repacked(data, rename, edits=()):
    """The workbook with each part's name changed, and with these replacements wherever they apply."""
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file := io.BytesIO(), "w") as target:
        for name in source.namelist():
            content = source.read(name)
            for old, new in edits:
                content = content.replace(old, new)
            target.writestr(rename(name), content)
    return file.getvalue()


def check(desk, data, **options):
    return Source(data, "january.csv").check(desk.gateway, Options(**options))


def confirm(desk, data, skip_errors=False, **options):
    options = Options(**options)
    return sending.store_and_send(desk.gateway, Source(data, "january.csv"), options, "ann", skip_errors=skip_errors)


def places(findings):
    return [(finding.row, finding.column) for finding in findings]


def split(exchange):
    return {share["account"]: int(share["original_face"]) for share in exchange["allocations"]}
