"""The venue profile: each value of Tradeweb's dialect, and how far it can be trusted."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PositiveInt,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from gateway.errors import ConfigurationError
from gateway.fix.codec import SESSION_TYPES
from gateway.fix.dictionary import Dictionary
from gateway.fix.places import Conversions, Move, Places, overlay_places, read_conversions, read_places
from gateway.fix.tags import Tag
from gateway.fix.templates import FieldTemplate, GroupTemplate, Members, TableError, declare, overlay, read_templates
from gateway.resources import DEFAULT_PROFILE
from gateway.settings import Code, describe, read_toml
from gateway.tradeweb.sources import ORDER, SENT_TYPES, SESSION, check_templates

EntryStatus = Literal["stated", "assumed", "confirmed"]
SentType = Literal["D", "AB", "E", "J", "F", "G", "H", "AT", "AR"]

# The entries whose value is laid over the shipped one. Any other replaces it.
_OVERLAYS: dict[str, Callable[[Any, Any], dict[str, Any]]] = {
    "stp_products": operator.or_,
    "layouts": overlay,
    "read_layouts": overlay_places,
}


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class PartyKind(_Strict):
    source: Code
    role: Code


class Party(PartyKind):
    id: Code


class ReportCodes(_Strict):
    exec_type: Code
    ord_status: Code
    where: dict[PositiveInt, Code] = Field(default={}, max_length=5)  # what else the report has, by tag


class StpProduct(_Strict):
    group: Code = Field(max_length=8)
    type: str = Field(default="", pattern=r"^[ -~]{0,18}$")


class Profile(_Strict):
    """The values of the venue profile. `config/tradeweb.toml` explains each."""

    instruction_tag: PositiveInt
    order_link_tag: PositiveInt
    trade_event_tag: PositiveInt
    trade_event_exchange: Code
    exchange_id_tag: PositiveInt
    float_compensation_tag: PositiveInt
    exchange_flag: Literal["instruction", "broker_code", "channel"]
    instruction_value: Code
    broker_party: Party
    trader_party: PartyKind
    security_type: Code
    symbol: Code
    unsolicited_cl_ord_id: Code
    accepted_on_terms: ReportCodes
    accepted: ReportCodes
    acknowledge_allocation_reports: bool
    max_list_orders: int = Field(ge=2, le=10_000)
    extra_tags: dict[SentType, dict[PositiveInt, Code]]
    extra_parties: tuple[Party, ...]
    stp_exchange_trade_type: Code = Field(max_length=8)
    stp_outright_trade_type: Code = Field(max_length=8)
    stp_product_group: Code = Field(max_length=8)
    stp_security_type: Code = Field(max_length=18)
    stp_dealer: Code = Field(max_length=6)
    stp_quantity_unit: PositiveInt
    stp_column_tags: dict[str, PositiveInt]
    # These have defaults, because a profile that an earlier release recorded for its journal lacks them.
    rate_unit: Literal["fraction", "percent"] = "fraction"
    quantity_unit: int = Field(default=1, ge=1, le=10**9, strict=True)
    dealer_role: Code = "1"
    stp_products: dict[str, StpProduct] = {}
    trade_capture: Literal["compare", "book"] = "compare"
    acknowledge_trade_capture_reports: bool = False
    amend_orders: bool = True
    reallocate: bool = True
    allocation_report_per_account: bool = False
    exchange_has_price: bool = True
    leg_size: Literal["quantity", "swap_type", "both"] = "quantity"
    layouts: dict[str, Any] = Field(default={}, validate_default=True)
    read_layouts: dict[str, Any] = Field(default={}, validate_default=True)

    @field_validator("layouts", "read_layouts")
    @classmethod
    def _lie_over_the_shipped(cls, own: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        name = str(info.field_name)
        return _OVERLAYS[name](_shipped()[name]["value"], own)

    @field_validator("quantity_unit", "stp_quantity_unit")
    @classmethod
    def _divides_exactly(cls, unit: int) -> int:
        if str(unit).rstrip("0") != "1":
            raise ValueError("must be a power of ten, so that quantities stay exact")
        return unit

    @model_validator(mode="after")
    def _reports_differ(self) -> "Profile":
        accepted, terms = self.accepted, self.accepted_on_terms
        same_codes = (accepted.exec_type, accepted.ord_status) == (terms.exec_type, terms.ord_status)
        if same_codes and terms.where.items() <= accepted.where.items():
            raise ValueError("accepted and accepted_on_terms must differ in their codes, or by the second's `where`")
        return self

    @model_validator(mode="after")
    def _layouts_are_sound(self) -> "Profile":
        name = "layouts"
        try:
            check_templates(self.layouts, read_templates(self.layouts, self.model_dump()), self.exchange_flag)
            name = "read_layouts"
            self.places()
            self.conversions()
        except TableError as error:
            raise ValueError(f"{name}.{error}") from None
        return self

    def templates(self) -> dict[str, Members]:
        """Return the template of each message that we send, with the profile's extra tags.

        A list has those tags in its orders, and a 35=G has those of a 35=D.
        """
        every = read_templates(self.layouts, self.model_dump())
        every["G"] |= {
            tag: FieldTemplate(text=text, if_allowed=True) for tag, text in self.extra_tags.get("D", {}).items()
        }
        for msg_type, extra in self.extra_tags.items():
            members = every[msg_type]
            if msg_type == "E" and isinstance(orders := members.get(Tag.NoOrders), GroupTemplate):
                members = next((entry.members for entry in orders.entries if entry.each == ORDER), members)
            members |= {tag: FieldTemplate(text=text) for tag, text in extra.items()}
        return {msg_type: every[msg_type] for msg_type in SENT_TYPES}

    def session_templates(self) -> dict[str, Members]:
        """Return the constant fields that the profile adds to each session message."""
        every = read_templates(self.layouts, self.model_dump())
        return {msg_type: every["A" if msg_type == "A" else SESSION] for msg_type in sorted(SESSION_TYPES)}

    def places(self) -> dict[str, tuple[Places, list[Move]]]:
        return read_places(_shipped()["read_layouts"]["value"], self.read_layouts, self.model_dump())

    def conversions(self) -> dict[str, Conversions]:
        return read_conversions(_shipped()["read_layouts"]["value"], self.read_layouts, self.model_dump())

    def declare(self, dictionary: Dictionary) -> Dictionary:
        """Return the dictionary with every tag that we add, so that the engine keeps each group's entries whole."""
        return declare(dictionary, self.templates() | self.session_templates())


@dataclass(frozen=True)
class ProfileEntry:
    name: str
    value: Any
    status: EntryStatus
    about: str
    blocks_production: bool = True  # while it is assumed
    exchange_only: bool = False


@cache
def _shipped() -> dict[str, Any]:
    return read_toml(DEFAULT_PROFILE)


def read_entries(path: Path | None) -> list[ProfileEntry]:
    """Return the entries of the shipped profile, with a user's file laid over them."""
    shipped, own = _shipped(), read_toml(path) if path else {}
    if unknown := sorted(own.keys() - shipped.keys()):
        raise ConfigurationError(f"{path}: the venue profile has no entry named {', '.join(unknown)}")
    return [_overlay(name, entry, own.get(name, {}), path) for name, entry in shipped.items()]


def _overlay(name: str, shipped: Mapping[str, Any], own: object, path: Path | None) -> ProfileEntry:
    if not isinstance(own, dict) or own.keys() - {"value", "status", "about"}:
        raise ConfigurationError(f"{path}: write {name} as a table, [{name}], with a `value`, a `status` or both")
    value = own.get("value", shipped["value"])
    if name in _OVERLAYS and isinstance(value, dict):
        value = _OVERLAYS[name](shipped["value"], value)
    default = shipped["status"] if value == shipped["value"] else "assumed"
    status = own.get("status", default)
    if status not in ("assumed", "confirmed", default):
        raise ConfigurationError(f"{path}: the status of {name} must be assumed or confirmed, not {status!r}")
    about = own.get("about", shipped["about"])
    return ProfileEntry(name, value, status, about, shipped.get("blocks_production", True), "exchange_only" in shipped)


def profile_of(entries: list[ProfileEntry]) -> Profile:
    try:
        return Profile(**{entry.name: entry.value for entry in entries})
    except ValidationError as error:
        raise ConfigurationError(f"in the venue profile, {describe(error, 'no such key')}") from None


def load_profile(path: Path | None = None) -> Profile:
    return profile_of(read_entries(path))
