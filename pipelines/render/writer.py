"""The walk that turns elements into XHTML. What to do for each element is in `elements` and `references`."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from izvod.core.i18n import catalog, later, later_plural, tr_into
from izvod.dtd.markup import LANGUAGE_TAG, XML_LANG, escape, escape_attribute
from izvod.dtd.parser import local_name
from izvod.dtd.text.parsed import is_comment
from izvod.pipelines.render.links import LinkResolver, hash_of
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.series import LineKeys, SeriesEntry, SeriesName
from izvod.pipelines.render.vocabulary import Element

Handler = Callable[["XhtmlWriter", Element], None]

DEEPEST = 64
"""Elements nested deeper inside a block are shown as plain text."""

_WORD = re.compile(r"[A-Za-z][A-Za-z0-9-]*")
_PHRASING = frozenset({"span", "em", "del", "ins", "code", "sup", "sub", "a"})
_TEXT_ONLY = frozenset({"p", "pre", "h2", "h3", "h4", "h5", "h6"})
_NO_TEXT = frozenset({"ul", "ol", "table", "tr", "a"})


@dataclass(frozen=True, slots=True)
class RenderOptions:
    """The options of rendering."""

    notes: Literal["end", "after", "epub"] = "end"
    """Gathered at the end, after each block, or as EPUB's pop-up notes."""
    comments: bool = False
    """Show working comments and running heads."""
    source_map: bool = False
    """Give each element `data-e`: its source's number in document order, less that of its piece."""
    language: str = "ru"
    """Of the few words that the renderer adds."""
    repeated: frozenset[Element] = frozenset()
    """Headings to hide, since the page has printed their words already."""
    other_readings: bool = False
    """Write each witness's reading beside the lemma too, hidden until a reader chooses that witness."""


@lru_cache(maxsize=1024)
def classes_of(prefix: str, value: str) -> str:
    return "".join(f" {prefix}-{word}" for word in _WORD.findall(value))


@lru_cache(maxsize=256)
def language_attribute(code: str) -> str:
    return f' lang="{code}"' if LANGUAGE_TAG.fullmatch(code) else ""


def _bare_text(element: Element) -> str:
    if is_comment(element) or not local_name(element):
        return ""
    return (element.text or "") + "".join([_bare_text(child) + (child.tail or "") for child in element])


class XhtmlWriter:
    """The state of one rendering."""

    def __init__(
        self,
        outline: WorkOutline,
        links: LinkResolver,
        options: RenderOptions,
        handlers: Mapping[str, Handler],
        unknown: Handler,
    ) -> None:
        self.outline, self.links, self.options = outline, links, options
        self.names, self.anchors = outline.names, outline.anchors
        self.is_copying = False
        self.entries: list[SeriesEntry] = []
        """Those that wait to be written under the text."""
        self.answered: set[str] = set()
        """The addresses that a commented phrase or its note links to itself, which need no list of links back."""
        self._numbered: set[Element] = set()
        self._handlers, self._unknown = handlers, unknown
        self.out: list[str] = []
        self.notes: list[str] = []
        self.backlinks: list[str] = []
        self.base = 0
        self.depth = 0
        self.top: Element | None = None
        self.held = ""
        """What stood between items or rows, where HTML allows nothing; the next item or cell takes it."""
        self.blocks_written = 0
        self.links_written = 0
        self._nesting = 0
        self._mixed: dict[Element, bool] = {}

    def say(self, text: str, /, **values: object) -> str:
        """A phrase of the renderer's own, fit for content or an attribute."""
        return escape_attribute(tr_into(self.options.language, text, **values))

    def write(self, element: Element) -> None:
        if self._nesting >= DEEPEST:
            self.out.append(escape(_bare_text(element)))
            return
        self._nesting += 1
        self._handlers.get(self.names[element.tag], self._unknown)(self, element)
        self._nesting -= 1

    def has_own_text(self, element: Element) -> bool:
        """Remembered, since each child of a long list asks it of their parent."""
        if element not in self._mixed:
            texts = (element.text, *(child.tail for child in element))
            self._mixed[element] = any(text and not text.isspace() for text in texts)
        return self._mixed[element]

    def content(self, element: Element) -> None:
        if len(element):
            self.run(element.text, element)
        elif element.text:
            self.out.append(escape(element.text))

    def run(self, lead: str | None, members: Iterable[Element]) -> None:
        out = self.out
        text = lead or ""
        for member in members:
            joined = member.get("break") == "no"
            if text:
                out.append(escape(text.rstrip() if joined else text))
            self.write(member)
            text = (member.tail or "").lstrip() if joined else member.tail or ""
        if text:
            out.append(escape(text))

    def captured(self, start: int) -> str:
        """Take back all that was written since `len(out)` was `start`."""
        html = "".join(self.out[start:])
        del self.out[start:]
        return html

    def set_aside(self, write: Callable[[], None]) -> str:
        """What `write` writes. It leaves the text, so its blocks are not those of the paragraph in hand."""
        start, blocks, held, self.held = len(self.out), self.blocks_written, self.held, ""
        write()
        self.blocks_written, self.held = blocks, held
        return self.captured(start)

    @contextmanager
    def copying(self) -> Iterator[None]:
        """What is written meanwhile also stands elsewhere, so it gets no ids, and calls no note or entry again."""
        before = self.anchors, self.is_copying
        self.anchors, self.is_copying = {}, True
        yield
        self.anchors, self.is_copying = before

    @cached_property
    def witness_numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.outline.witnesses)}

    @cached_property
    def _keys(self) -> LineKeys:
        return LineKeys(self.outline, self.options.language)

    def open_entry(self, series: SeriesName, element: Element) -> int:
        """Keep a place in a series, ahead of the entries within `element`. Its paragraph shows its number once."""
        key = self._keys.of(element)
        if key.paragraph is not None and key.paragraph not in self._numbered:
            self._numbered.add(key.paragraph)
            self.out.append(f'<span class="line-number of-paragraph" data-n="{key.label}" aria-hidden="true"></span>')
        self.entries.append(SeriesEntry(series, key, ""))
        return len(self.entries) - 1

    def close_entry(self, place: int, anchor: str, html: str) -> None:
        html = f'<div class="entry" id="{escape_attribute(anchor)}">{html}</div>'
        self.entries[place] = self.entries[place]._replace(html=html)

    def entry_call(self, anchor: str, title: str, classes: str) -> str:
        """The mark in the text that leads to an entry. The style sheet draws it."""
        self.links_written += 1
        return (
            f'<a class="entry-call{classes}" id="{escape_attribute(anchor)}--call" href="{hash_of(anchor)}" '
            f'aria-label="{self.say(title)}"></a>'
        )

    def attributes(self, element: Element, classes: str, anchored: bool = True) -> str:
        extra = ""
        if names := element.keys():
            classes += classes_of("r", element.get("rend")) if "rend" in names else ""
            classes += classes_of("t", element.get("type")) if "type" in names else ""
            extra = language_attribute(element.get(XML_LANG)) if XML_LANG in names else ""
        if anchored and (anchor := self.anchors.get(element)):
            extra += f' id="{escape_attribute(anchor)}"'
        if self.options.source_map:
            extra += f' data-e="{self.outline.indexes[element] - self.base}"'
        return f' class="{classes.strip()}"{extra}' if classes else extra

    def wrap(
        self, element: Element, tag: str, classes: str, extra: str = "", content: Handler | None = None, lead: str = ""
    ) -> None:
        """Write `element` as `tag`; as a `div` instead if it turns out to hold blocks that `tag` may not."""
        out = self.out
        start, blocks = len(out), self.blocks_written
        out.append("")
        (content or XhtmlWriter.content)(self, element)
        if self.blocks_written != blocks:
            if tag in _PHRASING and tag != "a":
                tag, classes = "div", f"{classes} as-{tag} inline"
            elif tag in _TEXT_ONLY:
                tag, classes = "div", f"{classes} as-{tag}"
        call = self.backlink_call(self.anchors[element]) if element in self.anchors else ""
        before, after = (call, "") if tag in _NO_TEXT else ("", call)
        if tag == "tr":
            before = ""
        out[start] = f"{before}<{tag}{self.attributes(element, classes)}{extra}>{lead}"
        if tag in _PHRASING:
            out.append(f"{after}</{tag}>")
        else:
            out.append(f"{after}</{tag}>\n")
            self.blocks_written += 1

    def backlink_call(self, anchor: str) -> str:
        """A mark that leads to the list of what links to `anchor`, if anything does."""
        sources = self.links.backlinks(anchor)
        if self.answered:
            sources = [link for link in sources if link.href not in self.answered]
        if not sources:
            return ""
        self.links_written += 1
        name = escape_attribute(f"{anchor}--links")
        items = "".join(
            f'<li><a href="{escape_attribute(link.href)}">{escape(link.label)}</a></li>' for link in sources
        )
        self.backlinks.append(
            f'<div class="backlinks" id="{name}"><a class="return" href="{hash_of(anchor)}">'
            f"{self.say(later('Links to this place'))}</a><ul>{items}</ul></div>\n"
        )
        forms = later_plural("{count} link to this place", "{count} links to this place")
        label = self.say(catalog(self.options.language).ngettext(*forms, len(sources)), count=len(sources))
        return (
            f'<a class="backlink-call" href="{hash_of(anchor + "--links")}" data-n="{len(sources)}" '
            f'aria-label="{label}" title="{label}"></a>'
        )
