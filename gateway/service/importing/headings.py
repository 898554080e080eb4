"""Decides which heading holds each column, and asks where a wrong choice would send the wrong trade."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from gateway.errors import Fault, InvalidError
from gateway.service.importing.results import Options, RowProblem
from gateway.sheets.cells import SheetError, quoted
from gateway.sheets.table import NoHeaderError, Table, TableColumn, read_table, squash

REFERENCE, SELL, BUY, ACCOUNT, FACE, DATE = NAMES = (
    "reference",
    "sell_cusip",
    "buy_cusip",
    "account",
    "original_face",
    "settlement_date",
)


def _titles(text: str) -> list[str]:
    return text.split(",")


GOLD_TITLES = _titles(
    "gold cusip,gold pc cusip,45 day cusip,45 cusip,cusip 45,cusip 45 day,cusip sell,old cusip,from cusip,"
    "deliver cusip,legacy cusip,gold pc,45 day,gold,sell,cusip"
)
MIRROR_TITLES = _titles(
    "mirror cusip,55 day cusip,55 day mirror cusip,55 cusip,cusip 55,cusip 55 day,cusip buy,new cusip,to cusip,"
    "receive cusip,umbs cusip,55 day mirror,55 day,mirror,buy"
)
_REFERENCE_TITLES = _titles(
    "ref,oms reference,oms ref,order reference,order ref,exchange reference,client reference,client ref,"
    "reference id,reference number,reference no,ref id,ref no,oms id"
)
_ACCOUNT_TITLES = _titles(
    "account id,account number,account no,account code,acct,acct id,acct no,acct number,sub account,a/c,"
    "portfolio,portfolio id,portfolio code,fund,fund id,fund code,account name"
)
_FACE_TITLES = _titles(
    "orig face,original face amount,original face amt,original face value,orig face amt,orig face amount,"
    "original par,orig par,original face usd,face,face amount,face value,par,par amount,par value,quantity,qty,amount"
)
_DATE_TITLES = _titles("settle date,settlement,settle,settlement dt,settle dt,settl date,sett date,value date")

# These are matched against a heading's words, in lower case.
_FACE_LIKE = re.compile(
    r"\b(?:o|orig|original|exch|exchange)?(?:face|par|qty|quantity)(?:amt|amount|value)?\b"
    r"|\b(?:amt|amount|notional|nominal|size|units|upb|balance|bal|position|holding)\b"
    r"|^(?:to )?(?:exchange|sell|deliver)$"
)
_NOT_A_FACE = re.compile(
    r"\b(?:cur|curr|current|factor|factored|remaining|market|mkt|price|px|percent|pct|date|id|type|name|loan|net|gross"
    r"|accrued|interest|principal|cash|settlement|float|fee|commission|cost|book|gain|loss)\b"
)
_ACCOUNT_LIKE = re.compile(r"\b(?:accounts?|acc?ts?|acc|a c|funds?|port|portfolios?|client|sleeve|entity|mandate)\b")
_SIDE = re.compile(r"\bside\b|^(?:buy (?:or )?sell|sell buy|b s|bs|direction)$")
_LIMIT = re.compile(r"^(?:order |price )?(?:limit|lmt) ?(?:price|px|prc)?(?: usd)?$")
_BUYS, _SELLS = {"buy", "purchase", "bought"}, {"sell", "sale", "sold", "s"}


def chosen_columns(choices: Iterable[str], option: str = "column", value: str = "HEADING") -> dict[str, str]:
    """From texts such as `original_face=Exchange Face`."""
    chosen: dict[str, str] = {}
    for text in choices:
        name, sign, heading = (part.strip() for part in text.partition("="))
        if not sign or name in chosen:
            raise InvalidError([Fault(option, f"{quoted(text)} must be NAME={value}, once for each name")])
        chosen[name] = heading
    return dict(sorted(chosen.items()))


def chosen_metadata(pairs: Iterable[str]) -> dict[str, str]:
    return chosen_columns(pairs, "metadata", "TEXT")


def read_columns(data: bytes, options: Options) -> tuple[Table, list[TableColumn]]:
    """Raises SheetError. The columns are in the order of NAMES."""
    later = options.allocate_later or options.columns.get(ACCOUNT) == ""
    chosen = options.columns | ({ACCOUNT: ""} if later else {})
    columns = [
        TableColumn(REFERENCE, _REFERENCE_TITLES, required=False, spans=True),
        TableColumn(SELL, GOLD_TITLES, spans=True),
        TableColumn(BUY, MIRROR_TITLES, required=False, spans=True),
        TableColumn(ACCOUNT, _ACCOUNT_TITLES, required=not later, spans=True),
        TableColumn(FACE, _FACE_TITLES),
        TableColumn(DATE, _DATE_TITLES, required=not options.settlement_date, spans=True),
    ]
    try:
        return read_table(data, columns, options.sheet, chosen, options.ignore), columns
    except NoHeaderError as error:
        if ACCOUNT in chosen:
            raise
        # Only now, so that a summary sheet without accounts is never taken for the table.
        columns = [replace(column, required=False) if column.name == ACCOUNT else column for column in columns]
        try:
            return read_table(data, columns, options.sheet, chosen, options.ignore), columns
        except NoHeaderError as second:
            raise second from None
        except SheetError:
            raise error from None


def _words(heading: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200]).lower()))


def questions(table: Table, options: Options) -> Iterator[tuple[RowProblem, bool]]:
    """Questions about the headings, each with whether it stops the file."""
    waived, row = {squash(heading) for heading in options.ignore}, table.header_row
    unread = {heading: cells for heading, cells in table.ignored.items() if cells and squash(heading) not in waived}
    face = table.headings[FACE]
    figures = [heading for heading, cells in unread.items() if any(re.search("[0-9]", cell) for cell in cells)]
    rivals = [h for h in figures if _FACE_LIKE.search(_words(h)) and not _NOT_A_FACE.search(_words(h))]
    if rivals and FACE not in options.columns:
        # Beside the column's own name, a bare "Amount" is money.
        stops = squash(face) != squash(FACE) or [squash(heading) for heading in rivals] != ["amount"]
        named = " or ".join(map(quoted, [face, *rivals[:5]]))
        detail = f"the face to exchange could be {named}: choose its column"
        yield RowProblem(row, FACE, detail if stops else f'{quoted(face)} is taken for the face, not "Amount"'), stops
    for heading, cells in unread.items():
        words, values = _words(heading), {cell.casefold() for cell in cells} - {"exchange"}
        # With a 55 named beside it, a sale is plainly one leg of an exchange.
        sides = values - _SELLS if BUY in table.headings else values
        if (_SIDE.search(words) and sides) or values & _BUYS or _LIMIT.search(words):
            detail = (
                f"the column {quoted(heading)} suggests a file of orders, but each row would be sent as an exchange "
                "that sells its pool, without a limit. If these are exchanges, choose to ignore that column"
            )
            yield RowProblem(row, None, detail), True
    if ACCOUNT not in table.headings:
        asked = options.allocate_later or ACCOUNT in options.columns
        if not asked and (likely := [heading for heading in unread if _ACCOUNT_LIKE.search(_words(heading))]):
            detail = f"no column is headed account: choose {quoted(likely[0])} for it, or choose to allocate later"
            yield RowProblem(row, ACCOUNT, detail), True
        else:
            yield RowProblem(None, ACCOUNT, "no accounts are sent, so each exchange must be allocated later"), False
