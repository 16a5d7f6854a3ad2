"""RTF groups that are data rather than running text (fonts, styles, pictures, formulas), read as small trees."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from izvod.pipelines.readers import limits
from izvod.pipelines.readers.office.formulas import MathNode
from izvod.pipelines.readers.rtf.fonts import Fonts
from izvod.pipelines.readers.rtf.tokens import (
    BINARY,
    BYTES,
    CHARACTERS,
    OPEN,
    UNICODE,
    WORDS,
    RtfTokens,
    unescape,
    words_of,
)

Word = tuple[str, int | None]


@dataclass(slots=True)
class RtfGroup:
    items: list["Word | str | bytes | RtfGroup"] = field(default_factory=list)

    @property
    def words(self) -> dict[str, int | None]:
        return dict(item for item in self.items if isinstance(item, tuple))

    @property
    def name(self) -> str:
        return next((item[0] for item in self.items if isinstance(item, tuple) and item[0] != "*"), "")

    @property
    def text(self) -> str:
        return "".join(item for item in self.items if isinstance(item, str))

    @property
    def groups(self) -> list["RtfGroup"]:
        return [item for item in self.items if isinstance(item, RtfGroup)]

    def whole_text(self, without: tuple[str, ...] = ()) -> str:
        """With the text of inner groups, except those named."""
        return "".join(
            item if isinstance(item, str) else item.whole_text(without)
            for item in self.items
            if isinstance(item, str) or (isinstance(item, RtfGroup) and item.name not in without)
        )

    def find(self, name: str) -> Iterator["RtfGroup"]:
        """The groups of that name at any depth."""
        for group in self.groups:
            if group.name == name:
                yield group
            else:
                yield from group.find(name)


@dataclass(frozen=True)
class GroupReader:
    tokens: RtfTokens
    fonts: Fonts
    file: str
    in_fonts: bool = False
    """Whether the text is set in fonts, as a formula's is and a style's name is not."""

    def read(self, words: list[Word], fallback_length: int, font: int | None = None, depth: int = 0) -> RtfGroup:
        """The rest of the current group, which opened with `words`. Its closing brace is left to the caller."""
        if depth > limits.MARKUP_DEPTH // 2:
            raise limits.too_deep(self.file, limits.MARKUP_DEPTH // 2)
        group = RtfGroup(list(words))
        font, fallback_length = group.words.get("f", font), group.words.get("uc", fallback_length) or 0
        while True:
            start = self.tokens.position
            kind, token = self.tokens.take()
            if kind == OPEN:
                group.items.append(self.read([], fallback_length, font, depth + 1))
                self.tokens.take()
            elif kind == WORDS:
                for name, number in words_of(token):
                    fallback_length = number or 0 if name == "uc" else fallback_length
                    font = number if name == "f" else font
                    group.items.append(CHARACTERS.get(name, (name, number)))
            elif kind == BYTES:
                data = unescape(token)
                group.items.append(self.fonts.decode(data, font) if self.in_fonts else self.fonts.decode_name(data))
            elif kind == UNICODE:
                text = self.tokens.unicode(fallback_length)
                group.items.append(self.fonts.respell(text, font) if self.in_fonts else text)
            elif kind == BINARY:
                group.items.append(token)
            else:
                self.tokens.position = start
                return group


def load_fonts(table: RtfGroup, fonts: Fonts) -> None:
    """Each font may have a group of its own, or all may stand in a row, parted by semicolons."""
    entries: list[RtfGroup] = []
    for item in table.items:
        if isinstance(item, RtfGroup):
            entries.append(item)
        elif isinstance(item, tuple) and item[0] == "f":
            entries.append(RtfGroup([item]))
        elif own := next((entry for entry in reversed(entries) if entry.name == "f"), None):
            own.items.append(item)
    for entry in entries:
        words = entry.words
        if (number := words.get("f")) is not None:
            fonts.add(number, entry.text.partition(";")[0].strip(), words.get("fcharset"), words.get("cpg"))


def picture_data(picture: RtfGroup) -> bytes:
    if binary := b"".join(item for item in picture.items if isinstance(item, bytes)):
        return binary
    try:
        return bytes.fromhex(picture.text)
    except ValueError:
        digits = re.sub("[^0-9a-fA-F]", "", picture.text)
        return bytes.fromhex(digits[: len(digits) // 2 * 2])


def shape_properties(shape: RtfGroup) -> dict[str, str]:
    pairs = [shape] if shape.name == "sp" else shape.find("sp")
    return {name.text.strip(): value.text for pair in pairs for name in pair.find("sn") for value in pair.find("sv")}


def math_nodes(group: RtfGroup, in_matrix: bool = False) -> list[MathNode]:
    """An Office Math element is a group named `m` and its own name; other groups only set type."""
    name = group.name
    # "mr" is both a run and a matrix's row.
    is_element = name.startswith("m") and name not in ("mscr", "msty", "mnor") and (name != "mr" or in_matrix)
    upright = group.words.get("msty") in (0, 1) or "mnor" in group.words
    nodes: list[MathNode] = []
    for item in group.items:
        if isinstance(item, RtfGroup):
            nodes += math_nodes(item, name == "mm")
        elif isinstance(item, str) and nodes and nodes[-1].name == "t" and nodes[-1].upright == upright:
            nodes[-1].value += item
        elif isinstance(item, str):
            nodes.append(MathNode("t", item, upright=upright))
    if not is_element:
        return nodes
    return [MathNode(name[1:], "".join(node.value for node in nodes if node.name == "t").strip(), nodes)]
