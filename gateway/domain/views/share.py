"""What someone who is limited to some accounts may see of a published exchange, order, trade or approval.

One that includes other accounts is cut down to theirs, totals included, since a total would give the rest away. Free
text is withheld even from one that is wholly theirs, since whoever wrote it may have named any account. Fields are
copied by name, at every depth, so that a new field is withheld until it is listed here.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import msgspec

from gateway.domain.views.approval import ApprovalView

View = dict[str, Any]
Accounts = frozenset[str]

_CASH = ("principal", "accrued_interest", "net_money")
# The same for every account.
_COMMON = {
    *("id", "reference", "origin", "kind", "exchange", "order", "status", "stage", "next_move", "awaiting_rebook"),
    *("side", "cusip", "sell_cusip", "buy_cusip", "pair_check", "style", "order_type", "allocation_mode", "list_name"),
    *("price", "limit_price", "factor", "currency", "dealer", "security_type", "trader"),
    *("order_id", "secondary_order_id", "exec_id", "created_at", "executed_at", "trade_date", "settlement_date"),
    *("waiting_since", "approval_status", "recovered"),
}
# Shown of what is wholly theirs. None of these may hold free text.
_OWN = _COMMON | {
    *(*_CASH, "float_compensation", "original_face", "filled_face", "current_face", "derived", "exchange_id"),
    *("sell", "buy", "requested", "fills", "differences", "field", "confirmed", "approval", "sent_again_from"),
    *("allocations", "requested_allocations", "former_allocations", "pending_allocation", "account", "void", "replace"),
    *("amendments", "cl_ord_id", "previous_face", "previous_limit_price", "requested_at"),
    *("repairs", "action", "value", "entered_by", "at"),
}
_OF_APPROVAL = _OWN | {
    *("subject", "summary", "asked_by", "asked_at", "expires_at", "count", "lists", "accounts", "request"),
    *("version", "decided_by", "decided_at"),
}
# Withheld fields that keep their place, with an empty value.
_EMPTY: View = {"reason": None, "waiting_for": None, "repeat_of": None, "open_breaks": [], "metadata": {}}
_EMPTY_IF_SHARED: View = {"exchange_id": None, "current_face": None, "differences": [], "fills": []}
_SAFE_WARNING = re.compile(
    r"The limit of [\d.]+ is far from par\.|Not every pair has been checked against the mirror map\."
)
_REPEAT = re.compile(r"(.+?) (?:is|may be) a (?:possible )?repeat")
# In place of the usual sentence, which may quote a break or a total.
_WAITING = {
    "gateway": "The gateway to send it.",
    "trader": "A trader, on Tradeweb's screen.",
    "allocator": "An allocation.",
    "approver": "A second person's approval.",
    "venue": "The venue's next report.",
    "operator": "A person who has every account to look into it.",
}


def _asked(view: View) -> list[View]:
    return view.get("requested_allocations") or (view.get("requested") or {}).get("allocations") or []


def _held(view: View) -> list[View]:
    """The accounts as they now stand. Anything but an exchange, order or trade has none."""
    return (view.get("allocations") or _asked(view)) if "settlement_date" in view else []


def _named(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        if value.get("account"):
            yield value["account"]
        if str(value.get("field")).startswith("allocations."):
            yield value["field"].partition(".")[2]
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _named(item)


def names_only(view: View, accounts: Accounts) -> bool:
    return accounts.issuperset(_named(view))


def is_visible(view: View, accounts: Accounts) -> bool:
    return any(item["account"] in accounts for item in _held(view))


def is_own(view: View, accounts: Accounts) -> bool:
    """Whether all of it is theirs. Face that has yet to be given an account may be anybody's."""
    if not is_visible(view, accounts) or not names_only(view, accounts):
        return False
    held, asked = (Decimal(_total(items, "original_face") or 0) for items in (_held(view), _asked(view)))
    if "filled_face" not in view:
        return bool(asked) or held == Decimal(view.get("sell", view)["original_face"] or 0)
    # An order that fills on several days may name only one day's accounts.
    rest_is_theirs = view["stage"] != "part_filled" or asked >= Decimal(view["original_face"])
    return rest_is_theirs and max(held, asked) >= Decimal(view["filled_face"])


def share_of(view: View, accounts: Accounts) -> View | None:
    if not is_visible(view, accounts):
        return None
    return whole_of(view) if is_own(view, accounts) else _cut(whole_of(view), accounts, None)


def whole_of(view: View) -> View:
    """Return all of an exchange, order or trade except its free text."""
    shown: View = _only(view, _OWN)
    if "waiting_for" in view:
        shown["waiting_for"] = _WAITING.get(view.get("next_move") or "")
    if "cancel_refusal" in view:
        shown["cancel_refusal"] = view["cancel_refusal"] and "Its reason is withheld, since it may name any account."
    for repair in shown.get("repairs", ()):
        repair["reason"] = ""
    return shown


def without_text(view: ApprovalView) -> ApprovalView:
    """Return an approval without its reason, and with only such warnings as can name no other account."""

    def warning(text: str) -> str:
        if repeat := _REPEAT.match(text):
            return f"{repeat[1]} may be a repeat of another exchange."
        # An upload's other warnings are from its preview, which was made for someone with the same accounts.
        safe = _SAFE_WARNING.fullmatch(text) or (view.kind == "import" and "repeat" not in text)
        return text if safe else "A warning is withheld, since it may name any account. Ask someone who has them all."

    shown = _only(msgspec.to_builtins(view), _OF_APPROVAL)
    return msgspec.convert(shown | {"warnings": list(dict.fromkeys(map(warning, view.warnings)))}, ApprovalView)


def _only(value: Any, names: set[str]) -> Any:
    if isinstance(value, list):
        return [_only(item, names) for item in value]
    if not isinstance(value, dict):
        return value
    kept = {name: _only(each, names) for name, each in value.items() if name in names}
    return kept | {name: empty for name, empty in _EMPTY.items() if name in value}


def _total(items: list[View], name: str) -> str | None:
    amounts = [item.get(name) for item in items]
    return format(sum(map(Decimal, filter(None, amounts))), "f") if amounts and None not in amounts else None


def _cut(view: View, accounts: Accounts, leg_face: str | None) -> View:
    cut = {name: value for name, value in view.items() if name in _COMMON or name in _EMPTY}
    cut |= {name: value for name, value in _EMPTY_IF_SHARED.items() if name in view}
    for name in ("allocations", "requested_allocations"):
        if name in view:
            cut[name] = [item for item in view[name] if item["account"] in accounts]
    own = cut.get("allocations", [])
    cut |= {name: _total(own, name) for name in (*_CASH, "float_compensation") if name in view}
    face = _total(own, "original_face")
    asked = _total([item for item in _asked(view) if item["account"] in accounts], "original_face")
    if "filled_face" in view:
        cut["filled_face"], face = face or "0", max(asked or "0", face or "0", key=Decimal)
    face = face or asked or leg_face
    if "original_face" in view:
        cut["original_face"] = face or "0"
    if "derived" in view:
        cut["derived"] = [name for name in view["derived"] if name == "price"] + [n for n in _CASH if cut.get(n)]
    for name, known in (("sell", face), ("buy", face), ("requested", None)):
        if name in view:
            cut[name] = view[name] and _cut(view[name], accounts, known)
    return cut
