"""The names that a layout may take its values from, and the check that a layout uses them soundly."""

import re
from collections.abc import Iterator, Mapping

from gateway.fix.tags import Tag
from gateway.fix.templates import EntryTemplate, FieldTemplate, Members, Table, TableError, parts_used, walk

METADATA = "metadata."
METADATA_KEY = re.compile(r"[ -~]{1,64}")
LEG, ORDER, ACCOUNT, EXECUTION = "leg", "order", "account", "execution"


def _names(root: str, names: str) -> frozenset[str]:
    return frozenset(f"{root}.{name}" for name in names.split())


REQUEST = _names("request", "id reference trader list_name original_face settlement_date allocation_mode")
REQUEST |= _names("request", "sell_cusip buy_cusip")
CONDITIONS = frozenset({"exchange", "ordinary", "flag.instruction", "flag.broker_code"})
_EVERYWHERE = REQUEST | CONDITIONS | _names("message", "time date")
_NAMED = _names("order", "cl_ord_id side cusip security_type")
_ORDER = _NAMED | _names("order", "face type price link")
_CHANGE = _names("order", "orig_cl_ord_id order_id")
_TRADE = _names("trade", "secondary_order_id exec_id face price principal date settlement_date")

_OF_MESSAGE = {
    "D": _ORDER,
    "AB": _ORDER,
    "E": _names("list", "name count"),
    "F": _NAMED | _CHANGE | {"order.face"},
    "G": _ORDER | _CHANGE,
    "H": _NAMED | {"order.order_id"},
    "J": _NAMED | _TRADE | _names("order", "order_id face link") | _names("allocation", "id action replaces"),
    "AT": _names("report", "id alloc_id status"),
    "AR": _names("report", "id ref_id trans_type exec_type exec_id cusip"),
    "j": _names("reject", "seq_num msg_type"),
}
_OF_EACH = {
    ACCOUNT: _names("account", "name face"),
    EXECUTION: _names("execution", "id face price"),
    LEG: _names("leg", "ref side cusip face swap_type"),
    ORDER: _ORDER | {"order.number"},
}
_REPEATS = {"D": {ACCOUNT}, "AB": {ACCOUNT, LEG}, "E": {ORDER}, "G": {ACCOUNT}, "J": {ACCOUNT, EXECUTION}}
SESSION = "session"
_OF_THE_SESSION = (SESSION, "A")
# The engine and the settings give these their values.
_SESSIONS_OWN = frozenset({7, 16, 36, 45, 58, 98, 108, 112, 123, 141, 371, 372, 373, 553, 554, 789, 925})
SENT_TYPES = tuple(_OF_MESSAGE)
SOURCES = _EVERYWHERE.union(*_OF_MESSAGE.values(), *_OF_EACH.values())

# Without one of these, the venue would trade or allocate something other than what was asked for.
_ACCOUNTS = _OF_EACH[ACCOUNT]
_SECURITY = _names("order", "side cusip face") | _ACCOUNTS
_ESSENTIAL = {
    "D": _SECURITY | _names("order", "type price link") | {"request.settlement_date"},
    "AB": _ACCOUNTS | _names("leg", "side cusip face") | {"request.settlement_date"},
    "E": _SECURITY | {"order.link", "request.settlement_date"},
    "F": {"order.orig_cl_ord_id"},
    "G": _SECURITY | _names("order", "type price orig_cl_ord_id"),
    "J": _ACCOUNTS | _names("order", "side order_id link") | _names("allocation", "action replaces"),
    "AT": _names("report", "id status"),
    "AR": {"report.id"},
}
# The session and the journal know our messages by these.
_FIXED: dict[str, dict[int, str]] = {
    **{msg_type: {Tag.ClOrdID: "order.cl_ord_id"} for msg_type in ("D", "AB", "F", "G", "H")},
    "E": {Tag.ClOrdID: "order.cl_ord_id", Tag.ListID: "list.name"},
    "J": {Tag.AllocID: "allocation.id"},
}


def of_a_request(source: str | None) -> bool:
    return bool(source) and (source in REQUEST or str(source).startswith(METADATA))


def check_templates(table: Table, templates: Mapping[str, Members], exchange_flag: str) -> None:
    """Raise `TableError` if a layout uses an unknown value, or leaves out one that its message needs."""
    if unused := sorted(templates.keys() - {*_OF_MESSAGE, *_OF_THE_SESSION} - parts_used(table)):
        raise TableError(
            (unused[0],), f"is not one of the MsgTypes {', '.join(SENT_TYPES)} or A, nor a part that one uses"
        )
    for name in _OF_THE_SESSION:
        _check_constants(templates[name])
    for name, members in templates.items():
        used: set[str | None] = set()
        for _, value, around in walk(members):
            known = _known(name, around) if name in _OF_MESSAGE else SOURCES
            for path, source in _named_by(value, around):
                if source not in known and not (source.startswith(METADATA) and METADATA_KEY.fullmatch(source[9:])):
                    kin = sorted(it for it in known if it.partition(".")[0] == source.partition(".")[0])
                    raise TableError(path, f"{source} is not known here. Choose from {', '.join(kin or sorted(known))}")
                if not value.if_allowed:
                    used.add(source if source in CONDITIONS else value.source)
            if value.source in CONDITIONS:
                raise TableError(value.path, f"{value.source} is for `when`, and has no text")
            if value.required and not of_a_request(value.source):
                raise TableError(value.path, "only a value from the request or its metadata can be required")
        flag = {f"flag.{exchange_flag}"} & CONDITIONS if name in ("D", "AB", "E") else set()
        if missing := sorted({*_ESSENTIAL.get(name, ()), *flag} - used):
            raise TableError((name,), f"must send {', '.join(missing)} somewhere")
        for tag, source in _FIXED.get(name, {}).items():
            _check_identifier(name, members, tag, source)


def _check_constants(members: Members) -> None:
    for tag, value, around in walk(members):
        if value.source or value.when or any(entry.each or entry.when for entry in around):
            raise TableError(value.path, "a session message belongs to no request, so it has only constants")
        if tag in _SESSIONS_OWN and not around:
            raise TableError(value.path, "is set by the session, or by the `fix` settings")


def _known(msg_type: str, around: tuple[EntryTemplate, ...]) -> frozenset[str]:
    known, repeats = _EVERYWHERE | _OF_MESSAGE[msg_type], _REPEATS.get(msg_type, set())
    for entry in around:
        if entry.each:
            if entry.each not in repeats:
                raise TableError((*entry.path, "each"), f"may be {' or '.join(sorted(repeats)) or 'nothing'} here")
            known, repeats = known | _OF_EACH[entry.each], {ACCOUNT} - {entry.each}
    return known


def _named_by(value: FieldTemplate, around: tuple[EntryTemplate, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    yield from ((entry.path, entry.when) for entry in around if entry.when)
    yield from ((value.path, name) for name in (value.source, value.when) if name)


def _check_identifier(name: str, members: Members, tag: int, source: str) -> None:
    found = [(value, around) for each, value, around in walk(members) if each == tag]
    depth = [ORDER] if (name, tag) == ("E", Tag.ClOrdID) else []
    if len(found) != 1 or found[0][0] != FieldTemplate(source) or [it.when or it.each for it in found[0][1]] != depth:
        raise TableError((name,), f'must have {tag:d} = {{ from = "{source}" }}, once and in its usual place')
