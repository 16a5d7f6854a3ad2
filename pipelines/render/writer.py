"""The walk that turns elements into XHTML. What to do for each element is in `elements` and `references`."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from izvod.core.i18n import catalog, later, later_plural, tr_into
from izvod.dtd.markup import LANGUAGE_TAG, XML_LANG, escape, escape_attribute
from izvod.dtd.parser import local_name
from izvod.dtd.text.parsed import is_comment
from izvod.pipelines.render.links import LinkResolver, hash_of
from izvod.pipelines.render.outline import WorkOutline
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
        self.names = outline.names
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

    def attributes(self, element: Element, classes: str, anchored: bool = True) -> str:
        extra = ""
        if element.keys():
            classes += classes_of("r", element.get("rend", "")) + classes_of("t", element.get("type", ""))
            extra = language_attribute(element.get(XML_LANG, ""))
        if anchored and (anchor := self.outline.anchors.get(element)):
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
        call = self.backlink_call(self.outline.anchors[element]) if element in self.outline.anchors else ""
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
