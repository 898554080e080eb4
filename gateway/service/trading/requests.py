"""The bodies of trading requests, and their validation. One pass finds every fault and names its field."""

import json
import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, TypeVar

from msgspec.structs import asdict
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    StrictBool,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    field_validator,
)
from stdnum import cusip

from gateway.domain.calendar import why_no_settlement
from gateway.domain.facts import (
    Allocation,
    AllocationMode,
    AnyRequest,
    Metadata,
    OrderRequest,
    OrderType,
    PairCheck,
    Style,
)
from gateway.domain.ids import Side
from gateway.errors import Fault, InvalidError
from gateway.fix.codec import HIGHEST_NUMBER
from gateway.settings import LimitSettings
from gateway.store import mirrors
from gateway.store.database import Tx

MAX_FACE = 999_999_999_999
MAX_PRICE = 1000
PRICE_PLACES = 9  # enough for a 512th
MAX_ACCOUNTS = 5_000
MAX_METADATA = 20
MAX_LIST_EXCHANGES = 10_000  # the venue profile sets the real limit, which is lower
LAST_SETTLEMENT = date(2099, 12, 31)

Model = TypeVar("Model", bound=BaseModel)


class Pairs:
    """The part of the mirror map that concerns one request or file. `Pairs()` means that no map is loaded."""

    def __init__(self, known: dict[str, str] | None = None) -> None:
        self.loaded = known is not None
        self.mirror_of = known or {}
        self.gold_of = {mirror: gold for gold, mirror in self.mirror_of.items()}

    def sell_fault(self, sell: str) -> str | None:
        if not (gold := self.gold_of.get(sell)):
            return None
        return f"{sell} is the 55-day mirror of {gold}, not a 45-day Gold PC: the sides may be swapped"

    def buy_fault(self, sell: str | None, buy: str) -> str | None:
        if sell in self.gold_of:  # sell_fault already reports this
            return None
        if sell and (mirror := self.mirror_of.get(sell)):
            return None if buy == mirror else f"the mirror of {sell} is {mirror}, not {buy}"
        if buy in self.mirror_of:
            return f"{buy} is a 45-day Gold PC, not a 55-day mirror"
        return f"{buy} is the mirror of {self.gold_of[buy]}, not of {sell}" if sell and buy in self.gold_of else None

    def fill_fault(self, sell: str) -> str | None:
        if sell in self.mirror_of or sell in self.gold_of:
            return None
        return "cannot be filled in: " + (
            f"{sell} is not in the mirror map" if self.loaded else "no mirror map is loaded"
        )

    def verdict(self, sell: str) -> PairCheck | None:
        """Return whether the mirror map verifies a pair that has no faults, or None if no map is loaded."""
        return None if not self.loaded else "verified" if sell in self.mirror_of else "unverified"


def pairs_about(tx: Tx, cusips: Collection[str]) -> Pairs:
    return Pairs(mirrors.about(tx, cusips) if mirrors.loaded(tx) else None)


@dataclass(frozen=True)
class Rules:
    """The checks that change with time and settings. A request that is already stored is not held to them again."""

    today: date
    limits: LimitSettings
    pairs: Pairs = field(default_factory=Pairs)


def rules_of(info: ValidationInfo) -> Rules | None:
    return info.context if isinstance(info.context, Rules) else None


def _plain(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        raise ValueError("must have no control or non-ASCII characters")
    if text != text.strip():
        raise ValueError("must not begin or end with a space")
    return text


@lru_cache(maxsize=4096)
def valid_cusip(text: str) -> str:
    if not re.fullmatch(r"[0-9A-Za-z*@#]{8}[0-9]", text):
        raise ValueError("a CUSIP has nine letters and digits, and ends in a digit")
    if (expected := cusip.calc_check_digit(text[:8].upper())) != text[8]:
        raise ValueError(f"the check digit is wrong: {text[:8].upper()} would end in {expected}")
    return text.upper()


def exact_number(value: object, example: str) -> Decimal:
    written = isinstance(value, str) and re.fullmatch(r"-?[0-9]{1,40}(\.[0-9]{1,40})?", value)
    if not (written or type(value) in (int, Decimal)):
        raise ValueError(f'must be a number, such as "{example}"')
    return Decimal(value)  # type: ignore[arg-type]


def valid_face(value: object) -> Decimal:
    face = exact_number(value, "1000000")
    if not (face.is_finite() and 0 < face <= MAX_FACE):
        raise ValueError(f"must be above zero and at most {MAX_FACE:,}")
    if face != int(face):
        raise ValueError("must be whole dollars of original face; cents suggest current face")
    return Decimal(int(face))


def _iso_date(value: object) -> object:
    if type(value) is date or (isinstance(value, str) and re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", value)):
        return value
    raise ValueError("must be a date written as YYYY-MM-DD")


def _settles(day: date, info: ValidationInfo) -> date:
    if day > LAST_SETTLEMENT:
        raise ValueError(f"must not be after {LAST_SETTLEMENT}")
    if rules := rules_of(info):
        if day < rules.today:
            raise ValueError(f"{day} is past: it is {rules.today} in New York")
        if reason := why_no_settlement(day):
            raise ValueError(f"{day} is not a bond-market day: it is {reason}, when Fedwire is closed")
        if day in rules.limits.blackout_dates:
            raise ValueError(f"{day} is a blackout date")
    return day


def _within_order_limit(face: Decimal, info: ValidationInfo) -> Decimal:
    if (rules := rules_of(info)) and (most := rules.limits.max_order_face) and face > most:
        raise ValueError(f"is above the limit of {most:,} for one order")
    return face


def _allowed(account: str, info: ValidationInfo) -> str:
    if (rules := rules_of(info)) and rules.limits.accounts is not None and account not in rules.limits.accounts:
        raise ValueError(f"{account} is not on the list of allowed accounts")
    return account


Name32 = Annotated[str, Field(min_length=1, max_length=32), AfterValidator(_plain)]
Name64 = Annotated[str, Field(min_length=1, max_length=64), AfterValidator(_plain)]
Account = Annotated[Name32, AfterValidator(_allowed)]
Trader = Annotated[str, Field(min_length=1, max_length=128), AfterValidator(_plain)]
Cusip = Annotated[str, Field(min_length=9, max_length=9), AfterValidator(valid_cusip)]
Face = Annotated[
    Decimal,
    PlainValidator(valid_face),
    WithJsonSchema({"type": ["string", "number"], "description": "Original face in whole dollars, above zero."}),
]
OrderFace = Annotated[Face, AfterValidator(_within_order_limit)]
SettlementDate = Annotated[date, BeforeValidator(_iso_date), AfterValidator(_settles)]


def _printable(text: str) -> str:
    if not text.isprintable():
        raise ValueError("must have no control characters")
    return text


MetadataText = Annotated[str, Field(strict=True, max_length=256), AfterValidator(_printable)]
MetadataPairs = Annotated[
    dict[Name64, MetadataText] | None,
    Field(max_length=MAX_METADATA, description="Your own pairs of text. The venue profile may send them."),
]


def metadata_of(pairs: dict[str, str] | None) -> Metadata:
    return tuple(sorted(pairs.items())) if pairs else ()


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)


class AllocationItem(Request):
    account: Account
    original_face: Face


def _each_once(names: Iterable[str], what: str) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"{what} may appear only once: {', '.join(repeated[:10])}")


def _distinct(items: list[AllocationItem]) -> list[AllocationItem]:
    _each_once((item.account for item in items), "an account")
    return items


Allocations = Annotated[list[AllocationItem], Field(max_length=MAX_ACCOUNTS), AfterValidator(_distinct)]


def allocations_of(items: list[AllocationItem] | None) -> tuple[Allocation, ...]:
    return tuple(Allocation(item.account, item.original_face) for item in items or ())


def items_of(allocations: Iterable[Allocation]) -> list[dict[str, object]]:
    """Return stored allocations as a request's body gives them."""
    return [{"account": each.account, "original_face": each.face} for each in allocations]


def check_pre_allocation(items: list[AllocationItem] | None, info: ValidationInfo) -> list[AllocationItem] | None:
    mode, face = info.data.get("allocation_mode"), info.data.get("original_face")
    if mode == "pre" and not items:
        raise ValueError("are needed when allocation_mode is pre")
    if items and mode in ("post", "none"):
        raise ValueError(f"must be left out when allocation_mode is {mode}")
    if items and face and (total := sum(item.original_face for item in items)) != face:
        raise ValueError(f"add up to {total:,}, but original_face is {face:,}")
    return items


class ListItem(Request):
    reference: Name32
    """The OMS's own identifier, and the idempotency key."""
    sell_cusip: Cusip
    """The 45-day Gold PC."""
    fill_mirror: StrictBool = False
    """Take a missing `buy_cusip` from the mirror map."""
    allow_repeat: StrictBool = False
    """Sell a pool that a live or completed exchange already sells. This is recorded."""
    buy_cusip: Cusip | None = Field(default=None, validate_default=True)
    """The 55-day mirror. If it is left out, a trader picks it on Tradeweb's screen."""
    original_face: OrderFace
    settlement_date: SettlementDate
    allocation_mode: AllocationMode
    """`pre` needs `allocations`; `post` allocates later; `none` never does."""
    allocations: Allocations | None = Field(default=None, validate_default=True)
    trader: Trader | None = None
    metadata: MetadataPairs = None

    _pre_allocation = field_validator("allocations")(check_pre_allocation)

    @field_validator("sell_cusip")
    @classmethod
    def _is_a_gold(cls, sell: str, info: ValidationInfo) -> str:
        if (rules := rules_of(info)) and (fault := rules.pairs.sell_fault(sell)):
            raise ValueError(fault)
        return sell

    @field_validator("buy_cusip")
    @classmethod
    def _is_the_mirror(cls, buy: str | None, info: ValidationInfo) -> str | None:
        sell = info.data.get("sell_cusip")
        if buy and buy == sell:
            raise ValueError("must differ from sell_cusip")
        if rules := rules_of(info):
            fault = buy and rules.pairs.buy_fault(sell, buy)
            if sell and not buy and info.data.get("fill_mirror"):
                fault = rules.pairs.fill_fault(sell)
            if fault:
                raise ValueError(fault)
        return buy

    def has_both_sides(self) -> bool:
        return bool(self.buy_cusip) or self.fill_mirror

    def resolved_style(self) -> Style:
        return "pair" if self.has_both_sides() else "single"


class ExchangeBody(ListItem):
    style: Style | None = None
    """`single` is one 35=D, `pair` two, and `multileg` a 35=AB. The default depends on whether there is a 55."""

    @field_validator("style")
    @classmethod
    def _suits_the_legs(cls, style: Style | None, info: ValidationInfo) -> Style | None:
        both_sides = bool(info.data.get("buy_cusip") or info.data.get("fill_mirror"))
        if style and "buy_cusip" in info.data and (style == "single") == both_sides:
            raise ValueError("single takes no buy_cusip" if style == "single" else f"{style} needs a buy_cusip")
        return style

    def resolved_style(self) -> Style:
        return self.style or ("multileg" if self.has_both_sides() else "single")


class ListBody(Request):
    name: Name64
    """The list's name on Tradeweb's screen, and the idempotency key."""
    exchanges: list[ListItem] = Field(min_length=1, max_length=MAX_LIST_EXCHANGES)
    metadata: MetadataPairs = None
    """Metadata for every exchange of the list. An exchange's own value wins."""
    allow_repeat: StrictBool = False
    """Sets `allow_repeat` on every exchange of the list."""

    @field_validator("exchanges")
    @classmethod
    def _have_their_own_references(cls, items: list[ListItem]) -> list[ListItem]:
        _each_once((item.reference for item in items), "a reference")
        return items


def _valid_price(value: object) -> Decimal:
    price = exact_number(value, "101.25")
    if not (price.is_finite() and 0 < price < MAX_PRICE):
        raise ValueError(f"must be a percentage of par, above zero and below {MAX_PRICE:,}")
    if (rounded := round(price, PRICE_PLACES)) != price:
        raise ValueError(f"must have at most {PRICE_PLACES} decimal places")
    return Decimal(re.sub(r"\.?0*$", "", format(rounded, "f")))


def _within_band(price: Decimal, info: ValidationInfo) -> Decimal:
    if rules := rules_of(info):
        if (least := rules.limits.min_limit_price) and price < least:
            raise ValueError(f"{price:f} is below the lowest limit allowed, {least:f}")
        if (most := rules.limits.max_limit_price) and price > most:
            raise ValueError(f"{price:f} is above the highest limit allowed, {most:f}")
    return price


Price = Annotated[
    Decimal,
    PlainValidator(_valid_price),
    AfterValidator(_within_band),
    WithJsonSchema({"type": ["string", "number"], "description": "A percentage of par, as a decimal."}),
]


class OrderBody(Request):
    reference: Name32
    """The OMS's own identifier, and the idempotency key. No exchange may have the same."""
    side: Side
    cusip: Cusip
    original_face: OrderFace
    order_type: OrderType
    """`market` or `limit`. It has no default, so that a forgotten price cannot make a market order."""
    limit_price: Price | None = Field(default=None, validate_default=True)
    settlement_date: SettlementDate
    allocation_mode: AllocationMode
    """`pre` needs `allocations`; `post` allocates later; `none` never does."""
    allocations: Allocations | None = Field(default=None, validate_default=True)
    trader: Trader | None = None
    metadata: MetadataPairs = None
    security_type: Annotated[str, Field(pattern=r"^[A-Z0-9]{1,16}$")] | None = None
    """SecurityType(167), such as TNOTE. Without it the tag is left out."""

    _pre_allocation = field_validator("allocations")(check_pre_allocation)

    @field_validator("limit_price")
    @classmethod
    def _suits_the_type(cls, price: Decimal | None, info: ValidationInfo) -> Decimal | None:
        if (kind := info.data.get("order_type")) and (kind == "limit") != bool(price):
            raise ValueError(f"{'must be left out' if price else 'is needed'} when order_type is {kind}")
        return price


class AllocationBody(Request):
    allocations: Allocations = Field(min_length=1)


class AllocateBody(AllocationBody):
    metadata: MetadataPairs = None
    replace: StrictBool = False
    """Reallocate what is already allocated or completed."""


def with_plain_spaces(text: str) -> str:
    """Return pasted text with a space for each tab or no-break space, and without invisible hints for line breaks."""
    return re.sub(r"[\xad\u200b\u2060\ufeff]", "", re.sub(r"[\t\xa0\u2000-\u200a\u202f\u205f\u3000]", " ", text))


def _one_line(text: str) -> str:
    if not ((text := with_plain_spaces(text)).strip() and text.isprintable()):
        raise ValueError("must be one line of text")
    return text


Reason = Annotated[str, Field(min_length=1, max_length=1000), AfterValidator(_one_line)]


class Reasoned(Request):
    reason: Reason


class SequenceNumbers(Reasoned):
    next_in: Annotated[int, Field(strict=True, ge=1, le=HIGHEST_NUMBER)] | None = None
    """The next MsgSeqNum(34) that we expect."""
    next_out: Annotated[int, Field(strict=True, ge=1, le=HIGHEST_NUMBER)] | None = None
    """The next MsgSeqNum(34) that we send."""


class ResendRange(Reasoned):
    begin: Annotated[int, Field(strict=True, ge=1, le=HIGHEST_NUMBER)]
    """The first of the venue's MsgSeqNum(34) to ask for."""
    end: Annotated[int, Field(strict=True, ge=0, le=HIGHEST_NUMBER)] | None = None
    """The last MsgSeqNum(34) to ask for. Leave it out, or give 0 as in FIX, for all the rest."""


class MayBeReasoned(Request):
    reason: Reason | None = None


def _members(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError(f"the key {Counter(key for key, _ in pairs).most_common(1)[0][0][:64]!a} appears twice")
    return members


def read_json(body: bytes) -> object:
    """Parse a request's body. Numbers stay exact, and a repeated key is refused because either value may be meant."""
    try:
        return json.loads(body, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_members)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise InvalidError([Fault("body", f"is not valid JSON: {error}")]) from None


def field_path(location: tuple[int | str, ...]) -> str:
    path = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in location)
    return path.removeprefix(".").encode("ascii", "backslashreplace").decode()[:200] or "body"


def faults_of(error: ValidationError) -> list[Fault]:
    messages = {
        "extra_forbidden": "is not a field of this request",
        "missing": "is required",
        "model_type": "must be a JSON object",
    }
    return [
        Fault(field_path(fault["loc"]), messages.get(fault["type"]) or fault["msg"].removeprefix("Value error, "))
        for fault in error.errors(include_url=False, include_input=False)
    ]


def parse(model: type[Model], payload: object, rules: Rules | None = None) -> Model:
    try:
        return model.model_validate(payload, context=rules)
    except ValidationError as error:
        raise InvalidError(faults_of(error)) from None


def faults_today(request: AnyRequest, rules: Rules) -> list[Fault]:
    """Return the faults that a stored request would have if it were submitted under these rules."""
    body = asdict(request) | {"original_face": request.face, "allocations": items_of(request.allocations)}
    body |= {"order_type": "limit" if body.get("limit_price") else "market", "metadata": None}
    model = OrderBody if isinstance(request, OrderRequest) else ListItem
    try:
        parse(model, {name: body[name] for name in body.keys() & model.model_fields.keys()}, rules)
    except InvalidError as error:
        return [Fault(f"{request.reference}.{fault.field}", fault.detail) for fault in error.faults]
    return []
