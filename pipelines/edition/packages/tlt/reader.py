"""The text of a TLT file as markup."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Protocol
from urllib.parse import unquote

from izvod.dtd.markup import Target, quote_name
from izvod.pipelines.automark.tei.fitter import Fitter
from izvod.pipelines.automark.tei.nodes import Item, TeiNode, is_blank, strip
from izvod.pipelines.automark.tei.vocabulary import FORMS, RENDS, declarations
from izvod.pipelines.edition.packages.tlt.pages import classes, clean, words_of
from izvod.pipelines.render.outline import LINKING
from izvod.pipelines.render.vocabulary import Element

FRAGMENT, END = "fragment", "end"
"""Nodes that stand among the blocks until `markup_of` makes divisions of them."""

_SPACE = re.compile(r"[ \t\r\n]+")
_PAGE = re.compile(r"\$(?:p(.+)|(\d+))")
_HEADINGS = {"h1", "h2", "h3", "h4", "h5", "h6", "caption"}
_HOLDERS = {"table": "table", "tr": "row", "td": "cell", "th": "cell", "ul": "list", "ol": "list", "li": "item"}
_HOLDERS |= {"blockquote": "quote"}
_BLOCKS = {"p", "div", "center", "pre", "hr", "dl", "dt", "dd", "tbody", "thead", "tfoot", *_HEADINGS, *_HOLDERS}
_KINDS = {"zag": "head", "stix": "l", "podp": "signed"}
_TYPE = RENDS | {"s": "strike", "del": "strike", "cite": "italic"}


class TltContext(Protocol):
    def linked(self, file: str) -> str | None:
        """The path of the node whose file this is."""

    def moved(self, path: str) -> str:
        """The new path of a node that had `path` in the project that wrote the edition."""

    def attach(self, file: str, name: str, is_scan: bool) -> str:
        """Take a picture along, and give the name that it gets."""


def identifier(name: str) -> str:
    """The same name always gives the same `xml:id`, so a link from another file finds it."""
    name = re.sub(r"[^\w.-]|[²³¹ªºµ¼-¾]", "_", name)
    return name if re.match(r"[^\W\d]", name) else f"_{name}"


def _words(text: str | None) -> list[Item]:
    return [_SPACE.sub(" ", clean(text))] if text else []


def _kind(element: Element, inherited: str) -> str:
    named = (kind for name in classes(element) for start, kind in _KINDS.items() if name.startswith(start))
    return next(named, "head" if element.tag in _HEADINGS else inherited)


class TltReader:
    def __init__(self, root: Element, context: TltContext) -> None:
        self._root, self._context = root, context
        self._ids: set[str] = set()
        self._is_own = root.find(".//*[@data-tei]") is not None
        self.fitter = Fitter()
        self.resumed: set[int] = set()
        """The `id` of each paragraph that goes on from the page before."""
        self._holding = {outer for block in root.iter(*_BLOCKS) for outer in block.iterancestors()}
        self._notes = self._find_notes()
        self._taken = {part for parts in self._notes.values() for part in parts}

    def _find_notes(self) -> dict[str, list[Element]]:
        """The paragraphs of each note that the text calls."""
        called = {link.get("href", "")[1:] for link in self._root.iter("a") if link.get("href", "").startswith("#$f")}
        notes: dict[str, list[Element]] = {}
        current: list[Element] = []
        for element in self._root.iter("p", "div"):
            names = classes(element)
            if "snoska" in names and not element.get("id", "").startswith("$f"):
                current.append(element)
            elif any(name.startswith("snos") for name in names):
                current = [element]
                anchors = (one.get("id") or one.get("name", "") for one in element.iter("p", "div", "a", "span"))
                if (name := next((one for one in anchors if one.startswith("$f")), "")) in called:
                    notes.setdefault(name, current)
        return notes

    def unplaced_notes(self) -> Iterator[Item]:
        """Those whose only call stands where it cannot be followed, as in the note itself."""
        while self._notes:
            yield self._note(next(iter(self._notes)), "", {})

    def blocks(self, element: Element, kind: str = "p") -> list[Item]:
        """The content of `element`, with each stretch of words made a block of `kind`."""
        found: list[Item] = []
        run = _words(element.text)
        for child in element:
            if child in self._taken:
                pass
            elif child.tag in _BLOCKS or child in self._holding or "data-ends" in child.attrib:
                found += [*self._paragraphs(run, kind), *self._block(child, kind)]
                run = []
            else:
                run += self._inline(child)
            run += _words(child.tail)
        return found + self._paragraphs(run, kind)

    def _paragraphs(self, run: list[Item], kind: str) -> list[Item]:
        worded = [item for item in run if isinstance(item, TeiNode) or item.strip()]
        if all(
            isinstance(item, TeiNode) and item.name in ("pb", "anchor", "lb", "fw", "milestone", "gap", "index")
            for item in worded
        ):
            return [item for item in worded if isinstance(item, TeiNode) and (item.name != "lb" or self._is_own)]
        if kind != "l":
            return [self.fitter.fit(TeiNode(kind, run))]
        lines = [TeiNode("l")]
        for item in run:
            if isinstance(item, TeiNode) and item.name == "lb":
                lines.append(TeiNode("l"))
            else:
                lines[-1].content.append(item)
        return [self.fitter.fit(line) for line in lines if not all(map(is_blank, line.content))]

    def _block(self, element: Element, kind: str) -> list[Item]:
        if part := element.get("data-fragment"):
            return [self._fragment(element, part)]
        if "data-ends" in element.attrib:
            return [TeiNode(END, [], {"depth": element.get("data-ends", "")})]
        if element.get("data-tei"):
            return self._own(element)
        if element.tag == "hr":
            return []
        anchors = self._anchors(element)
        if name := _HOLDERS.get(str(element.tag)):
            spans = {"rows": element.get("rowspan", ""), "cols": element.get("colspan", "")}
            node = TeiNode(name, self.blocks(element), self._checked(name, spans))
            if name in ("cell", "item") and [getattr(item, "name", "") for item in node.content] == ["p"]:
                node.content = [part for item in node.content if isinstance(item, TeiNode) for part in item.content]
            return [*anchors, self.fitter.fit(node)]
        found = self.blocks(element, _kind(element, kind))
        if "text0" in classes(element):
            self.resumed.update(map(id, found[:1]))
        lines = [item for item in found if isinstance(item, TeiNode) and item.name == "l"]
        if lines and (len(lines) > 1 or element.tag == "div") and _kind(element, "p") == "l":
            found = [self.fitter.fit(TeiNode("lg", found))]
        if anchors and found and isinstance(first := found[0], TeiNode) and first.name in ("p", "l", "head", "signed"):
            first.attributes |= anchors.pop().attributes
        return [*anchors, *found]

    def _fragment(self, element: Element, part: str) -> TeiNode:
        if part == "end":
            return TeiNode(END)
        own = TeiNode("div", [], self._attributes(element, "div"))
        title = clean(element.get("title", ""))
        return TeiNode(FRAGMENT, [own], {"depth": element.get("l", ""), "title": title, "part": part})

    def _inline(self, element: Element) -> list[Item]:
        tag, href = str(element.tag), element.get("href", "")
        if href[1:] in self._notes:
            own = (
                self._attributes(element, "note")
                if element.get("data-tei")
                else {"place": "foot", "n": words_of(element)}
            )
            return [self._note(href[1:], words_of(element), own)]
        if "page" in classes(element) or element.get("data-tei") == "pb":
            return self._page(element)
        if element.get("data-tei"):
            return self._own(element)
        if tag == "br":
            return [TeiNode("lb")]
        if tag == "img":
            file = unquote(element.get("src", ""))
            return (
                [TeiNode("graphic", [], {"url": quote_name(self._context.attach(file, Path(file).name, False))})]
                if file
                else []
            )
        anchors, content = self._anchors(element), self._content(element)
        if href and (target := self._target(href)):
            called = {"type": "note"} if "footnote" in classes(element) else {}
            content = [self.fitter.fit(TeiNode("ref", content, {"target": target} | called))]
        elif tag in _TYPE and not all(map(is_blank, content)):
            content = [self.fitter.fit(TeiNode("hi", content, {"rend": _TYPE[tag]}))]
        return [*anchors, *content]

    def _content(self, element: Element) -> list[Item]:
        content = _words(element.text)
        for child in element:
            if child not in self._taken:
                content += self._block(child, "p") if child.tag in _BLOCKS else self._inline(child)
            content += _words(child.tail)
        return content

    def _own(self, element: Element) -> list[Item]:
        """An element that says itself what it was."""
        name = element.get("data-tei", "")
        if name in ("front", "back"):
            return [TeiNode(name, self.blocks(element), self._attributes(element, name))]
        if name not in declarations():
            name = "p" if element.tag in _BLOCKS else "seg"
        node = TeiNode(name, [], self._attributes(element, name))
        if name == "graphic":
            url = unquote(node.attributes.get("url", ""))
            node.attributes["url"] = quote_name(self._context.attach(element.get("src", ""), url, False))
        content = self._content(element)
        if declarations()[name].empty:
            return [node, *content]
        node.content = content
        return [self.fitter.fit(node)]

    def _page(self, element: Element) -> list[Item]:
        if element.get("data-tei"):
            attributes = self._attributes(element, "pb")
            if scan := element.get("data-scan"):
                attributes["facs"] = quote_name(self._context.attach(scan, unquote(attributes.get("facs", "")), True))
            return [TeiNode("pb", [], attributes)]
        printed = re.match(r"[\s\-–—]*([^\s\-–—]*)[\s\-–—]*", element.text or "")
        named = _PAGE.fullmatch(element.get("id", ""))
        label = unquote(named[1] or named[2]) if named else words_of(element).strip("-–— \xa0")
        if words_of(element).strip("-–— \xa0") == label or len(words_of(element)) < 12:
            return [TeiNode("pb", [], {"n": label} if label else {})]
        # The end tag is missing, and the page's text has fallen inside.
        if printed and printed[1] == label:
            element.text = (element.text or "")[printed.end() :]
        return [TeiNode("pb", [], {"n": label}), *self._content(element)]

    def _note(self, name: str, mark: str, attributes: dict[str, str]) -> TeiNode:
        first, *rest = self._notes.pop(name)
        marked = False
        for link in first.iter("a"):
            if link.get("href", "").startswith("#$$f") or link.get("id") == attributes.get("xml:id", " "):
                marked = marked or bool(words_of(link))
                link.clear(keep_tail=True)
        if not marked and mark:
            _drop_mark(first, mark)
        first.attrib.pop("id", None)
        content: list[Item] = []
        for part in (first, *rest):
            content += self._content(part) if "data-bare" in part.attrib else self.blocks(part)
        if len(content) == 1 and isinstance(only := content[0], TeiNode) and only.name == "p":
            content = only.content
        note = self.fitter.fit(TeiNode("note", content, {name: value for name, value in attributes.items() if value}))
        strip(note)
        return note

    def _anchors(self, element: Element) -> list[TeiNode]:
        name = element.get("id") or (element.get("name", "") if element.tag == "a" else "")
        claimed = "" if name.startswith("$$f") else self._claim(name)
        return [TeiNode("anchor", [], {"xml:id": claimed})] if claimed else []

    def _claim(self, name: str) -> str:
        if not name or (name := identifier(name)) in self._ids:
            return ""
        self._ids.add(name)
        return name

    def _attributes(self, element: Element, name: str) -> dict[str, str]:
        given = {"xml:lang": element.get("lang", "")}
        given |= {
            key: clean(element.get(f"data-{key.lower()}", ""))
            for key in declarations()[name].attributes
            if ":" not in key
        }
        own = element.get("id", "")
        given["xml:id"] = self._claim(element.get("data-id") or ("" if own.startswith("$") and name != "div" else own))
        if pointer := LINKING.get(name):
            wanted = map(Target.parse, given[pointer].split())
            moved = (one if one.url else Target(self._context.moved(one.path), one.id, one.page) for one in wanted)
            given[pointer] = " ".join(map(str, moved))
        return self._checked(name, given)

    def _checked(self, name: str, given: dict[str, str]) -> dict[str, str]:
        allowed = declarations()[name].attributes
        return {
            key: value
            for key, value in given.items()
            if value and key in allowed and value in (allowed[key] or [value])
            if key not in FORMS or FORMS[key].fullmatch(value)
        }

    def _target(self, href: str) -> str:
        if re.match(r"(?:https?|ftp)://|mailto:", href, re.IGNORECASE):
            return href.replace(" ", "%20")
        file, _, place = href.partition("#")
        path = self._context.linked(unquote(file.partition("?")[0])) if file else ""
        if path is None or place.startswith("$$f"):
            return ""
        page = _PAGE.fullmatch(place := unquote(place))
        return str(Target(path, page=page[1] or page[2]) if page else Target(path, place and identifier(place)))


def _drop_mark(paragraph: Element, mark: str) -> None:
    """A note opens with its own mark, which the markup keeps in `n`."""
    opening = re.compile(rf"\s*{re.escape(mark)}(?![\w*])[.)]?")
    for element in paragraph.iter():
        if (element.text or "").strip():
            if found := opening.match(element.text or ""):
                element.text = (element.text or "")[found.end() :]
            return
