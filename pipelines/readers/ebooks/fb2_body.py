"""The text of an FB2 book. What its tags say becomes the styles that the default rules know."""

import base64
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import takewhile
from typing import Any

from izvod.core.i18n import tr
from izvod.core.progress import Progress
from izvod.dtd.parser import Element, local_name
from izvod.pipelines.formatted.model import PLAIN, Block, Bookmark, Cell, Layout, LineBreak, Look, Note, Run, Table
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.builder import DocumentBuilder, StoryBuilder
from izvod.pipelines.readers.pictures import add_picture

_LOOKS: dict[str, dict[str, Any]] = {
    "strong": {"bold": True},
    "emphasis": {"italic": True},
    "strikethrough": {"strike": True},
    "sub": {"script": "sub"},
    "sup": {"script": "sup"},
}
_PHRASES = {*_LOOKS, "a", "style", "code"}
_LINES = {"p": "", "v": "verse", "subtitle": "subtitle", "text-author": "signature", "date": "dateline"}
_SPACE = re.compile("[ \t\r\n]+")


def words_of(element: Element) -> str:
    return " ".join("".join(map(str, element.itertext("*"))).split())


def _address(element: Element) -> str:
    return next((str(value) for name, value in element.items() if str(name).rpartition("}")[2] == "href"), "")


class Fb2BodyReader:
    def __init__(
        self, draft: DocumentBuilder, bodies: list[Element], binaries: dict[str, str], progress: Progress
    ) -> None:
        self._draft, self._bodies, self._binaries, self._progress = draft, bodies, binaries, progress
        self._story = StoryBuilder(draft)
        sections = (one for body in bodies[1:] if body.get("name") for one in body.iter("{*}section"))
        self._notes = {f"#{one.get('id')}": one for one in sections if one.find("{*}section") is None}
        """Those that nothing has called yet."""
        self._called: set[Element] = set()
        self._linked = Counter(_address(link) for body in bodies for link in body.iter("{*}a"))

    def read(self, covers: list[Element]) -> list[Block]:
        # The cover follows the title and the epigraphs, which must open the text.
        first = self._bodies[0]
        opening = len([*takewhile(lambda one: local_name(one) in ("title", "epigraph", "empty-line", ""), first)])
        first[opening:opening] = covers
        for body in self._bodies:
            if self._is_spent(body):
                for title in body.iter("{*}title"):
                    if title.getparent() not in self._called:
                        message = tr(
                            "The notes stand at their calls, without the heading “{text}”.", text=words_of(title)
                        )
                        self._draft.warn_of_file("left-out", message)
            else:
                self._container(body, "", 0 if body is self._bodies[0] else 1)
        return self._story.finish()

    def _is_spent(self, holder: Element) -> bool:
        """Whether it held only notes, all of which now stand at their calls."""
        inner = [one for one in holder if local_name(one) not in ("title", "empty-line", "")]
        return holder in self._called or (bool(inner and self._called) and all(map(self._is_spent, inner)))

    def _container(self, element: Element, style: str, level: int) -> None:
        self._loose(element.text, style)
        for child in element:
            self._blocks([child], style, level)
            self._loose(child.tail, style)

    def _loose(self, text: str | None, style: str) -> None:
        if text and text.strip():
            self._text(text, PLAIN, "")
            self._end(Layout(style))

    def _blocks(self, elements: Iterable[Element], style: str, level: int) -> None:
        """`style` is that of the epigraph or quotation around them; `level`, the depth of their section."""
        for element in elements:
            if not (name := local_name(element)) or element in self._called:
                continue
            self._bookmark(element)
            if name in _LINES or name in _PHRASES:
                self._phrases(element, replace(PLAIN, **_LOOKS.get(name, {})), "")
                self._end(Layout(self._line_style(name, style), align="center" if name == "subtitle" else "left"))
            elif name == "title":
                self._title(element, style, level)
            elif name == "stanza":
                self._stanza(element, style, level)
            elif name == "table":
                self._table(element)
            elif name == "image":
                self._picture(element)
                self._end(Layout())
                self._loose(element.get("title"), "caption")
            elif name == "section":
                self._progress.advance(0)
                if element.find("{*}title") is None:
                    self._end(Layout())
                self._container(element, style, level + 1)
            elif name in ("epigraph", "cite", "annotation"):
                self._container(element, style or ("epigraph" if name == "epigraph" else "quote"), level)
            else:
                self._container(element, style, level)
                self._end(Layout(style))

    @staticmethod
    def _line_style(name: str, around: str) -> str:
        if around == "epigraph":
            return "epigraph source" if name == "text-author" else around
        return around or _LINES.get(name, "")

    def _lines(self, lines: Iterable[Element], layout: Layout) -> None:
        """One paragraph, with line breaks."""
        for number, line in enumerate(lines):
            if number:
                self._story.trim_end()
                self._story.inlines.append(LineBreak())
            self._bookmark(line)
            self._phrases(line, PLAIN, "")
            self._text((line.tail or "").strip(), PLAIN, "")
        self._end(layout)

    def _title(self, title: Element, style: str, level: int) -> None:
        lines = [one for one in title if local_name(one) not in ("", "empty-line")]
        holder = title.getparent()
        kind = "" if holder is None else local_name(holder)
        if holder is not None and kind == "poem" and _stands_alone(holder):
            kind, level = "section", level + 1
        if self._draft.depth or style or kind not in ("section", "body"):
            layout = Layout(style or "subtitle", align="center")
        else:
            layout = Layout(f"heading {min(level, 9)}", level) if level else Layout("title")
        self._loose(title.text, layout.style)
        if layout.style == "title":
            self._book_title(lines)
        else:
            self._lines(lines, layout)

    def _book_title(self, lines: list[Element]) -> None:
        """The author's name usually stands above the title, in the same element."""
        surnames = [name.partition(",")[0].casefold() for name in self._draft.document.card["author"]]
        if len(lines) > 1 and any(surname in words_of(lines[0]).casefold() for surname in surnames):
            self._lines([lines.pop(0)], Layout("byline"))
        self._lines(lines, Layout("title"))

    def _stanza(self, stanza: Element, style: str, level: int) -> None:
        if style == "epigraph" and not (stanza.text or "").strip():
            self._lines([one for one in stanza if local_name(one)], Layout(style))
        else:
            self._container(stanza, "verse" if stanza.find("{*}title") is None else "", level)
            self._end(Layout())

    def _table(self, element: Element) -> None:
        table = Table()
        for row in element.findall("*"):
            cells = row.findall("*")
            table.header_rows += table.header_rows == len(table.rows) and all(local_name(one) == "th" for one in cells)
            table.rows.append([self._cell(one) for one in cells])
        self._story.finish().append(table)

    def _cell(self, element: Element) -> Cell:
        rows, columns = (limits.cell_span(element.get(name, "")) for name in ("rowspan", "colspan"))
        return Cell(self._apart(element), rows, columns)

    def _apart(self, element: Element, mark: str = "") -> list[Block]:
        """The content of a cell, or of a note, whose title is left out if it only repeats the `mark`."""
        outer, self._story = self._story, StoryBuilder(self._draft)
        with self._draft.nested():
            if local_name(element) == "section":
                title = element.find("{*}title")
                if title is not None and words_of(title).strip("[]{}(). ") == mark:
                    title.clear(keep_tail=True)
                self._container(element, "", 0)
            else:
                self._bookmark(element)
                self._phrases(element, PLAIN, "")
                self._end(Layout())
        blocks, self._story = self._story.finish(), outer
        return blocks

    def _phrases(self, element: Element, look: Look, link: str) -> None:
        self._text(element.text, look, link)
        for child in element:
            name, address = local_name(child), _address(child) if local_name(child) else ""
            if name == "image":
                self._picture(child)
            elif name == "a" and address in self._notes and _is_call(child):
                self._note(child, self._notes.pop(address))
            elif name:
                self._phrases(child, replace(look, **_LOOKS[name]) if name in _LOOKS else look, address or link)
            self._text(child.tail, look, link)

    def _note(self, call: Element, section: Element) -> None:
        mark = words_of(call).strip("[]{}() ")
        self._called.add(section)
        self._story.trim_end()
        note = Note(self._apart(section, mark), "end" if call.get("type") == "comment" else "foot", mark)
        self._story.inlines.append(note)
        self._linked[_address(call)] -= 1
        self._bookmark(section)

    def _text(self, text: str | None, look: Look, link: str) -> None:
        if text:
            last = self._story.inlines[-1] if self._story.inlines else None
            spaced = last is None or isinstance(last, LineBreak) or (isinstance(last, Run) and last.text.endswith(" "))
            text = _SPACE.sub(" ", text).removeprefix(" " * spaced)
            self._story.add_text(text, look if text.strip() or look.strike else PLAIN, link)

    def _end(self, layout: Layout) -> None:
        self._story.trim_end()
        self._story.end_paragraph(layout)

    def _bookmark(self, element: Element) -> None:
        if self._linked[f"#{element.get('id')}"] > 0:
            self._story.inlines.append(Bookmark(element.get("id", "")))

    def _picture(self, image: Element) -> None:
        try:
            data = base64.b64decode(self._binaries.get(_address(image).removeprefix("#"), "") + "==")
        except ValueError:
            data = b""
        add_picture(self._story, data, image.get("alt", ""))


def _stands_alone(poem: Element) -> bool:
    """Whether it can be a fragment: under a heading it would otherwise take in the prose that follows it."""
    return all(local_name(one) in ("poem", "empty-line", "section", "") for one in poem.itersiblings())


def _is_call(link: Element) -> bool:
    """Some books give a call no type, so a short link into the notes is one too."""
    return len(words_of(link)) <= (12 if link.get("type") else 6)
