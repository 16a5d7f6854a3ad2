"""Ties the speeches of a play to its cast."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from izvod.core import Refused
from izvod.core.i18n import tr, tr_plural
from izvod.core.spelling import WORD, fold
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.tree import ElementNode, parse_tree
from izvod.pipelines.annotation.insertion import attribute_set, free_identifiers
from izvod.pipelines.annotation.revision import Revision

_ASIDE = re.compile(r"\(.*?\)")
_SEVERAL = re.compile(r",| и | and ")
_AFTER_NAME = re.compile(r"[,(—–]")


class CastMember(NamedTuple):
    name: str
    description: str
    """The whole of its line in the cast."""
    start: int
    """Of the element that has, or is to have, the id."""

    @property
    def label(self) -> str:
        """Of a line that names several, it tells which is meant."""
        return self.description if self.description.startswith(self.name) else f"{self.name} ({self.description})"


class UntiedSpeaker(NamedTuple):
    name: str
    speeches: int
    members: tuple[CastMember, ...]
    """Those whom it seems to name; none where that cannot be told."""


class PlayCast:
    """The cast of a text, and its speakers whose speeches have no `who`."""

    def __init__(self, data: bytes) -> None:
        self._data, self.tree = data, parse_tree(data)
        self.members = [member for item in self.tree.descendants("castItem") for member in self._members_in(item)]
        if not self.members:
            persons = ((one, one.elements("persName", "name")) for one in self.tree.descendants("person", "personGrp"))
            self.members = [
                CastMember(self._text(names[0]), self._text(names[0]), one.start) for one, names in persons if names
            ]
        self.speeches: dict[str, list[ElementNode]] = defaultdict(list)
        spellings: dict[tuple[str, ...], str] = {}
        for speech in self.tree.descendants("sp"):
            for label in speech.elements("speaker") if not speech.get("who") else ():
                if name := _ASIDE.sub("", self._text(label)).strip(" .,:"):
                    self.speeches[spellings.setdefault(_words(name), name)].append(speech)

    def speakers(self) -> list[UntiedSpeaker]:
        return [UntiedSpeaker(name, len(speeches), self._named(name)) for name, speeches in self.speeches.items()]

    def _text(self, node: ElementNode) -> str:
        return one_line(self._data, node.content_start, node.content_end)

    def _members_in(self, item: ElementNode) -> list[CastMember]:
        whole = self._text(item).rstrip(" .,;")
        roles = [CastMember(self._text(role).rstrip(" .,"), whole, role.start) for role in item.descendants("role")]
        return roles or [CastMember(_AFTER_NAME.split(whole)[0].strip(), whole, item.start)]

    def _named(self, label: str) -> tuple[CastMember, ...]:
        if member := self._member(label):
            return (member,)
        each = [self._member(name) for name in _SEVERAL.split(label)]
        return tuple(dict.fromkeys(filter(None, each))) if all(each) else ()

    def _member(self, label: str) -> CastMember | None:
        """By the whole name, by a part of it, or by the description, as «Городничий» is. Only one member may fit."""
        words = _words(label)
        for fits in (
            lambda one: words == _words(one.name),
            lambda one: set(words) <= set(_words(one.name)),
            lambda one: set(words) <= set(_words(one.description)),
        ):
            if words and (fitting := list(filter(fits, self.members))):
                return fitting[0] if len(fitting) == 1 else None
        return None


def _words(name: str) -> tuple[str, ...]:
    """A letter-spaced name is one word."""
    words = WORD.findall(name)
    return (fold("".join(words)),) if words and max(map(len, words)) == 1 else tuple(map(fold, words))


def tie_speakers(revision: Revision, path: str, data: bytes, speakers: Sequence[UntiedSpeaker]) -> int:
    """`speakers` were found in `data`. Returns the number of speeches tied."""
    revision.parsed(path)
    if data != revision.read(path):
        raise Refused(tr("The text has changed meanwhile. Try again."))
    cast = PlayCast(data)
    nodes = {node.start: node for node in cast.tree.descendants("role", "castItem", "person", "personGrp")}
    identifiers, ids, count = free_identifiers(cast.tree), dict[CastMember, str](), 0
    for speaker, _, members in speakers:
        for member in members:
            if member not in ids:
                ids[member] = nodes[member.start].get("xml:id")
            if not ids[member]:
                ids[member] = identifiers.from_text(member.name, "role")
                revision.edit(path, [attribute_set(nodes[member.start], "xml:id", ids[member])])
        if who := " ".join(f"#{ids[member]}" for member in members):
            revision.edit(path, (attribute_set(speech, "who", who) for speech in cast.speeches[speaker]))
            count += len(cast.speeches[speaker])
    return count


def tying_report(count: int) -> str:
    return tr_plural("{count} speech was tied to the cast.", "{count} speeches were tied to the cast.", count=count)
