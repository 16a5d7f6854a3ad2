"""Writing an edition as TLT."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote, unquote

from izvod.core import Progress
from izvod.core.i18n import tr
from izvod.dtd.markup import TEI, XML_ID, Target, escape, escape_attribute, targets, written_attributes
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.packages.common import (
    PictureCopies,
    each_text,
    file_names,
    in_language,
    tagged,
    write_text,
    xml_text,
)
from izvod.pipelines.render.links import outside
from izvod.pipelines.render.outline import LINKING, WorkOutline
from izvod.pipelines.render.vocabulary import UNSHOWN, WRAPPERS, Element
from izvod.repository.describing.sketches.tlt import TltLine, format_tlt

_CLASSES = {
    "p": "text",
    "l": "stix",
    **dict.fromkeys(("signed", "dateline", "byline"), "podp"),
    **{name: name for name in ("speaker", "castItem", "salute", "trailer", "figDesc", "witness")},
}
_GROUPS = frozenset({
    "lg", "sp", "epigraph", "opener", "closer", "postscript", "castList", "castGroup", "listBibl", "figure",
    "sourceDesc", "listWit",
})  # fmt: skip
_TAGS = {"list": "ul", "item": "li", "table": "table", "row": "tr", "cell": "td"}
_BLOCKS = {*_CLASSES, *_GROUPS, *_TAGS, "head", "div"}
_EITHER = {"stage", "bibl", "quote", "note", "roleDesc"}
"""These are blocks, unless they stand among words."""
_TYPE = {"italic": "i", "bold": "b", "underline": "u", "strike": "s", "sup": "sup", "sub": "sub", "spaced": "em"}
_STYLE = (
    "body{max-width:42em;margin:auto;padding:1em}p{margin:.3em 0}.lg{margin:1em 3em}.stix{margin:0}"
    "[class^=zag],.page{text-align:center}[class^=zag]{margin:1em 0;font-weight:bold}.podp{text-align:right}"
    ".page{display:block;color:gray}.description,.snos1,.snoska{font-size:.85em}.stage{font-style:italic}"
    ".choice>*+*,.app>.rdg{color:gray}.choice>*+*:before,.app>.rdg:before{content:'['}"
    ".choice>*+*:after,.app>.rdg:after{content:']'}.fw,.index,.sourceDesc{display:none}"
)


def _sources_and_lists(root: Element) -> Element | None:
    """The part of the header that is written: its sources, and the lists that the text may link to."""
    sources = root.find("{*}teiHeader/{*}fileDesc/{*}sourceDesc")
    paths = ("{*}teiHeader/{*}fileDesc/{*}sourceDesc", "{*}teiHeader/{*}profileDesc/*", "{*}standOff")
    holders = (holder for path in paths for holder in root.iterfind(path) if holder is not sources)
    lists = [one for holder in holders for one in holder.iterchildren("{*}listWit", "{*}listPerson", "{*}listPlace")]
    if sources is not None and lists:
        # Paragraphs may not stand beside a list there.
        for paragraph in sources.iterchildren("{*}p"):
            paragraph.tag = f"{TEI}bibl"
        sources.extend(lists)
    return sources


def write_tlt(edition: Edition, folder: Path, progress: Progress) -> None:
    files = {entry: f"{name}.htm" for entry, name in file_names(edition).items()}
    pictures = PictureCopies(edition, folder, "pictures/")
    for entry, outline in each_text(edition, tr("Writing the works"), progress):
        own = {
            "kind": entry.kind,
            "path": entry.path,
            "description": entry.description,
            "stage": str(entry.stage or ""),
        }
        metas = [(*field[:2], in_language(field.language, "lang")) for field in entry.own_card]
        metas += [(f"izvod.{name}", value, "") for name, value in own.items() if value]
        lines = [
            f'<!DOCTYPE html>\n<html{in_language(outline.language, "lang")}>\n<head>\n<meta charset="utf-8">',
            tagged("title", entry.title),
            *(f'<meta name="{xml_text(name)}" content="{xml_text(value)}"{more}>' for name, value, more in metas),
            f"<style>{_STYLE}</style>\n</head>\n<body>",
            tagged("div", entry.citation, ' class="description"'),
            _TltPageWriter(edition, entry, outline, files, pictures).html() if entry.sha256 else "",
            "</body>\n</html>\n",
        ]
        write_text(folder / files[entry], "\n".join(lines))
    tree = (TltLine(len(entry.ancestors()), entry.title, files[entry]) for entry in edition.entries)
    write_text(folder / "edition.tlt", format_tlt(tree))


def _page_id(label: str) -> str:
    return "$p" + quote(label, safe="")


class _TltPageWriter:
    def __init__(
        self,
        edition: Edition,
        work: EditionEntry,
        outline: WorkOutline,
        files: dict[EditionEntry, str],
        pictures: PictureCopies,
    ) -> None:
        self._edition, self._work, self._outline = edition, work, outline
        self._files, self._pictures, self._names = files, pictures, outline.names
        self._fragments = {outline.blocks[fragment.block].element: fragment for fragment in outline.fragments}
        self._notes: list[str] = []
        self._counts: Counter[str] = Counter()
        self._page, self._depth = "0", 0

    def html(self) -> str:
        root = self._outline.root
        text = self._content(root, False)
        sources = _sources_and_lists(root)
        header = "" if sources is None else self._element(sources, False)
        return f'{header}<div class="text">\n{text}{"".join(self._notes)}</div>'

    def _content(self, element: Element, among_words: bool) -> str:
        among_words = among_words or any(
            (text or "").strip() for text in (element.text, *(one.tail for one in element))
        )
        return self._run(element.text, element, among_words)

    def _run(self, lead: str | None, members: Iterable[Element], among_words: bool) -> str:
        return escape(lead or "") + "".join(
            [self._element(one, among_words) + escape(one.tail or "") for one in members]
        )

    def _is_block(self, element: Element) -> bool:
        return self._names[element.tag] in _BLOCKS

    def _holds_blocks(self, element: Element) -> bool:
        return any(
            self._is_block(child) or (child not in self._outline.marks and self._holds_blocks(child))
            for child in element
        )

    def _data(self, element: Element) -> dict[str, str]:
        values = {"data-tei": self._names[element.tag]}
        for name, value in element.items():
            if name == XML_ID:
                values["id"] = value
            elif name == LINKING.get(values["data-tei"]):
                values[f"data-{name}"] = " ".join(map(self._current, targets(value)))
            elif (short := name.rpartition("}")[2]).isascii() and short.isalpha():
                values["lang" if short == "lang" else f"data-{short.lower()}"] = value
        return values

    def _current(self, target: Target) -> str:
        named = self._edition.find(target.path) if target.path else None
        return str(replace(target, path=named.path) if named else target)

    def _href(self, target: Target) -> str:
        if target.url:
            return link.href if (link := outside(target.url)) else ""
        place = self._edition.links.resolve(self._work, target)
        anchor = _page_id(target.page) if target.page else quote(target.id)
        if place is None:
            return ""
        return ("" if place.entry is self._work and anchor else self._files[place.entry]) + (anchor and f"#{anchor}")

    def _element(self, element: Element, among_words: bool) -> str:
        name, values = self._names[element.tag], self._data(element)
        if name in UNSHOWN:
            return ""
        if element in self._fragments:
            return self._fragment(element, values)
        if name in WRAPPERS:
            content = self._content(element, False)
            return f"<div{written_attributes(values)}>{content}</div>" if name in ("front", "back") else content
        if element in self._outline.marks:
            return self._note(element, values)
        if name == "pb":
            return self._page_break(element, values)
        if name == "lb":
            return f"<{'wbr' if element.get('break') == 'no' else 'br'}{written_attributes(values)}>"
        if name == "graphic":
            source = self._pictures.copy(self._work, unquote(element.get("url", "")))
            return f"<img{written_attributes(values | {'src': source or '', 'alt': ''})}>"
        return self._enclosing(element, name, values, among_words)

    def _enclosing(self, element: Element, name: str, values: dict[str, str], among_words: bool) -> str:
        block = name in _BLOCKS or (name in _EITHER and not among_words)
        values["class"] = f"zag{max(1, self._depth)}" if name == "head" else _CLASSES.get(name, name)
        tag = "p" if block else "span"
        if name in _TAGS:
            tag = _TAGS[name]
            values |= {
                span: values[f"data-{own}"]
                for own, span in (("rows", "rowspan"), ("cols", "colspan"))
                if element.get(own)
            }
        elif name in _GROUPS or self._holds_blocks(element):
            tag = "div"
        elif name == "head" and self._names[next(element.iterancestors(), element).tag] == "table":
            tag = "caption"
        elif name in ("hi", "emph", "del"):
            tag = next((_TYPE[look] for look in element.get("rend", "").split() if look in _TYPE), "span")
            tag = {"emph": "i", "del": "s"}.get(name, tag)
        elif name != "note" and (wanted := targets(element.get(LINKING.get(name, "-"), ""))):
            inner = any(
                one in self._outline.marks or self._names[one.tag] in LINKING for one in element.iterdescendants()
            )
            if not inner and (href := next(filter(None, map(self._href, wanted)), "")):
                tag, values["href"] = "a", href
        content = self._content(element, tag not in ("div", "ul", "table", "tr", "td", "li"))
        return f"<{tag}{written_attributes(values)}>{content}</{tag}>"

    def _fragment(self, element: Element, values: dict[str, str]) -> str:
        fragment = self._fragments[element]
        depth, self._depth = self._depth, fragment.depth
        del values["data-tei"]
        values = {
            "L": str(fragment.depth - 1),
            "id": fragment.anchor,
            "title": fragment.title or fragment.opening,
        } | values
        html = f"<h4{written_attributes(values)}></h4>{self._content(element, False)}"
        self._depth = depth
        following = element.getnext()
        # A marker lasts until the next one, so whatever else follows needs to be told apart.
        if (following is not None and following not in self._fragments) or (element.tail or "").strip():
            html += f'<span data-ends="{fragment.depth - 1}"></span>'
        return html

    def _page_break(self, element: Element, values: dict[str, str]) -> str:
        if "id" in values:
            values["data-id"] = values.pop("id")
        if scan := self._pictures.scan(self._work, unquote(values.get("data-facs", ""))):
            values["data-scan"] = scan
        else:
            values.pop("data-facs", None)
        if not (label := element.get("n", "").strip()):
            return f"<span{written_attributes(values)}></span>"
        self._page = quote(label, safe="")
        self._counts[_page_id(label)] += 1
        repeat = self._counts[_page_id(label)]
        values = {"class": "page", "id": _page_id(label) + (f"~{repeat}" if repeat > 1 else "")} | values
        return f"<span{written_attributes(values)}>- {escape(label)} -</span>"

    def _note(self, note: Element, values: dict[str, str]) -> str:
        self._counts[self._page] += 1
        name, mark = f"$f{self._page}_{self._counts[self._page]}", escape(self._outline.marks[note])
        if "id" in values:
            values["data-id"] = values.pop("id")
        place = len(self._notes)
        self._notes.append("")
        members = list(note)
        first = next(
            (n for n, one in enumerate(members) if self._is_block(one) or self._holds_blocks(one)), len(members)
        )
        opening, rest = self._run(note.text, members[:first], True), members[first:]
        bare = " data-bare"
        if not opening.strip() and rest and self._is_plain_paragraph(rest[0]):
            opening, rest, bare = self._content(rest[0], True), rest[1:], ""
        if all(map(self._is_plain_paragraph, rest)):
            more = "".join(f'<p class="snoska">{self._content(one, True)}</p>\n' for one in rest)
        else:
            more = f'<div class="snoska" data-bare>{self._run(None, rest, True)}</div>\n'
        own = f'<a id="{escape_attribute(values["data-id"])}"></a>' if "data-id" in values else ""
        back = f'<a href="#${name}" class="footnote"><sup>{mark}</sup></a>'
        self._notes[place] = f'<p id="{name}" class="snos1"{bare}>{back} {opening}{own}</p>\n{more}'
        return f'<a href="#{name}" id="${name}" class="footnote"{written_attributes(values)}><sup>{mark}</sup></a>'

    def _is_plain_paragraph(self, element: Element) -> bool:
        bare = not element.attrib and not (element.tail or "").strip()
        return self._names[element.tag] == "p" and bare and not self._holds_blocks(element)
