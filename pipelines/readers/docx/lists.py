"""The labels of list items. DOCX stores only the rules, so they are counted here as Word would count them."""

import re

from izvod.pipelines.readers.docx.package import Element, W, integer, value
from izvod.pipelines.readers.docx.styles import DocxStyles, ParagraphFormat, is_on, run_properties
from izvod.pipelines.readers.office.numbering import format_number
from izvod.pipelines.readers.office.symbols import symbol_table


class DocxLists:
    def __init__(self, root: Element | None, styles: DocxStyles) -> None:
        def by(tag: str, key: str) -> dict[str, Element]:
            return {} if root is None else {one.get(W + key, ""): one for one in root.findall(W + tag)}

        self._lists, self._schemes = by("num", "numId"), by("abstractNum", "abstractNumId")
        self._styles = styles
        self._counts: dict[str, dict[int, int]] = {}
        self._started: set[tuple[str, int]] = set()

    def next_item(self, paragraph: ParagraphFormat) -> tuple[str, int]:
        """The paragraph's label and its level from 1; no label and 0 outside a list."""
        own = self._lists.get(paragraph.list_id)
        scheme_id = value(own, "abstractNumId")
        if linked := value(self._schemes.get(scheme_id), "numStyleLink"):
            scheme_id = value(self._lists.get(self._styles.list_of(linked)), "abstractNumId")
        if own is None or scheme_id not in self._schemes:
            return "", 0
        overrides = {integer(one.get(f"{W}ilvl")): one for one in own.findall(f"{W}lvlOverride")}
        definitions = [*self._schemes[scheme_id].findall(f"{W}lvl"), *own.findall(f"*/{W}lvl")]
        levels = {integer(one.get(f"{W}ilvl")): one for one in definitions}
        level = paragraph.list_level
        if level is None:
            level = next((at for at, one in levels.items() if value(one, "pStyle") == paragraph.style_id), 0)
        if level not in levels or not 0 <= level < 9:
            return "", 0

        # Lists of one scheme count on from each other, except where one first appears with a start of its own.
        counts = self._counts.setdefault(scheme_id, {})
        for above in range(level):
            counts.setdefault(above, integer(value(levels.get(above), "start")))
        start = value(overrides.get(level), "startOverride")
        if level not in counts or (start and (paragraph.list_id, level) not in self._started):
            counts[level] = integer(start or value(levels[level], "start")) - 1
        self._started.add((paragraph.list_id, level))
        counts[level] += 1
        for below in [at for at in counts if at > level and value(levels.get(at), "lvlRestart") != "0"]:
            del counts[below]
        return _label(levels, level, counts), level + 1


def _label(levels: dict[int, Element], level: int, counts: dict[int, int]) -> str:
    definition = levels[level]
    pattern = value(definition, "lvlText")
    if value(definition, "numFmt") == "bullet":
        font = run_properties(definition.find(f"{W}rPr")).get("font", "")
        return pattern.translate(symbol_table(font)).strip()

    def number(match: re.Match[str]) -> str:
        at = int(match[1]) - 1
        form = "decimal" if is_on(definition.find(f"{W}isLgl")) else value(levels.get(at), "numFmt")
        return format_number(counts.get(at, 1), form)

    return re.sub("%([1-9])", number, pattern).strip()
