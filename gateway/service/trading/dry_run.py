"""Shows what a request would send. The request is planned on a database that it cannot write to."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NoReturn

from gateway.errors import GatewayError
from gateway.fix.codec import enclose, join, split, utc_timestamp
from gateway.fix.tags import Tag
from gateway.fix.view import DecodedField, decode
from gateway.service.gateway import Gateway
from gateway.service.sessions import control
from gateway.session.state import SessionSpec
from gateway.settings import FixSettings
from gateway.store.database import Database
from gateway.tradeweb.outbound import Message


@dataclass(frozen=True)
class Preview:
    """A message that would be sent. The real one differs only in our identifiers, its times and its MsgSeqNum(34)."""

    msg_type: str
    raw: str
    decoded: list[DecodedField]


@dataclass(frozen=True)
class DryRun:
    messages: list[Preview]


class ReadOnlyDatabase(Database):
    def __init__(self, database: Database) -> None:
        vars(self).update(vars(database))  # shares its connection pools

    def write(self, *, scoped: bool = False) -> NoReturn:
        raise GatewayError("a dry run cannot change the database")


@dataclass(frozen=True)
class DryRunGateway(Gateway):
    """A gateway whose plans are not stored. It collects the messages that they would send."""

    messages: list[Message] = field(default_factory=list)


def without_storing(gateway: Gateway) -> DryRunGateway:
    dry = DryRunGateway(gateway.settings, ReadOnlyDatabase(gateway.database), gateway.profile, gateway.clock)
    vars(dry)["builder"] = gateway.builder  # fills the cached property, so that the dictionary is not parsed again
    return dry


def dry_run(gateway: Gateway, request: Callable[[Gateway], object]) -> DryRun:
    dry = without_storing(gateway)
    request(dry)
    fix, previews = gateway.settings.fix, []
    with gateway.database.read(scoped=True) as tx:
        next_out = control.status(tx, fix, gateway.clock()).next_out
    for number, message in enumerate(dry.messages, next_out):
        fields, envelope = split(message.body.encode("latin-1")), gateway.dictionary.envelope.tags
        header = {tag: value for tag, value in fields if tag in envelope} | {
            Tag.MsgSeqNum: str(number),
            Tag.SenderCompID: fix.sender_comp_id,
            Tag.SendingTime: utc_timestamp(gateway.clock()),
            Tag.TargetCompID: fix.target_comp_id,
        }
        # In the session's order: the settings' fields, unless the layout has its own, and then the rest by tag.
        added = [field for field in configured_header(fix).items() if field[0] not in header]
        body = [field for field in fields if field[0] not in envelope]
        raw = enclose(join([(Tag.MsgType, message.msg_type), *added, *sorted(header.items()), *body]))
        previews.append(Preview(message.msg_type, raw.decode("latin-1"), decode(gateway.dictionary, raw).fields))
    return DryRun(previews)


def configured_header(fix: FixSettings) -> dict[int, str]:
    """Return the fields that the settings add to the header of an application message."""
    return SessionSpec("", fix).header_for(application=True)
