"""The venue profile, as the simulator reads it."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal

import msgspec

from gateway.resources import DEFAULT_PROFILE
from simulator.behaviours import Product

# The STP file's columns for an exchange's pricing. No tag is known for them unless a profile names one.
GRID_COLUMNS = ("baseticks", "baseincentiveticks", "payupticks", "pricegrid", "payupincentiveticks", "payuptype")


class Party(msgspec.Struct, frozen=True):
    id: str
    source: str
    role: str


class Codes(msgspec.Struct, frozen=True):
    exec_type: str
    ord_status: str
    where: dict[int, str] = {}


class Dialect(msgspec.Struct, frozen=True):
    instruction_tag: int
    order_link_tag: int
    trade_event_tag: int
    trade_event_exchange: str
    exchange_id_tag: int
    float_compensation_tag: int
    exchange_flag: Literal["instruction", "broker_code", "channel"]
    instruction_value: str
    broker_party: Party
    trader_party: dict[str, str]
    security_type: str
    symbol: str
    unsolicited_cl_ord_id: str
    accepted_on_terms: Codes
    accepted: Codes
    acknowledge_allocation_reports: bool
    max_list_orders: int
    extra_tags: dict[str, dict[int, str]]
    extra_parties: list[Party]
    stp_column_tags: dict[str, int]
    rate_unit: Literal["fraction", "percent"]
    dealer_role: str
    acknowledge_trade_capture_reports: bool = False
    amend_orders: bool = True
    reallocate: bool = True
    allocation_report_per_account: bool = False

    def product_codes(self, product: Product) -> tuple[str, str]:
        """SecurityType(167) and Product(460)."""
        return {"pool": (self.security_type, "10"), "treasury": ("TNOTE", "6"), "corporate": ("CORP", "3")}[product]


def read_dialect(profile: Mapping[str, Any]) -> Dialect:
    """Values that `profile` leaves out come from the shipped one."""
    try:
        return msgspec.convert({**load_profile(), **profile}, Dialect, str_keys=True)
    except msgspec.ValidationError as error:
        raise ValueError(f"venue profile: {error}") from None


@cache
def _shipped() -> dict[str, Any]:
    return tomllib.loads(DEFAULT_PROFILE.read_text())


def load_profile(path: Path | None = None) -> dict[str, Any]:
    """The shipped profile as name -> value, overlaid with a file that holds only the entries that differ."""
    values = {name: entry["value"] for name, entry in _shipped().items()}
    for name, entry in (tomllib.loads(path.read_text()) if path else {}).items():
        if name not in values:
            raise ValueError(f"{path}: the venue profile has no entry named {name}")
        if not isinstance(entry, dict):
            raise ValueError(f"{path}: write {name} as a table, [{name}], with a value")
        values[name] = entry.get("value", values[name])
    return values
