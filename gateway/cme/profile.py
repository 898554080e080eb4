"""CME STP's dialect. The constants are stated on CME's public pages, and every field of `CmeProfile` is assumed."""

from pathlib import Path
from typing import NamedTuple

from pydantic import ConfigDict, Field, PositiveInt, ValidationError

from gateway.errors import ConfigurationError
from gateway.fix.tags import MsgType, Tag
from gateway.settings import Code, Section, describe, read_toml

SESSION = "cme"  # its name in the journal, and its leader's role
TARGET_SUB_ID = (Tag.TargetSubID, "STP")
RETRY_SECONDS = 30
HEARTBEAT_SECONDS = range(30, 61)
SOURCES = {"BTAM": "JWU9TKEA3F", "BTEE": "JUGT74QZAD"}  # by LastMkt(30)
CLEARER = "LCH"


class IdentifierTags(NamedTuple):
    value: int
    source: int
    event: int
    type: int


MEMBERS: dict[str, IdentifierTags] = {
    MsgType.TRADE_CAPTURE_REPORT: IdentifierTags(value=10027, source=10028, event=10029, type=10030),
    MsgType.COLLATERAL_REPORT: IdentifierTags(value=1903, source=1905, event=1904, type=1906),
}


class CmeProfile(Section):
    """The assumed values of CME's dialect. `docs/cme.md` gives the grounds for each default."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    side_count_tag: PositiveInt = 10034
    collateral_count_tag: PositiveInt = 1907
    party_role: Code = "7"
    party_source: Code | None = None
    extra_header: dict[PositiveInt, Code] = Field(default_factory=dict)
    extra_request: dict[PositiveInt, Code] = Field(default_factory=dict)
    quiet_seconds: PositiveInt = 300
    overlap_seconds: PositiveInt = 600
    replay_days: PositiveInt = 30


def load_profile(path: Path | None) -> CmeProfile:
    try:
        return CmeProfile(**(read_toml(path) if path else {}))
    except ValidationError as error:
        raise ConfigurationError(f"in the CME profile {path}, {describe(error, 'no such key')}") from None
