"""Finds GATEWAY_ variables that name no setting. Other software uses the prefix, so only a near miss is an error."""

import os
import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import NamedTuple, get_args

from pydantic import BaseModel

_PREFIX = "GATEWAY_"
# CGI's, and those that Kubernetes and Docker's links make for a service called `gateway` or `gateway-something`.
_FOREIGN = re.compile(r"INTERFACE|NAME|ENV_.+|(.+_)?(SERVICE_(HOST|PORT(_.+)?)|PORT_\d+_(TCP|UDP|SCTP)(_.+)?)")
_OTHER_NAMES = {
    "ENV": "ENVIRONMENT",
    "DB_URL": "DATABASE_URL",
    "MAX_FACE": "LIMITS__MAX_ORDER_FACE",
    **dict.fromkeys(("CONFIG_FILE", "CONFIG_PATH", "SETTINGS"), "CONFIG"),
}
_SERVICE_ADDRESSES = ("tcp://", "udp://", "sctp://")


class Unknown(NamedTuple):
    near_miss: bool
    detail: str  # values may be secret, so it shows none


def unknown_variables(settings: type[BaseModel], environment: Mapping[str, str] = os.environ) -> Iterator[Unknown]:
    known = ["CONFIG", *_names(settings)]
    sections = tuple(name.partition("__")[0] + "__" for name in known if "__" in name)  # these check their own keys
    # A setting may also be written without its section, unless that leaves one common word, such as HOST.
    spellings = {
        rest: name
        for name in reversed(known)
        for rest in (name.partition("__")[2], name.rpartition("__")[2])
        if "_" in rest or name.startswith("LIMITS__")
    }
    spellings |= _OTHER_NAMES | {name: name for name in known}
    for variable, value in sorted(environment.items()):
        name = variable.upper().removeprefix(_PREFIX)
        if not variable.upper().startswith(_PREFIX) or name in known or _FOREIGN.fullmatch(name):
            continue
        if name.startswith(sections) or (name.endswith("PORT") and value.startswith(_SERVICE_ADDRESSES)):
            continue
        meant = get_close_matches(name, spellings, 1, 0.8)
        advice = f" Did you mean {_PREFIX}{spellings[meant[0]]}?" if meant else ""
        yield Unknown(bool(meant) or "__" in name, f"The variable {variable} names no setting.{advice}")


def _names(model: type[BaseModel]) -> Iterator[str]:
    for name, field in model.model_fields.items():
        yield name.upper()
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                yield from (f"{name.upper()}__{inner}" for inner in _names(kind))
