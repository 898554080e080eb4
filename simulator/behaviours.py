"""Ways in which a FIX 4.4 venue may report a trade. Nobody has told us which of them are Tradeweb's."""

import random
from collections.abc import Mapping
from typing import Annotated, Any, Literal

import msgspec

Code = Annotated[str, msgspec.Meta(pattern=r"^[ -~]{0,32}\Z")]
Dealer = Annotated[str, msgspec.Meta(pattern=r"^[ -~]{0,6}\Z")]  # the width of the STP file's column
Product = Literal["pool", "treasury", "corporate"]


class Behaviours(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """`docs/simulator.md` explains each. An item keeps those that were in force when it reached the screen."""

    fills: Annotated[int, msgspec.Meta(ge=1, le=20)] = 1
    cash: Literal["fills", "calculated", "absent"] = "fills"
    gross_trade_amt: Literal["fill", "cumulative"] = "fill"
    avg_px: Literal["average", "zero", "absent"] = "average"
    factors: bool = False
    account_amounts: bool = False
    price_type: Literal["percent", "yield"] = "percent"
    product: Product = "pool"
    dealer: Dealer = ""
    allocation_ids: Literal["all", "cl_ord_id"] = "all"
    allocation_total: bool = False
    closed_account: Code = ""
    refusal: Literal["block", "account", "report"] = "block"
    list_status: bool = False
    correction_date: Literal["trade", "next", "absent"] = "trade"
    filler_37: Code = ""
    filler_198: Code = ""
    buy_first: bool = False
    contradiction: Literal["none", "float", "missing_float", "cash", "avg_px", "price", "cusip", "check_digit"] = "none"
    mixed: bool = False
    limits_rest: bool = False
    replaced_order_id: Literal["same", "new", "cancelled"] = "same"
    amended_face: Literal["asked", "less"] = "asked"
    reopen: bool = False
    duplicate_reject: bool = False
    calculated_ends: bool = False
    round_alone: bool = False
    commission: Literal["none", "per_unit", "percent", "absolute", "points"] = "none"
    fee: Literal["none", "per_unit", "percent", "absolute"] = "none"
    charges_on: Literal["fills", "accounts"] = "fills"
    multileg_report: bool = False
    trade_capture: bool = False
    screen_fills: Literal["execution", "trade_capture"] = "execution"


# What `mixed` draws from. Under each of these, a client has all that it needs to book the trade.
_MIX: dict[str, tuple[object, ...]] = {
    "fills": (1, 2, 3, 5),
    "cash": ("fills", "fills", "calculated"),
    "gross_trade_amt": ("fill", "cumulative"),
    "avg_px": ("average", "zero", "absent"),
    "factors": (False, True),
    "account_amounts": (False, True),
    "price_type": ("percent", "yield"),
    "product": ("pool", "treasury", "corporate"),
    "dealer": ("", "DLRA", "DLRB"),
    "allocation_ids": ("all", "cl_ord_id"),
    "list_status": (False, True),
    "correction_date": ("trade", "next", "absent"),
    "buy_first": (False, True),
    "replaced_order_id": ("same", "new", "cancelled"),
    "amended_face": ("asked", "asked", "less"),
    "reopen": (False, True),
    "duplicate_reject": (False, False, False, True),
    "calculated_ends": (False, True),
    "round_alone": (False, False, True),
    "commission": ("none", "none", "per_unit", "percent", "absolute", "points"),
    "fee": ("none", "none", "none", "per_unit", "percent", "absolute"),
    "charges_on": ("fills", "fills", "accounts"),
    "multileg_report": (False, True),
    "trade_capture": (False, False, False, True),
}
_FILLERS: tuple[dict[str, str], ...] = ({}, {}, {}, {"filler_37": "Z0"}, {"filler_198": "Z0"})


def read_behaviours(values: Mapping[str, Any]) -> Behaviours:
    """Numbers and booleans may be given as text, as on a command line."""
    if unknown := sorted(values.keys() - set(Behaviours.__struct_fields__)):
        raise ValueError(
            f"there is no behaviour named {unknown[0]!r}; choose from {', '.join(Behaviours.__struct_fields__)}"
        )
    try:
        return msgspec.convert(dict(values), Behaviours, strict=False)
    except msgspec.ValidationError as error:
        raise ValueError(f"behaviours: {error}") from None


def draw(given: Behaviours, seed: str, ordered_whole: bool) -> Behaviours:
    """Fill in at random what `given` leaves at its default. A filler needs a ClOrdID on every leg to tie it by."""
    chance = random.Random(seed)
    drawn = {name: chance.choice(choices) for name, choices in _MIX.items()}
    drawn |= chance.choice(_FILLERS) if ordered_whole else {}
    return Behaviours(**drawn | msgspec.to_builtins(given))
