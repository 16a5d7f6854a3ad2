"""Reads a TEI file element by element, and reports what had to be simplified."""

import re
from collections import Counter
from collections.abc import Iterator

from lxml import etree

from izvod.core import InputError
from izvod.core.i18n import tr, tr_plural
from izvod.dtd.markup import TEI_NAMESPACE, XML_DECLARATION, XML_ID, XML_LANG, Target, escape, quote_name
from izvod.dtd.parser import Element, local_name
from izvod.dtd.survey import LINK_ATTRIBUTES
from izvod.dtd.text.elements import INLINE
from izvod.pipelines.automark.marker import Marked
from izvod.pipelines.automark.tei.fitter import STRUCTURAL, Fitter, Item, TeiNode, is_blank, serialise, strip
from izvod.pipelines.automark.tei.vocabulary import DIVISION_TYPES, FORMS, RENAMED, RENDS, WRAPPERS, declarations
from izvod.pipelines.automark.writers.identifiers import Identifiers
from izvod.pipelines.automark.writers.inline import outside_address
from izvod.pipelines.formatted import Notice

DEEPEST = 100
_SPACE = re.compile(r"[ \t\r\n]+")
_OTHER_NAMES = {XML_ID: "xml:id", "id": "xml:id", XML_LANG: "xml:lang", "lang": "xml:lang"}
_OTHER_NAMES |= {"href": "target", "src": "url", "rowspan": "rows", "colspan": "cols"}
_NOTE_PLACES = {"bottom": "foot", "footnote": "foot", "endnote": "end", "left": "margin", "right": "margin"}
_HEADER_ONLY = {"teiHeader", "fileDesc", "titleStmt", "publicationStmt", "sourceDesc", "listWit"}
_WORK_PATH = re.compile(r"[^\s/#.%\[\]]+(?:/[^\s/#.%\[\]]+(?:#[\w.=-]+)?|#page=\w+)")
_JOINING = INLINE | {"m", "lb"}
"""Two elements that touch are two words, unless one of them is among these."""
_HUGGING = re.compile(r"^\s*\n\s*(?=[.,;:!?…»)\]])|(?<=[«(\[„])\s*\n\s*$")


def _plain(element: Element | None) -> str:
    return "" if element is None else " ".join(" ".join(element.itertext(etree.Element)).split())


def map_tei(root: Element, name: str, title: str = "") -> Marked:
    """`name` names the file in errors; `title` serves where its header has none."""
    texts = [child for child in root if local_name(child) in ("text", "TEI", "teiCorpus")]
    if local_name(root) not in ("TEI", "TEI.2", "teiCorpus") or not texts:
        raise InputError(tr("{file} is XML, but not a TEI text. Choose a file that has TEI and text in it.", file=name))
    if root.xpath(f"boolean({'/*' * DEEPEST})"):
        raise InputError(
            tr("{file} nests elements deeper than the limit of {limit}. Simplify it.", file=name, limit=DEEPEST)
        )
    return _Mapper(root, texts).marked(title)


class _Mapper:
    def __init__(self, root: Element, texts: list[Element]) -> None:
        self._root = root
        self._texts = texts
        self._fitter = Fitter()
        self._declared = declarations()
        self._renamed: Counter[tuple[str, str]] = Counter()
        self._dropped: Counter[str] = Counter()
        self._unlinked = 0
        self._lines: dict[object, int] = {}
        self._witnesses = root.findall("{*}teiHeader//{*}witness")
        identifiers = Identifiers()
        named = (one for top in (*texts, *self._witnesses) for one in top.iter(etree.Element))
        found = (one.get(XML_ID) or one.get("id") for one in named)
        self._ids = {name: identifiers.from_name(name) for name in dict.fromkeys(filter(None, found))}
        self._unplaced = set(self._ids)
        # Some tools put every tag on a line of its own, and so part words from their punctuation.
        openings = [one.text or "" for top in texts for one in top.iter("{*}hi", "{*}orig", "{*}persName")][:200]
        self._one_tag_a_line = len(openings) > 2 and all(text.startswith("\n") for text in openings if text)

    def marked(self, title: str) -> Marked:
        statement = self._root.find("{*}teiHeader/{*}fileDesc/{*}titleStmt")
        titles = [] if statement is None else [text for one in statement.findall("{*}title") if (text := _plain(one))]
        authors = (
            [] if statement is None else [text for one in statement.findall("{*}author") if (text := _author(one))]
        )
        titles = titles or [title]
        sources = self._sources()
        parts = self._parts()
        language = self._texts[0].get(XML_LANG) or self._root.get(XML_LANG) or ""
        language = {"rus": "ru", "eng": "en"}.get(language, language if FORMS["xml:lang"].fullmatch(language) else "")
        if not language and re.search("[а-я]", titles[0]):
            language = "ru"
        names = [f"<title>{escape(text)}</title>" for text in titles]
        names += [f"<author>{escape(text)}</author>" for text in authors]
        rights = _plain(self._root.find("{*}teiHeader/{*}fileDesc/{*}publicationStmt"))
        lines = [
            XML_DECLARATION.rstrip(),
            f'<TEI xmlns="{TEI_NAMESPACE}">',
            "<teiHeader><fileDesc>",
            f"<titleStmt>{''.join(names)}</titleStmt>",
            f"<publicationStmt><p>{escape(rights)}</p></publicationStmt>",
            f"<sourceDesc>{sources}</sourceDesc>",
            "</fileDesc></teiHeader>",
            f'<text xml:lang="{language}">' if language else "<text>",
            *map(serialise, parts),
            "</text>\n</TEI>\n",
        ]
        author = authors[0] if authors else ""
        return Marked("\n".join(lines), notices=list(self._report()), title=titles[0], author=author, language=language)

    def _sources(self) -> str:
        described = self._root.findall("{*}teiHeader/{*}fileDesc/{*}sourceDesc/*")
        sources = [f"<bibl>{escape(_plain(one))}</bibl>" for one in described if local_name(one) != "listWit"]
        witnesses = [
            serialise(TeiNode("witness", [_plain(one)], self._attributes(one, "witness"))) for one in self._witnesses
        ]
        if witnesses:
            sources.append("\n".join(["<listWit>", *witnesses, "</listWit>"]))
        return "".join(sources) or "<p/>"

    def _parts(self) -> list[TeiNode]:
        """Front, body and back where the file has just those; otherwise everything in one body."""
        text = self._texts[0]
        names = "".join(local_name(child) + " " for child in text.iterchildren(etree.Element))
        loose = "".join([text.text or "", *(child.tail or "" for child in text)]).strip()
        if len(self._texts) == 1 and not loose and re.fullmatch("(front )?body (back )?", names):
            parts = [TeiNode(local_name(one), self._opened(one)) for one in text.iterchildren(etree.Element)]
            parts[0].content[:0] = self._anchor(text)
        else:
            parts = [TeiNode("body", [item for one in self._texts for item in self._convert(one)])]
        return [self._fitter.fit(part) for part in parts]

    def _anchor(self, element: Element) -> list[Item]:
        identifier = self._place(element.get(XML_ID) or element.get("id") or "")
        return [TeiNode("anchor", [], {"xml:id": identifier})] if identifier else []

    def _place(self, name: str) -> str:
        if name not in self._unplaced:
            return ""
        self._unplaced.remove(name)
        return self._ids[name]

    def _opened(self, element: Element) -> list[Item]:
        return self._anchor(element) + self._content(element)

    def _content(self, element: Element) -> list[Item]:
        content: list[Item] = [self._text(element.text)] if element.text else []
        for child in element:
            if local_name(child):
                previous = child.getprevious()
                if (
                    previous is not None
                    and not previous.tail
                    and not {local_name(previous), local_name(child)} & _JOINING
                ):
                    content.append(" ")
                content += self._convert(child)
            if child.tail:
                content.append(self._text(child.tail))
        return content

    def _text(self, text: str) -> str:
        return _SPACE.sub(" ", _HUGGING.sub("", text) if self._one_tag_a_line else text)

    def _convert(self, element: Element) -> list[Item]:
        own = local_name(element)
        name = self._name(element, own)
        if name != own:
            self._renamed[own, name] += 1
            self._lines.setdefault((own, name), element.sourceline or 0)
        if own == "teiHeader":
            return [TeiNode("p", [_plain(element)])]
        if not name:
            return [" ", *self._opened(element), " "]
        node = TeiNode(name, [], self._attributes(element, name))
        node.content = self._content(element)
        holds_blocks = any(isinstance(item, TeiNode) and item.name in STRUCTURAL for item in node.content)
        if name == "q" and holds_blocks:
            node.name = "quote"
        if name == "seg" and own != "seg":
            if holds_blocks:
                return [" ", *self._fitter.unwrapped(node), " "]
            node.attributes["type"] = own if FORMS["type"].fullmatch(own) else "other"
        if self._one_tag_a_line and name in INLINE:
            strip(node)
        return self._finished(node)

    def _name(self, element: Element, own: str) -> str:
        if own in ("text", "TEI") and element.xpath("boolean(../*[local-name() = $own][2])", own=own):
            return "div"
        if own in WRAPPERS:
            return ""
        name = RENAMED.get(own, own)
        if name == "div":
            return DIVISION_TYPES.get(element.get("type", "").partition(" ")[0], name)
        parent = element.getparent()
        if name == "p" and parent is not None and parent.get("type", "").startswith("stanza"):
            return "l"
        return name if name in self._declared and name not in _HEADER_ONLY | {"witness"} else "seg"

    def _finished(self, node: TeiNode) -> list[Item]:
        name, attributes = node.name, node.attributes
        required = {"ref": "target", "graphic": "url", "anchor": "xml:id"}.get(name)
        if (required and required not in attributes) or (name == "hi" and not attributes):
            return self._fitter.unwrapped(node)
        if name == "milestone":
            attributes.setdefault("unit", "section")
        if name == "note":
            _tidy_note(node)
        if name in ("figDesc", "formula"):
            anchors: list[Item] = list(_anchors_in(node))
            node.content = [node.text().strip()]
            return [node, *anchors]
        if self._declared[name].empty:
            described = [item for item in node.content if not is_blank(item)]
            node.content = []
            return [node, self._fitter.fit(TeiNode("note", described))] if described else [node]
        node = self._fitter.fit(node)
        if name in ("note", "cell", "item"):
            _drop_lone_paragraph(node)
        return [node]

    def _attributes(self, element: Element, name: str) -> dict[str, str]:
        allowed = self._declared[name].attributes
        kept: dict[str, str] = {}
        if name == "hi" and local_name(element) in RENDS:
            kept["rend"] = RENDS[local_name(element)]
        for key, given in element.attrib.items():
            attribute = _OTHER_NAMES.get(key, key)
            wanted = attribute in allowed and not (key == "id" and element.get(XML_ID))
            value = self._value(name, attribute, _SPACE.sub(" ", given).strip()) if wanted else ""
            if value and (not allowed[attribute] or value in allowed[attribute]):
                kept[attribute] = value
            elif attribute == "ref" and "key" in allowed and element.get("key") is None:
                kept["key"] = given.lstrip("#")
            elif attribute not in LINK_ATTRIBUTES or attribute not in allowed:
                self._dropped[f"{local_name(element)}@{attribute.rpartition('}')[2]}"] += given != "left"
        if "when" in kept:
            kept = {key: value for key, value in kept.items() if key not in ("from", "to")}
        return kept

    def _value(self, name: str, attribute: str, value: str) -> str:
        if attribute == "xml:id":
            return self._place(value)
        if attribute == "rend":
            words = (RENDS.get(word) for word in re.findall(r"[\w-]+", value.lower()))
            return " ".join(dict.fromkeys(filter(None, words)))
        if attribute in LINK_ATTRIBUTES:
            return " ".join(filter(None, map(self._pointer, value.split())))
        if attribute in ("url", "facs"):
            return "" if value.startswith("#") else outside_address(value) or quote_name(Target.parse(value).path)
        if attribute == "resp":
            return quote_name(value.lstrip("#"))
        if (name, attribute) == ("note", "place"):
            value = _NOTE_PLACES.get(value, value)
        if attribute == "notation":
            return "TeX" if "tex" in value.lower() else ""
        value = value.partition(" ")[0] if attribute == "type" else value
        return value if attribute not in FORMS or FORMS[attribute].fullmatch(value) else ""

    def _pointer(self, pointer: str) -> str:
        if (known := self._ids.get(pointer.removeprefix("#"))) is not None:
            return f"#{known}"
        kept = outside_address(pointer) if "//" in pointer or pointer.startswith("mailto:") else ""
        kept = kept or (pointer if _WORK_PATH.fullmatch(pointer) else "")
        self._unlinked += not kept
        return kept

    def _report(self) -> Iterator[Notice]:
        for (old, new), count in self._renamed.most_common():
            if new:
                message = tr_plural(
                    "<{old}> became <{new}> in {count} place.",
                    "<{old}> became <{new}> in {count} places.",
                    old=old,
                    new=new,
                    count=count,
                )
            elif old in ("text", "body", "front", "back"):
                continue
            else:
                message = tr_plural(
                    "<{old}> was taken away and its content kept in {count} place.",
                    "<{old}> was taken away and its content kept in {count} places.",
                    old=old,
                    count=count,
                )
            yield Notice("tei-element", message, tr("line {line}", line=self._lines[old, new]))
        for (child, parent), count in self._fitter.moved.most_common():
            message = tr_plural(
                "<{child}> cannot stand there in <{parent}>, so its text was rearranged in {count} place.",
                "<{child}> cannot stand there in <{parent}>, so its text was rearranged in {count} places.",
                child=child,
                parent=parent,
                count=count,
            )
            yield Notice("tei-moved", message)
        if dropped := +self._dropped:
            listed = ", ".join(f"{name} ({count})" for name, count in dropped.most_common())
            yield Notice("tei-attribute", tr("Attributes left out: {names}.", names=listed))
        if self._unlinked:
            message = tr_plural(
                "{count} link that leads outside the text was left out.",
                "{count} links that lead outside the text were left out.",
                count=self._unlinked,
            )
            yield Notice("tei-link", message)
        rest = [*self._root, *self._root.findall("{*}teiHeader/*"), *self._root.findall("{*}teiHeader/{*}fileDesc/*")]
        if names := sorted({local_name(one) for one in rest} - _HEADER_ONLY - {"", "text", "TEI"}):
            yield Notice("tei-header", tr("Kept only in the original file: {names}.", names=", ".join(names)))


def _author(element: Element) -> str:
    """The first form of the name, without the identifiers that stand beside it."""
    name = element.find("{*}persName")
    return _plain(element if name is None else name)


def _anchors_in(node: TeiNode) -> Iterator[TeiNode]:
    for item in node.content:
        if isinstance(item, TeiNode):
            if "xml:id" in item.attributes:
                yield TeiNode("anchor", [], {"xml:id": item.attributes["xml:id"]})
            yield from _anchors_in(item)


def _drop_lone_paragraph(node: TeiNode) -> None:
    inner = [item for item in node.content if not is_blank(item) and getattr(item, "name", "") != "anchor"]
    if (
        len(inner) == 1
        and isinstance(paragraph := inner[0], TeiNode)
        and paragraph.name == "p"
        and not paragraph.attributes
    ):
        position = node.content.index(paragraph)
        node.content[position : position + 1] = paragraph.content


def _tidy_note(note: TeiNode) -> None:
    """A note that opens with its own raised number has it as its mark."""
    holder = note
    while holder.name in ("note", "div", "p"):
        first = next((item for item in holder.content if not is_blank(item)), "")
        if isinstance(first, str):
            return
        if first.attributes.get("rend") == "sup" and re.fullmatch(r"\d{1,4}|\*+", mark := first.text().strip()):
            holder.content[: holder.content.index(first) + 1] = _anchors_in(TeiNode("", [first]))
            note.attributes["n"] = mark
            return
        holder = first
