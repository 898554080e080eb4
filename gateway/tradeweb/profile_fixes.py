"""The entries that `dictionary check` proposes. A dictionary gives no meanings, so a person must check each."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import tomli_w
from pydantic import ValidationError

from gateway.fix.codec import SESSION_TYPES
from gateway.fix.dictionary import Dictionary, Layout
from gateway.fix.places import Place
from gateway.fix.tags import MsgType, Tag
from gateway.fix.templates import FieldTemplate, GroupTemplate, Members, Path, overlay
from gateway.tradeweb.profile import Profile
from gateway.tradeweb.sources import SESSION, of_a_request

HEADER_SETTINGS: dict[int, str] = {
    Tag.SenderSubID: "fix.sender_sub_id",
    Tag.TargetSubID: "fix.target_sub_id",
    Tag.OnBehalfOfCompID: "fix.on_behalf_of_comp_id",
}
_LOGON_SETTINGS: dict[int, str] = {
    Tag.Username: "fix.username",
    Tag.Password: "fix.password_file",
    Tag.ResetSeqNumFlag: "fix.reset_on_logon",
    Tag.NextExpectedMsgSeqNum: "fix.send_next_expected",
}
_USUAL_SOURCES: dict[int, str] = {
    Tag.TransactTime: "message.time",
    Tag.TradeDate: "message.date",
    Tag.SettlDate: "request.settlement_date",
}
_NO_LEG_ALLOCS, _LEG_ALLOC_ACCOUNT, _LEG_ALLOC_QTY = 670, "671", "673"
_LEG_ACCOUNTS = {
    "each": "account",
    _LEG_ALLOC_ACCOUNT: {"from": "account.name"},
    _LEG_ALLOC_QTY: {"from": "account.face"},
}


class Proposed(NamedTuple):
    path: Path  # a profile entry, and the keys within its value. Empty, the change is to the settings.
    value: Any
    note: str = ""


class ProfileFixes:
    def __init__(self, profile: Profile, ours: Dictionary, theirs: Dictionary) -> None:
        self._profile, self._ours, self._theirs = profile, ours, theirs

    def header(self, tag: int, lacking: Sequence[str], configured: str | None) -> list[Proposed]:
        """Propose a header field for the MsgTypes that lack it."""
        if tag in HEADER_SETTINGS and not configured:
            return self._setting(HEADER_SETTINGS[tag], tag)
        parts = dict.fromkeys(SESSION if name in SESSION_TYPES else "every_message" for name in lacking)
        text = configured or self._constant(tag)
        return [Proposed(("layouts", part, "header", str(tag)), text, self._note(tag)) for part in parts]

    def _setting(self, name: str, tag: int) -> list[Proposed]:
        return [Proposed((), None, f"Set {name} in the settings, for {self._theirs.label(tag)}.")]

    def _constant(self, tag: int) -> str:
        return next(iter(self._theirs.fields[tag].values), "ASK THE VENUE")

    def add(self, path: Path, tag: int, member: FieldTemplate | GroupTemplate | None, layout: Layout) -> list[Proposed]:
        """Propose sending a field or a group that their dictionary requires."""
        if path[0] == MsgType.LOGON and tag in _LOGON_SETTINGS:
            return self._setting(_LOGON_SETTINGS[tag], tag)
        if path[0] in SESSION_TYPES:
            value = self._new(tag, layout) if tag in layout.groups else self._constant(tag)
            part = path[0] if path[0] == MsgType.LOGON else SESSION
            return [Proposed(("layouts", part, *path[1:], str(tag)), value, self._note(tag))]
        if isinstance(member, GroupTemplate):
            firsts = (next(iter(entry.members.values())) for entry in member.entries if not (entry.when or entry.each))
            member = next((it for it in firsts if isinstance(it, FieldTemplate)), FieldTemplate())
        if member is None and tag == Tag.NoPartyIDs:
            trader = Proposed(
                ("layouts", *path, f"{tag:d}", "trader", f"{Tag.PartyID:d}"),
                {"from": "request.trader", "required": True},
            )
            return [Proposed(("layouts", *path, "use"), ["trader"], self._note(tag)), trader]
        if member is None:
            return [Proposed(("layouts", *path, str(tag)), self._new(tag, layout), self._note(tag))]
        required = {"from": member.source, "required": True}
        return [Proposed(("layouts", *member.path), required)] if of_a_request(member.source) else []

    def move(self, member: FieldTemplate, home: Path | None) -> list[Proposed]:
        if not member.path:
            return []  # it is one of `extra_tags`
        moved = [Proposed(("layouts", *home), _written(member))] if home else []
        return [Proposed(("layouts", *member.path), False), *moved]

    def renumber(self, member: FieldTemplate, home: Path) -> list[Proposed]:
        return [Proposed((member.tag_setting,), int(home[-1]))] if member.tag_setting else self.move(member, home)

    def move_group(
        self, tag: int, group: GroupTemplate, ours: Members, theirs: Layout, homes: Sequence[Path]
    ) -> list[Proposed]:
        changes, legs = [Proposed(("layouts", *group.path), False)], ours.get(Tag.NoLegs)
        if homes:
            return [*changes, Proposed(("layouts", *homes[0], str(tag)), _written(group))]
        on_legs = _NO_LEG_ALLOCS in theirs.groups.get(Tag.NoLegs, Layout("")).groups
        if tag == Tag.NoAllocs and isinstance(legs, GroupTemplate) and on_legs:
            changes.append(Proposed(("layouts", *legs.entries[0].path, str(_NO_LEG_ALLOCS), "account"), _LEG_ACCOUNTS))
        return changes

    def recode(self, tag: int, member: FieldTemplate, value: str) -> list[Proposed]:
        """Propose another code for a value that they lack. One that only they have is likeliest to stand for ours."""
        theirs, ours = (list(it.fields[tag].values) if tag in it.fields else [] for it in (self._theirs, self._ours))
        if not (code := next((code for code in theirs if code not in ours), next(iter(theirs), None))):
            return []
        is_type = member.source == "order.security_type" and value == self._profile.security_type
        setting = "security_type" if is_type else member.setting
        if setting and setting != "extra_parties":
            name, *keys = setting.split(".")
            whole = self._profile.model_dump(include={name})[name] | {keys[0]: code} if keys else code
            changes, products = [Proposed((name,), whole, self._note(tag))], self._profile.stp_products
            if name == "security_type" and value in products and code not in products:  # or its trades would be breaks
                changes.append(Proposed(("stp_products", code), products[value].model_dump()))
            return changes
        ours_to_choose = member.path and not (member.source or setting)
        return [Proposed(("layouts", *member.path), _written(member, code), self._note(tag))] if ours_to_choose else []

    def namesake(self, tag: int, name: str | None, layout: Layout, prefix: str = "") -> int | None:
        """Return the tag in their layout that has the same name as ours, if there is one."""
        names = (name, prefix + self._ours.fields[tag].name if tag in self._ours.fields else None)
        return next((it for it in sorted(layout.every_tag()) if self._theirs.fields[it].name in names), None)

    def read(self, msg_type: str, name: str, old: Place, tag: int, groups: tuple[int, ...]) -> list[Proposed]:
        place: dict[str, Any] = {"group": list(groups) if len(groups) > 1 else groups[0]} if groups else {}
        place["tag"], layout = tag, self._theirs.layout(msg_type)
        for count in groups:
            layout = layout.groups[count] if layout else None
        accounts = self._profile.places()[msg_type][0].get("AllocAccount")
        apart = accounts and old.groups == accounts.groups and groups[:1] not in ((), accounts.groups[:1])
        if layout and apart and name not in ("AllocAccount", "AllocQty"):
            named = (it for it in layout.tags if "account" in self._theirs.fields[it].name.lower())
            place["account"] = next(named, next(iter(layout.tags)))
        return [Proposed(("read_layouts", msg_type, name), place if groups else tag)]

    def _new(self, tag: int, layout: Layout) -> Any:
        if group := layout.groups.get(tag):
            needed = [it for at, (it, required) in enumerate(group.tags.items()) if required or not at]
            return {"first": {str(it): self._new(it, group) for it in needed}}
        definition = self._theirs.fields[tag]
        if definition.values:
            return next(iter(definition.values))
        source = _USUAL_SOURCES.get(tag) or "metadata." + re.sub(r"(?<=[a-z])(?=[A-Z])", "_", definition.name).lower()
        return {"from": source} | ({"required": True} if of_a_request(source) else {})

    def _note(self, tag: int) -> str:
        values = list(self._theirs.fields[tag].values.items())
        codes = ", ".join(f"{code} {meaning.lower()}".strip() for code, meaning in values[:8])
        return self._theirs.label(tag) + (f": choose from {codes}{', ...' * (len(values) > 8)}" if values[1:] else "")


def _written(member: FieldTemplate | GroupTemplate, text: str | None = None) -> Any:
    """Return a field or a group as a profile would write it."""
    if isinstance(member, GroupTemplate):
        return {
            entry.name: {key: value for key, value in (("each", entry.each), ("when", entry.when)) if value}
            | {str(tag): _written(it) for tag, it in entry.members.items()}
            for entry in member.entries
        }
    source = f"profile.{member.setting}" if member.setting not in (None, "extra_parties") else member.source
    spec: dict[str, Any] = {"from": source} if source else {"value": text or member.text}
    spec |= {"default": member.source and member.text, "when": member.when, "required": member.required}
    spec = {key: value for key, value in spec.items() if value}
    return spec["value"] if spec.keys() == {"value"} else spec


def proposal(profile: Profile, fixes: Iterable[list[Proposed]]) -> str:
    """Return the fixes as TOML, under their notes. A fix that would stop the profile from loading is left out."""
    values = profile.model_dump(mode="json")
    proposed: dict[str, Any] = {}
    notes: list[str] = []
    for fix in fixes:
        try:
            Profile(**(fixed := _with_fix(values, fix)))
        except ValidationError:
            continue
        values, proposed = fixed, _with_fix(proposed, fix)
        notes += [f"# {change.note}\n" for change in fix if change.note]
    entries = tomli_w.dumps({name: {"value": value} for name, value in proposed.items()})
    return f"{''.join(dict.fromkeys(notes))}\n{entries}".strip()


def _with_fix(values: dict[str, Any], fix: list[Proposed]) -> dict[str, Any]:
    for path, value, _ in fix:
        for key in reversed(path[1:]):
            value = {key: value}
        if path:
            values = values | {path[0]: overlay(values.get(path[0], {}), value) if path[1:] else value}
    return values
