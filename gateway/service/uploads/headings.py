"""Decides which heading holds each column, and asks where a wrong choice would send the wrong trade."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from gateway.errors import Fault, InvalidError
from gateway.service.uploads.results import Options, RowProblem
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
_UNITS = _titles("000,000s,1000,x1000,1000s,thousands,in thousands,k,millions,in millions,m,mm,mn")
_SCALED_FACE_TITLES = [
    f"{title} {usd}{unit}" for title in (FACE, *_FACE_TITLES) for unit in _UNITS for usd in ("", "usd")
]
_DATE_TITLES = _titles("settle date,settlement,settle,settlement dt,settle dt,settl date,sett date,value date")

# Text that gives thousands or millions as a unit. An amount such as 1,000,000 or $250 million does not, nor a name
# such as Vermillion, nor a picture such as MM/DD/YYYY.
_UNIT = re.compile(
    r"""(?:thousand|[mb]illion)(?:s|\s(?:usd|us\b)) | \b(?:thous?|thsd|ths|tsd|mio\.)(?![a-z])
    | (?:(?<!\d\s)\b|_|in|usd|(?:\b(?:in|of|per)|=)\W+1\s)(?:thousand|[mb]illion)\b(?!\soaks)
    | (?<!\d)(?<!\d\W)000(?:,000)?s?\b | \b(?:1,?)?000['\u2019]?s\b | \b1,?000\s(?:usd|units)\b | \b10\^[36]\b
    | (?:\b(?:x|in|per|by|units?|scale|multiplier|(?:units?|multiples|lots)\sof)|[*(=\xd7\xf7]|(?<!\d)/)
        \W{0,4}1[,.'\s]?000(?:[,.'\s]?000)?\b(?![,.]\d)
    | (?:\$|(?<!\d)[(\[]|\busd|\b(?:in|face|par|amounts?|qty|units?|scale)[,:]?\s)
        \s?(?:k|m|mn|mill?|mio|bn)s?\b(?![-/.&]\w)
    | \b(?:k|m|mn|mio|t)\s?usd\b | \b[km]\$
    | (?<![-/.:a-z])(?<!dd\s)(?:usd)?(?:mm|mln|(?-i:mn))(?-i:s)?\b(?!\W?(?:dd|yy|fund|sweep))""",
    re.IGNORECASE | re.VERBOSE,
)
_IN_UNITS = re.compile(r"\bin \$?(?:thousands|millions|000'?s)", re.IGNORECASE)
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
_NOT_AN_ACCOUNT = re.compile(
    r"\b(?:name|description|desc|title|type|manager|mgr|currency|ccy|ref|reference|order|date|weight|percent|pct|value"
    r"|nav|face|par|amount|total|notes?|comments?|status)\b"
)
_SIDE = re.compile(r"\bside\b|^(?:buy (?:or )?sell|sell buy|b s|bs|direction)$")
_UNIT_LIKE = re.compile(r"\b(?:units?|scale|denomination|currency|ccy)\b")
_SCALE = re.compile(r"(?:\w+ )?(?:unit|scale|multiplier) 1(?:,?000)+")
_LIMIT = re.compile(r"^(?:order |price )?(?:limit|lmt) ?(?:price|px|prc)?(?: usd)?$")
_BUYS, _SELLS = {"buy", "purchase", "bought"}, {"sell", "sale", "sold", "s"}


def chosen_columns(choices: Iterable[str], option: str = "column", value: str = "HEADING") -> dict[str, str]:
    """Read choices such as `original_face=Exchange Face` into a heading for each name."""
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
    """Return a file's table, and its columns in the order of NAMES. Raises SheetError."""
    later = options.allocate_later or options.columns.get(ACCOUNT) == ""
    chosen = options.columns | ({ACCOUNT: ""} if later else {})
    columns = [
        TableColumn(REFERENCE, _REFERENCE_TITLES, required=False, spans=True),
        TableColumn(SELL, GOLD_TITLES, spans=True),
        TableColumn(BUY, MIRROR_TITLES, required=False, spans=True),
        TableColumn(ACCOUNT, _ACCOUNT_TITLES, required=not later, spans=True),
        TableColumn(FACE, [*_FACE_TITLES, *_SCALED_FACE_TITLES]),
        TableColumn(DATE, _DATE_TITLES, required=not options.settlement_date, spans=True),
    ]
    try:
        return read_table(data, columns, options.sheet, chosen, options.ignore, _UNIT), columns
    except NoHeaderError as error:
        if ACCOUNT in chosen:
            raise
        # Only now, so that a summary sheet without accounts is never taken for the table.
        columns = [replace(column, required=False) if column.name == ACCOUNT else column for column in columns]
        try:
            return read_table(data, columns, options.sheet, chosen, options.ignore, _UNIT), columns
        except NoHeaderError as second:
            raise second from None
        except SheetError:
            raise error from None


def _words(heading: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200]).lower()))


def unit_question(table: Table) -> RowProblem | None:
    """Return the question to ask if anything beside the figures speaks of thousands or millions."""
    face = table.headings[FACE]
    scaled = [face] if squash(face) in map(squash, _SCALED_FACE_TITLES) else []
    others = sorted((heading, cell[:200]) for heading, cells in table.ignored.items() for cell in cells)
    said = [*scaled, *filter(_UNIT.search, map(_words, (face, table.sheet.name)))]
    said += [cell for heading, cell in others if _UNIT_LIKE.search(_words(heading)) and names_a_unit(cell)]
    said += [f"{heading} {cell}" for heading, cell in others if _SCALE.fullmatch(f"{_words(heading)} {cell}")]
    said += [row.cells[4] for row in table.rows[:1] if names_a_unit(row.cells[4])]
    said += [cell for _, cell in others if _IN_UNITS.search(cell)]
    if not (table.note or said):
        return None
    row, text = table.note or (table.header_row, said[0])
    detail = (
        f"{quoted(text)} speaks of thousands or millions, so the faces may not be in dollars: set the face unit option "
        "(--face-unit or face_unit) to 1, 1000 or 1000000"
    )
    return RowProblem(row, None, detail)


def names_a_unit(cell: str) -> bool:
    """Return whether a cell gives a unit, as "(000)" and "in millions" do, and is not an amount such as "5 MM"."""
    return bool(_UNIT.search(f"({cell[:200]})" if cell.isalpha() else cell[:200])) and not re.search(
        "[1-9]", re.sub(r"1\W?000", "", cell)
    )


def _rivals(table: Table, column: TableColumn, unread: dict[str, set[str]]) -> list[str]:
    """Return the other headings that could hold this column."""
    known = [heading for heading in table.other_headings_for(column) if heading in unread]
    if column.name == ACCOUNT:
        likely = (h for h in unread if _ACCOUNT_LIKE.search(_words(h)) and not _NOT_AN_ACCOUNT.search(_words(h)))
        return list(dict.fromkeys([*known, *(heading for heading in likely if "%" not in heading)]))
    if column.name == FACE:
        known = [h for h in unread if _FACE_LIKE.search(_words(h)) and not _NOT_A_FACE.search(_words(h))]
    return [heading for heading in known if any(re.search("[0-9]", cell) for cell in unread[heading])]


def questions(table: Table, columns: list[TableColumn], options: Options) -> Iterator[RowProblem]:
    """Yield the questions about the headings that must be answered before anything is sent."""
    waived, row = {squash(heading) for heading in options.ignore}, table.header_row
    unread = {heading: cells for heading, cells in table.ignored.items() if cells and squash(heading) not in waived}
    for column in columns:
        taken = table.headings.get(column.name)
        if taken and column.name not in options.columns and (rivals := _rivals(table, column, unread)):
            named = " or ".join(map(quoted, [taken, *rivals[:5]]))
            yield RowProblem(row, column.name, f"{column.name} could be under {named}: choose its column")
    for heading, cells in unread.items():
        words, values = _words(heading), {cell.casefold() for cell in cells} - {"exchange"}
        # With a 55 named beside it, a sale is plainly one leg of an exchange.
        sides = values - _SELLS if BUY in table.headings else values
        if (_SIDE.search(words) and sides) or values & _BUYS or _LIMIT.search(words):
            detail = (
                f"the column {quoted(heading)} suggests a file of orders, but each row would be sent as an exchange "
                "that sells its pool, without a limit. If these are exchanges, choose to ignore that column"
            )
            yield RowProblem(row, None, detail)
    answered = ACCOUNT in table.headings or ACCOUNT in options.columns or options.allocate_later
    if not answered and (likely := [heading for heading in unread if _ACCOUNT_LIKE.search(_words(heading))]):
        detail = f"no column is headed account: choose {quoted(likely[0])} for it, or choose to allocate later"
        yield RowProblem(row, ACCOUNT, detail)
