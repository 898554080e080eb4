"""A QuickFIX data dictionary: the names, values and layout of fields, and variants of it for the engine."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from gateway.errors import ConfigurationError

_IN_EVERY_HEADER = (8, 9, 34, 35, 49, 52, 56)
# The engine needs these types to find where a field or group ends.
_STRUCTURAL_TYPES = {"DATA", "XMLDATA", "LENGTH"}


class DictionaryError(ConfigurationError, ValueError):
    """The file is not a QuickFIX dictionary."""


@dataclass(frozen=True)
class FieldDefinition:
    tag: int
    name: str
    type: str
    values: Mapping[str, str]


@dataclass
class Layout:
    """The members of a message or of a group's entry, in order, with components flattened."""

    name: str
    tags: dict[int, bool] = field(default_factory=dict)  # tag: required
    groups: dict[int, "Layout"] = field(default_factory=dict)

    def every_tag(self) -> set[int]:
        return set(self.tags).union(*(group.every_tag() for group in self.groups.values()))

    def merged(self, other: "Layout") -> "Layout":
        """Return this layout, followed by the members that only the other has."""
        groups = {tag: self.groups[tag].merged(it) if tag in self.groups else it for tag, it in other.groups.items()}
        added = {tag: False for tag in other.tags if tag not in self.tags}
        return Layout(self.name, self.tags | added, self.groups | groups)


class Dictionary:
    def __init__(self, root: Element) -> None:
        self._root = root
        self._components = {node.attrib["name"]: node for node in root.iterfind("components/component")}
        self._messages = {node.attrib["msgtype"]: node for node in root.iterfind("messages/message")}
        self._layouts: dict[str, Layout] = {}
        self.fields = {
            int(node.attrib["number"]): FieldDefinition(
                int(node.attrib["number"]),
                node.attrib["name"],
                node.attrib["type"],
                {value.attrib["enum"]: value.get("description", "") for value in node},
            )
            for node in root.iterfind("fields/field")
        }
        self._tags = {definition.name: tag for tag, definition in self.fields.items()}

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            dictionary = cls(ElementTree.parse(path).getroot())
        except (OSError, ElementTree.ParseError, ValueError) as error:
            raise DictionaryError(f"cannot read the dictionary {path}: {error}") from error
        except KeyError as error:
            raise DictionaryError(f"the dictionary {path} has an element without its {error} attribute") from error
        if not (dictionary.fields and dictionary._messages):
            raise DictionaryError(f"{path} is not a QuickFIX dictionary: it has no <fields> or no <messages>")
        return dictionary

    def write(self, path: Path) -> None:
        path.write_bytes(self.xml())

    def xml(self) -> bytes:
        data: bytes = ElementTree.tostring(self._root, encoding="utf-8")
        return data

    def label(self, tag: int) -> str:
        """Return a field's name as people cite it, such as `MsgSeqNum(34)`."""
        return f"{self.fields[tag].name}({tag})" if tag in self.fields else f"tag {tag}"

    def layout(self, msg_type: str) -> Layout | None:
        """Return the layout of a message's body, or None for a MsgType that the dictionary lacks."""
        if msg_type not in self._layouts and (node := self._messages.get(msg_type)) is not None:
            self._layouts[msg_type] = self._fill(Layout(node.attrib["name"]), node, required=True)
        return self._layouts.get(msg_type)

    @cached_property
    def envelope(self) -> Layout:
        """The layout of the header and the trailer together."""
        layout = Layout("Envelope")
        for node in (*self._root.iterfind("header"), *self._root.iterfind("trailer")):
            self._fill(layout, node, required=True)
        return layout

    def with_layouts(self, layouts: Mapping[str, Layout], header: Iterable[int] = ()) -> "Dictionary":
        """Return a copy that also declares these tags and groups, by MsgType, and these header fields."""
        result = Dictionary(copy.deepcopy(self._root))
        for tag in dict.fromkeys(header):
            if tag not in self.envelope.tags and (node := result._root.find("header")) is not None:
                SubElement(node, "field", name=result._define(tag), required="N")
        for msg_type, wanted in layouts.items():
            if (layout := self.layout(msg_type)) and (merged := layout.merged(wanted)) != layout:
                # Written out in full, since a change to a component would reach other messages.
                del result._messages[msg_type][:]
                result._write_members(result._messages[msg_type], merged)
        return Dictionary(result._root)

    def _write_members(self, node: Element, layout: Layout) -> None:
        for tag, required in layout.tags.items():
            name = self._define(tag, "NUMINGROUP" if tag in layout.groups else "STRING")
            member = SubElement(node, "group" if tag in layout.groups else "field", name=name, required="NY"[required])
            if tag in layout.groups:
                self._write_members(member, layout.groups[tag])

    @cached_property
    def body_groups(self) -> dict[int, Layout]:
        """Each group that stands in the body of any message, by its count tag."""
        found = Layout("")
        for msg_type in self._messages:
            found = found.merged(Layout("", groups=(self.layout(msg_type) or found).groups))
        return found.groups

    def lenient(self) -> "Dictionary":
        """Return a copy with no value lists, required fields or number formats, since the engine drops what fails."""
        root = copy.deepcopy(self._root)
        for definition in root.iterfind("fields/field"):
            del definition[:]
            if definition.get("type") not in _STRUCTURAL_TYPES:
                definition.set("type", "STRING")
        for section in ("messages", "components"):
            for member in root.iterfind(f"{section}//*[@required]"):
                member.set("required", "N")
        # What a venue requires in a client's header, such as a sub-ID, it need not send itself.
        for member in root.iterfind("header//*[@required]"):
            if self._tags.get(member.get("name", "")) not in _IN_EVERY_HEADER:
                member.set("required", "N")
        return Dictionary(root)

    def _define(self, tag: int, kind: str = "STRING") -> str:
        if tag not in self.fields:
            self.fields[tag] = FieldDefinition(tag, f"Tag{tag}", kind, {})
            section = next(self._root.iterfind("fields"))
            SubElement(section, "field", number=str(tag), name=f"Tag{tag}", type=kind)
        return self.fields[tag].name

    def _fill(self, layout: Layout, node: Element, *, required: bool) -> Layout:
        for member in node:
            name, needed = member.get("name", ""), required and member.get("required", "N").upper() == "Y"
            if name not in (self._components if member.tag == "component" else self._tags):
                raise DictionaryError(f"{layout.name} uses the {member.tag} {name!r}, which is not defined")
            if member.tag == "component":
                self._fill(layout, self._components[name], required=needed)
                continue
            layout.tags[self._tags[name]] = needed
            if member.tag == "group":
                layout.groups[self._tags[name]] = self._fill(Layout(name), member, required=True)
        return layout
