"""Compares a venue's dictionary with what we send and read, and works out profile entries that would fix it."""

from collections.abc import Collection, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from gateway.fix.codec import SESSION_TYPES
from gateway.fix.dictionary import Dictionary, Layout
from gateway.fix.places import Place
from gateway.fix.tags import AllocStatus, AllocTransType, MsgType, OrdType, SecurityType, Side, Tag
from gateway.fix.templates import SESSION_TAGS, EntryTemplate, FieldTemplate, GroupTemplate, Members, Path
from gateway.settings import FixSettings
from gateway.tradeweb.layouts import report_tags
from gateway.tradeweb.profile import Profile
from gateway.tradeweb.profile_fixes import ProfileFixes, Proposed
from gateway.tradeweb.sources import ORDER
from gateway.tradeweb.writer import allows

Groups = tuple[int, ...]  # the count tags of the groups around a field

# The sources that may be empty in a message whose other values are there.
_OPTIONAL: tuple[str, ...] = ("metadata.", "request.trader", "request.list_name", "request.buy_cusip", "order.price")
_OPTIONAL += ("order.link", "allocation.replaces", "trade.secondary_order_id", "trade.principal", "leg.swap_type")
_OPTIONAL_IN = dict.fromkeys("FH", ("order.cusip", "order.order_id")) | {"G": ("order.order_id",), "J": ("request.",)}
_BUY_OR_SELL = [Side.BUY, Side.SELL]
_CODES = {
    "leg.side": _BUY_OR_SELL,
    "allocation.action": [AllocTransType.NEW, AllocTransType.REPLACE],
    "report.status": [AllocStatus.ACCEPTED, AllocStatus.RECEIVED],
}
# Without these, no trade can be tied or booked. The others that we read may well be missing from a dictionary.
_NEEDED = {
    "8": "ClOrdID CumQty ExecID ExecRefID OrderID OrigClOrdID SecurityID Side TradeDate SecondaryOrderID ExecType "
    "OrdStatus TradeEvent ExchangeID FloatCompensation",
    "AS": "ExecID OrderID SecondaryOrderID Side AllocTransType TradeDate AllocReportID AllocStatus AllocAccount "
    "AllocQty ExchangeID FloatCompensation",
    "P": "AllocID AllocStatus",
    "9": "ClOrdID OrigClOrdID",
}
_OF_EXCHANGES = ("TradeEvent", "ExchangeID", "FloatCompensation", "SecondaryOrderID")

_OF_THE_ENGINE: dict[str, tuple[int, ...]] = {
    MsgType.LOGON: (Tag.HeartBtInt,),
    MsgType.TEST_REQUEST: (Tag.TestReqID,),
    MsgType.RESEND_REQUEST: (Tag.BeginSeqNo, Tag.EndSeqNo),
    MsgType.REJECT: (Tag.RefSeqNum,),
    MsgType.SEQUENCE_RESET: (Tag.NewSeqNo, Tag.GapFillFlag),
}
_GIVEN, _ENCRYPT_METHOD = FieldTemplate("session"), 98


class Mismatch(NamedTuple):
    message: str
    kind: str
    detail: str


def differences(
    profile: Profile,
    ours: Dictionary,
    theirs: Dictionary,
    header: Mapping[int, str] | None = None,
    *,
    fix: FixSettings | None = None,
    exchanges: bool = True,
    orders: bool = False,
) -> dict[Mismatch, list[Proposed]]:
    """Return each way in which their dictionary differs from what we send and read, with the changes that fix it.

    `ours` must have the profile's tags declared. `header` is what the `fix` settings add to an application message.
    """
    unused = {
        "AB": not exchanges,
        "E": not exchanges,
        "G": not (orders and profile.amend_orders),
        "AT": not profile.acknowledge_allocation_reports,
        "AR": not profile.acknowledge_trade_capture_reports,
        "j": not theirs.layout("j"),
    }
    found: list[tuple[Mismatch, list[Proposed]]] = []
    sent = {name: members for name, members in profile.templates().items() if not unused.get(name)}
    sent |= _session_messages(profile, fix or FixSettings())
    comparison = partial(_Comparison, profile, ours, theirs, exchanges)
    found += comparison("", {}).header(sent, header or {})
    for msg_type, members in sent.items():
        found += comparison(msg_type, members).sent()
    for msg_type, (places, moves) in profile.places().items():
        names = [name for name in _NEEDED.get(msg_type, "").split() if exchanges or name not in _OF_EXCHANGES]
        if moves or names:
            wanted = {name: places[name] for name in (*names, *(move.name for move in moves))}
            found += comparison(msg_type, {}).read(wanted, [m.name for m in moves])
    return dict(found)


def _session_messages(profile: Profile, fix: FixSettings) -> dict[str, Members]:
    """Return what each session message always has, from the engine, the settings and the profile."""
    of_the_logon: dict[int, object] = {
        Tag.ResetSeqNumFlag: fix.reset_on_logon,
        Tag.NextExpectedMsgSeqNum: fix.send_next_expected,
        Tag.Username: fix.username,
        Tag.Password: fix.password or fix.password_file,
        Tag.NewPassword: fix.new_password_file,
    }
    sent = {name: dict.fromkeys(tags, _GIVEN) for name, tags in _OF_THE_ENGINE.items()}
    sent[MsgType.LOGON] |= {tag: _GIVEN for tag, given in of_the_logon.items() if given}
    sent[MsgType.LOGON][_ENCRYPT_METHOD] = FieldTemplate(text="0")
    return {name: sent.get(name, {}) | members for name, members in profile.session_templates().items()}


def places_of(layout: Layout, tag: int, groups: Groups = ()) -> list[Groups]:
    nested = (found for count, group in layout.groups.items() for found in places_of(group, tag, (*groups, count)))
    return [*([groups] if tag in layout.tags else []), *nested]


Found = Iterator[tuple[Mismatch, list[Proposed]]]


class _Comparison:
    def __init__(
        self, profile: Profile, ours: Dictionary, theirs: Dictionary, exchanges: bool, msg_type: str, members: Members
    ) -> None:
        """Prepare to compare one MsgType, or the header if `msg_type` is empty."""
        self._profile, self._ours, self._theirs, self._type = profile, ours, theirs, msg_type
        self._exchanges, self._fixes = exchanges, ProfileFixes(profile, ours, theirs)
        self._layout = theirs.layout(msg_type) if msg_type else theirs.envelope
        known = self._layout or ours.layout(self._type)
        self._name = f"{known.name if known else 'Message'} (35={msg_type})" if msg_type else "Header"
        self._members = members  # of the message as we send it

    def header(self, sent: Mapping[str, Members], configured: Mapping[int, str]) -> Found:
        envelope = self._theirs.envelope
        for tag, text in configured.items():
            if tag not in envelope.tags:
                yield self._found("missing tag", f"The settings add {self._label(tag)}, which is not in their header.")
            yield from self._value("send", tag, text)
        for tag in (tag for tag, required in envelope.tags.items() if required):
            lacking = [name for name, members in sent.items() if not self._always(members.get(tag), name)]
            if tag in configured:  # of the settings' fields, session messages lack only this one
                lacking = [name for name in lacking if name in SESSION_TYPES and tag == Tag.OnBehalfOfCompID]
            if lacking and tag not in SESSION_TAGS:
                detail = f"They require {self._label(tag)} in the header, and we do not always send it."
                yield self._found("required", detail, self._fixes.header(tag, lacking, configured.get(tag)))

    def sent(self) -> Found:
        if self._layout is None:
            yield self._found("missing message", "We send it, but their dictionary lacks it.")
            return
        envelope, body = self._theirs.envelope, Members()
        for tag, member in self._members.items():
            if isinstance(member, FieldTemplate) and tag in envelope.tags:
                yield from self._values(tag, member)
            elif isinstance(member, FieldTemplate) and member.header:
                if not member.if_allowed:
                    where = "in the body" if tag in self._layout.tags else "in neither the header nor the body"
                    detail = f"We send {self._label(tag)} in the header, but they have it {where}."
                    home = (self._type, str(tag)) if tag in self._layout.tags else None
                    yield self._found("other group", detail, self._fixes.move(member, home))
            else:
                body[tag] = member
        yield from self._entry(body, self._layout, (), (self._type,))

    def read(self, wanted: Mapping[str, Place], moved: Collection[str]) -> Found:
        if self._layout is None:
            yield self._found("missing message", "We read it, but their dictionary lacks it.")
            return
        profile, layout = self._profile, self._layout
        codes = [profile.accepted, *[profile.accepted_on_terms] * self._exchanges]
        sought: dict[str, list[str]] = {
            "ExecType": [code.exec_type for code in codes],
            "OrdStatus": [code.ord_status for code in codes],
            "TradeEvent": [profile.trade_event_exchange],
            "AllocStatus": [AllocStatus.ACCEPTED] * (self._type == MsgType.ALLOCATION_REPORT),
        }
        for name, place in wanted.items():
            found = places_of(layout, place.tag)
            # An allocation report may name its one order or execution in its body.
            in_the_body = () in found and name not in moved and place.groups in ((Tag.NoOrders,), (Tag.NoExecs,))
            if place.groups not in found and not in_the_body:
                other = self._fixes.namesake(place.tag, name, layout)
                homes = found or (places_of(layout, other) if other else [])
                tag = place.tag if found else other
                fix = self._fixes.read(self._type, name, place, tag, homes[0]) if tag and homes else []
                yield self._misplaced("read", place.tag, place.groups, fix)
            for tag in filter(None, (place.account, *dict(place.where))):
                if place.groups not in places_of(layout, tag):
                    yield self._misplaced("read", tag, place.groups, [])
            for value in sought.get(name, ()):
                yield from self._value("look for", place.tag, value)
        for tag in report_tags(profile) if self._type == MsgType.EXECUTION_REPORT else ():
            if tag not in layout.tags:
                yield self._misplaced("read", tag, (), [])
            for code in codes:
                if tag in code.where:
                    yield from self._value("look for", tag, code.where[tag])

    def _entry(self, members: Members, layout: Layout, groups: Groups, path: Path) -> Found:
        for index, (tag, required) in enumerate(layout.tags.items()):
            member, first = members.get(tag), bool(groups) and index == 0
            # An entry must begin with its group's first field, and one whose first field is empty is left out.
            if (member is None and first) or (required and not first and not self._always(member, self._type)):
                detail = f"They require {self._label(tag)} {self._where(groups)}, and we do not always send it."
                yield self._found("required", detail, self._fixes.add(path, tag, member, layout))
        for tag, member in members.items():
            if self._is_never_sent(member) or (tag not in layout.tags and getattr(member, "if_allowed", False)):
                continue
            if tag not in layout.tags:
                yield self._misplaced("send", tag, groups, self._replace(tag, member, layout, path))
            elif isinstance(member, GroupTemplate) != (tag in layout.groups):
                ours, theirs = ("a group", "a field") if isinstance(member, GroupTemplate) else ("a field", "a group")
                yield self._found("other group", f"We send {self._label(tag)} as {ours}, but they have {theirs}.")
            elif isinstance(member, GroupTemplate):
                for entry in (entry for entry in member.entries if not self._is_never_sent(entry)):
                    yield from self._entry(entry.members, layout.groups[tag], (*groups, tag), entry.path)
            elif not member.if_allowed or allows(self._theirs, layout, tag, member):
                yield from self._values(tag, member)

    def _replace(self, tag: int, member: FieldTemplate | GroupTemplate, layout: Layout, path: Path) -> list[Proposed]:
        """Propose sending a field where they have it, or under their number for its name, or not at all."""
        assert self._layout
        homes = [home for groups in places_of(self._layout, tag) if (home := self._path_to(groups))]
        if isinstance(member, GroupTemplate):
            return self._fixes.move_group(tag, member, self._members, self._layout, homes)
        if homes:
            return self._fixes.move(member, (*homes[0], str(tag)))
        if other := self._fixes.namesake(tag, None, self._layout if member.tag_setting else layout):
            return self._fixes.renumber(member, (*path, str(other)))
        legs, leg = self._layout.groups.get(Tag.NoLegs), self._path_to((Tag.NoLegs,))
        if legs and leg and (other := self._fixes.namesake(tag, None, legs, "Leg")):
            return self._fixes.move(member, (*leg, str(other)))
        return self._fixes.move(member, None)

    def _path_to(self, groups: Groups) -> Path | None:
        """Return the path of our entry in these nested groups, if we send exactly one."""
        members, path = self._members, (self._type,)
        for count in groups:
            if not (isinstance(group := members.get(count), GroupTemplate) and len(group.entries) == 1):
                return None
            members, path = group.entries[0].members, group.entries[0].path  # type: ignore[assignment]
        return path

    def _is_never_sent(self, part: FieldTemplate | GroupTemplate | EntryTemplate) -> bool:
        if isinstance(part, GroupTemplate):
            return all(map(self._is_never_sent, part.entries))
        source, profile = getattr(part, "source", None), self._profile
        if not self._exchanges and (part.when == "exchange" or source == "order.link"):
            return True
        if (part.when or "").startswith("flag."):
            return not self._exchanges or self._type == "G" or part.when != f"flag.{profile.exchange_flag}"
        return source == "leg.swap_type" and profile.leg_size == "quantity"

    def _always(self, member: FieldTemplate | GroupTemplate | None, msg_type: str) -> bool:
        if isinstance(member, GroupTemplate):
            return any(
                not entry.when
                and (entry.each in (None, ORDER, "leg") or msg_type == MsgType.ALLOCATION_INSTRUCTION)
                and self._always(next(iter(entry.members.values())), msg_type)
                for entry in member.entries
            )
        if member is None:
            return False
        optional = _OPTIONAL + _OPTIONAL_IN.get(msg_type, ()) + ("request.",) * (msg_type in ("AT", "AR", "j"))
        if self._profile.leg_size == "both":
            optional = tuple(name for name in optional if name != "leg.swap_type")
        elif self._profile.leg_size == "swap_type":
            optional += ("leg.face",)
        of_exchanges = msg_type in ("AB", "E") and member.when in ("exchange", f"flag.{self._profile.exchange_flag}")
        if (
            member.when
            and not of_exchanges
            and (member.when.startswith((*optional, "flag.")) or "." not in member.when)
        ):
            return False
        return bool(member.text or member.required or not (member.source or "").startswith(optional))

    def _values(self, tag: int, member: FieldTemplate) -> Found:
        whole = self._type in ("AB", "F", "H") and self._exchanges  # it may be about a multileg order as a whole
        single = self._type != "AB"
        codes: dict[str, Any] = {
            **_CODES,
            "order.side": _BUY_OR_SELL * single + [Side.AS_DEFINED] * whole,
            "order.security_type": [self._profile.security_type] * single + [SecurityType.MULTILEG] * whole,
            "order.type": [OrdType.MARKET, OrdType.LIMIT] if self._type in ("D", "G") else [OrdType.MARKET],
        }
        for value in (*codes.get(member.source or "", ()), *filter(None, [member.text])):
            yield from self._value("send", tag, value, self._fixes.recode(tag, member, value))

    def _misplaced(self, verb: str, tag: int, groups: Groups, fix: list[Proposed]) -> tuple[Mismatch, list[Proposed]]:
        assert self._layout
        if places := places_of(self._layout, tag):
            detail = f"We {verb} {self._label(tag)} {self._where(groups)}, but they have it {self._where(places[0])}."
            return self._found("other group", detail, fix)
        lack = "is not in this message of theirs" if tag in self._theirs.fields else "is not in their dictionary"
        return self._found("missing tag", f"We {verb} {self._label(tag)}, which {lack}.", fix)

    def _value(self, verb: str, tag: int, value: str, fix: list[Proposed] | None = None) -> Found:
        definition = self._theirs.fields.get(tag)
        allowed = list(definition.values) if definition else []
        codes = value.split(" ") if definition and definition.type.startswith("MULTIPLE") else [value]
        if allowed and not set(codes) <= set(allowed):
            shown = ", ".join(allowed[:15]) + (", ..." if len(allowed) > 15 else "")
            yield self._found("other value", f"We {verb} {self._label(tag)} = {value}, but they have {shown}.", fix)

    def _found(self, kind: str, detail: str, fix: list[Proposed] | None = None) -> tuple[Mismatch, list[Proposed]]:
        return Mismatch(self._name, kind, detail), fix or []

    def _label(self, tag: int) -> str:
        return (self._theirs if tag in self._theirs.fields else self._ours).label(tag)

    def _where(self, groups: Groups) -> str:
        return f"in the group {self._label(groups[-1])}" if groups else "in the body"
