"""The renderer's XHTML as calls of the functions in `resources/packages/book.typ`."""

import re
from collections.abc import Callable, Iterator
from urllib.parse import unquote

from izvod.dtd.parser import local_name
from izvod.pipelines.edition.packages.pdf.formulas import equation
from izvod.pipelines.edition.packages.pdf.literals import array, collapsed, string
from izvod.pipelines.edition.packages.pdf.series import FootSeries, call_of
from izvod.pipelines.render.vocabulary import Element

Label = Callable[[str], str]

_BLOCK_TAGS = {"p", "div", "h2", "h3", "h4", "h5", "h6", "blockquote", "pre", "ul", "ol", "li", "table", "figure"}
_LOOKS = {
    **dict.fromkeys(("em", "hi", "italic", "r-italic", "as-em", "stage", "roleDesc", "remark", "tag", "lemma"), "emph"),
    **dict.fromkeys(("bold", "r-bold", "th", "headword"), "strong"),
    **dict.fromkeys(("del", "r-strike", "as-del"), "strike"),
    **dict.fromkeys(("sup", "t-note", "note-call"), "raised"),
    **dict.fromkeys(("code", "pre"), "typed"),
    **dict.fromkeys(("r-spaced", "role"), "spaced"),
    **{name: name for name in ("supplied", "unclear", "speaker", "siglum")},
    "at-above": "above-line",
    "at-below": "below-line",
    "at-margin": "in-margin",
    "damage": "damaged",
    "sub": "sub",
    "ins": "added",
    "r-underline": "underline",
    "r-smallcaps": "small-capitals",
    "r-caps": "upper",
}
_SHAPES = {
    **{name: name for name in ("epigraph", "subhead", "dateline", "signed", "byline", "trailer", "caption")},
    **dict.fromkeys(("docAuthor", "docDate", "docImprint"), "imprint-line"),
    **dict.fromkeys(("argument", "set"), "summary"),
    **{name: name for name in ("sigla", "appended")},
    "titlePart": "title-line",
    "cit": "set-off",
    "lg": "stanza",
    "blockquote": "extract",
    "stage": "direction",
    "castList": "cast",
    "castItem": "entry",
    **dict.fromkeys(("bibl", "register-entry"), "entry"),
    **dict.fromkeys(("listPerson", "listPlace"), "set-off"),
    "figure": "plate",
    "figDesc": "caption",
    "note": "apart",
    "opener": "set-off",
    "closer": "set-off",
    "postscript": "set-off",
    "list": "set-off",
    "table": "set-off",
}
_DEEPEST = 14
"""Typst refuses deep nesting, so what lies deeper is set as plain words."""
_BREAK = "#linebreak()"
_PARTS = {"part-M": 5, "part-F": 9}
_NAMES_A_SOURCE = (
    "ancestor::blockquote or ancestor::*[starts-with(@class, 'epigraph')] "
    "or parent::*[starts-with(@class, 'cit')] and preceding-sibling::blockquote"
)
_IN_STANZA = "ancestor::*[starts-with(@class, 'lg') or starts-with(@class, 'sp') or @class = 'reading']"
_BEFORE_LAST_LINE = "parent::*[starts-with(@class, 'lg')] and following-sibling::*[1] and not(following-sibling::*[2])"
_STANZA_STEPS = 2
"""A line that is in no stanza is indented about as far as one that is."""
_INDENT = re.compile(r"\br-indent(\d)")


def _classes(element: Element) -> list[str]:
    return [local_name(element), *element.get("class", "").split()]


def _is_block(element: Element) -> bool:
    return element.tag in _BLOCK_TAGS


def _calls_note(element: Element) -> bool:
    """A call with no id stands in a copy of a text, and the note is set at the original."""
    return "note-call" in _classes(element) and "id" in element.attrib


class TypstWriter:
    """Sets one work. `label` gives the typst label of an address; those of this work start with `own`."""

    def __init__(
        self, notes: dict[str, Element], series: FootSeries, own: str, marks: dict[str, str], label: Label
    ) -> None:
        self._notes, self._series, self._own, self._label = notes, series, own, label
        self._marks = marks
        """What to put at the place with each id."""
        self.readings: list[str] = []
        self._pages = ""
        self._depth = 0
        self._fresh = True
        """No word has been set yet in this paragraph, or the last thing set was a space."""

    def flow(self, element: Element, lead: str = "") -> str:
        """The content of a block. Each stretch of words between inner blocks becomes a paragraph."""
        return "".join(self._paragraphs(element, lead))

    def _paragraphs(self, element: Element, lead: str) -> Iterator[str]:
        self._fresh = True
        run = [self._words(element.text)]
        for child in [*element, None]:
            if child is not None and not _is_block(child):
                run += [self._child(child), self._words(child.tail)]
                continue
            words = "".join(run)
            if not self._fresh or '#"' in words:
                # Not `par`, which would drop a displayed formula.
                yield f"{lead}{words}#parbreak()\n"
                lead = ""
            else:
                yield words.replace(_BREAK, "")
            if child is not None:
                yield self._child(child, lead)
                self._fresh, lead = True, ""
                run = [self._words(child.tail)]
        if lead:
            yield lead

    def _words(self, text: str | None) -> str:
        text = collapsed(text or "")
        if self._fresh:
            text = text.lstrip(" ")
        if not text:
            return ""
        self._fresh = text.endswith(" ")
        return f"{self.waiting_pages()}#{string(text)}"

    def waiting_pages(self) -> str:
        """A page of the source starts at its first word, wherever that is set."""
        pages, self._pages = self._pages, ""
        return pages

    def content(self, element: Element) -> str:
        """Words alone, with no paragraph round them."""
        if any(map(_is_block, element)):
            return self.flow(element)
        return self._words(element.text) + "".join([self._child(child) + self._words(child.tail) for child in element])

    def line(self, element: Element) -> str:
        self._fresh = True
        return self.mark(element) + self.content(element).removesuffix(_BREAK)

    def mark(self, element: Element) -> str:
        return self._marks.pop(element.get("id", ""), "")

    def _child(self, element: Element, lead: str = "") -> str:
        if self._depth >= _DEEPEST:
            return lead + self._words(self._bare(element))
        self._depth += 1
        text = self._block(element, lead) if _is_block(element) else self._inline(element)
        self._depth -= 1
        return text

    def _bare(self, element: Element) -> str:
        if _calls_note(element):
            return f" ({self._bare(self._called(element)).strip()})"
        if row := self._series.take(element):
            return f" ({' '.join(map(self._bare, row.entries))})"
        words = (element.text or "") + "".join([self._bare(child) + (child.tail or "") for child in element])
        return element.get("alttext") or (f" {words} " if _is_block(element) else words)

    def _called(self, call: Element) -> Element:
        return self._notes.pop(unquote(call.get("href", "")[1:]))

    def _block(self, element: Element, lead: str) -> str:
        classes = _classes(element)
        if "repeated" in classes and element.find(".//a") is None:
            return lead
        if "app" in classes or "commented" in classes:
            self._pages += self._entries(element)
        if "row" in classes:
            return self._witness(element, lead)
        if "blank" in classes:
            return "#blank()\n"
        if element.tag == "table":
            return f"{lead}{self.mark(element)}{self._table(element)}"
        if "milestone" in classes:
            return f"{lead}{self.mark(element)}#rule()\n"
        if "l" in classes:
            number = element.find("span[@class='line-number']")
            indent = _INDENT.search(element.get("class", ""))
            steps = max(_PARTS.get(name, 0) for name in classes) + (int(indent[1]) if indent else 0)
            steps += 0 if element.xpath(_IN_STANZA) else _STANZA_STEPS
            label = "none" if number is None else string(number.get("data-n", ""))
            verse = _aligned(classes, f"#verse({steps}, {label})[{lead}{_looks(classes, self.line(element))}]\n")
            return f"#with-next[{verse}]" if element.xpath(_BEFORE_LAST_LINE) else verse
        if "head" in classes or "speaker" in classes:
            level = next((name[-1] for name in classes if re.fullmatch(r"(as-)?h\d", name)), "")
            shape = f"head({int(level) - 1})" if level else "cue"
            return f"#{shape}[{lead}{_looks(classes, self.line(element))}]\n"
        if "sp" in classes:
            return self._speech(element, lead + self.mark(element))
        if element.tag == "li":
            return self._item(element, lead)
        if "fragment" in classes:
            return self.mark(element)
        text = _aligned(classes, _looks(classes, self.flow(element, lead + self.mark(element))))
        shape = next((_SHAPES[name] for name in classes if name in _SHAPES), "")
        if "bibl" in classes and element.xpath(_NAMES_A_SOURCE):
            shape = "byline"
        elif "stage" in classes and element.xpath("ancestor::div[starts-with(@class, 'sp verse')]"):
            shape = "verse-direction"
        return f"#{shape}[{text}]\n" if shape else text

    def _speech(self, element: Element, lead: str) -> str:
        """In prose, the speaker and the direction after the name run into the first paragraph."""
        if "verse" in _classes(element):
            return f"#verse-speech[{self.flow(element, lead)}]\n"
        if any(child.tag == "p" and not child.get("class") for child in element) and not (element.text or "").strip():
            for child in list(element):
                classes = _classes(child)
                if (
                    not {"speaker", "stage", "pb"}.intersection(classes)
                    or child.tag == "div"
                    or (child.tail or "").strip()
                ):
                    break
                lead += _looks(classes, self.line(child)) + '#" "' if _is_block(child) else self._child(child)
                element.remove(child)
        return f"#speech[{self.flow(element, lead)}]\n"

    def _witness(self, row: Element, lead: str) -> str:
        key = row[0] if len(row) and "key" in _classes(row[0]) else None
        siglum = "" if key is None else self.line(key)
        if key is not None:
            key.clear(keep_tail=True)
        return f"#witness([{siglum}])[{self.flow(row, lead + self.mark(row))}]\n"

    def _item(self, element: Element, lead: str) -> str:
        parent, label = element.getparent(), ""
        if parent is not None and "labelled" not in _classes(element):
            if parent.tag == "ol":
                parent.set("count", str(int(parent.get("count", "0")) + 1))
                label = f'#"{parent.get("count")}. "'
            elif "t-bulleted" in _classes(parent):
                label = '#"• "'
        return f"#entry[{self.flow(element, lead + self.mark(element) + label)}]\n"

    def _table(self, table: Element) -> str:
        cells: list[str] = []
        taken: set[tuple[int, int]] = set()
        for y, row in enumerate(table):
            x, mark = 0, self.mark(row)
            for cell in row.iterchildren("td", "th"):
                while (x, y) in taken:
                    x += 1
                wanted, high = int(cell.get("colspan", "1")), min(int(cell.get("rowspan", "1")), len(table) - y)
                wide = next((step for step in range(wanted) if (x + step, y) in taken), wanted)
                taken.update((x + right, y + down) for right in range(wide) for down in range(high))
                text = _aligned(_classes(cell), _looks(_classes(cell), self.flow(cell, mark + self.mark(cell))))
                cells.append(f"table.cell(x: {x}, y: {y}, colspan: {wide}, rowspan: {high})[{text}]")
                mark = ""
        if len(table) > 1 and len(table[0]) and all(one.tag == "th" and not one.get("rowspan") for one in table[0]):
            cells[: len(table[0])] = [f"table.header{array(cells[: len(table[0])])}"]
        return f"#tabular({max(x for x, _ in taken) + 1}, {array(cells)})\n" if cells else ""

    def _inline(self, element: Element) -> str:
        classes, mark = _classes(element), self.mark(element)
        if "pb" in classes:
            label = next((one.get("data-n") for one in element if "folio" in _classes(one)), "")
            self._pages += mark + "".join(map(self.mark, element)) + (f"#folio({string(label)})" if label else "")
            return ""
        if "other-page" in classes:
            self._pages += f"{mark}#folio({string(element.get('data-n', ''))})"
            return ""
        if "hand" in classes:
            return f"{mark}#hand({string(element.get('data-n', ''))})"
        if "entry-call" in classes or "onward" in classes:
            return ""
        if "app" in classes or "commented" in classes:
            mark += self._entries_at_words(element)
        mark = self.waiting_pages() + mark if {"note-call", "choice", "img", "math"}.intersection(classes) else mark
        if _calls_note(element):
            return mark + self._note(element)
        if "choice" in classes:
            return mark + self._choice(element)
        if element.tag == "br":
            self._fresh = True
            return _BREAK
        if "missing" in classes:
            return mark + self._words(f"[{element.get('aria-label')}]")
        if element.tag == "img" or "math" in classes:
            self._fresh = False
            if element.tag == "img":
                return f"{mark}#picture({string(element.get('src', ''))}, {string(element.get('alt', ''))})"
            return mark + equation(element)
        text = _looks(classes, self.content(element))
        if language := element.get("lang"):
            text = f"#text(lang: {string(language.partition('-')[0].lower())})[{text}]"
        return mark + (self._link(element, text) if element.tag == "a" else text)

    def _entries_at_words(self, marked: Element) -> str:
        """An entry goes with the first word of its lemma. An empty lemma between blocks must not make a line."""
        entries = self._entries(marked)
        if "".join(map(str, marked.itertext())).strip():
            # Tied to the word, or it might stay at the end of the line before.
            self._pages += entries and f"{'' if self._fresh else '#sym.wj'}#box[{entries}]#sym.wj"
            return ""
        return f"#place[{entries}]" if entries and "among-blocks" in _classes(marked) else entries

    def _entries(self, marked: Element) -> str:
        """The row of a series that a place in the text calls, unless an earlier place in its line has called it."""
        row = self._series.take(call_of(marked))
        if row is None:
            return ""
        fresh, pages = self._fresh, self.waiting_pages()
        text = "#between-entries()".join(self.line(entry) for entry in row.entries)
        self._fresh, self._pages = fresh, pages + self._pages
        return f"#at-line({string(row.series)}, {'none' if row.key is None else string(row.key)})[{text}]"

    def _link(self, element: Element, text: str) -> str:
        href = element.get("href", "")
        address = unquote(href[1:])
        label = self._label(address if "/" in address else self._own + address) if href.startswith("#") else ""
        if not text and label and element.get("data-n") == "→":
            return f"#see-page({label})"
        text = text or f"#raised({string(' ' + element.get('data-n', ''))})"
        if not label:
            return f"#link({string(href)})[{text}]" if 0 < len(href) < 8000 else text
        return f"#go({label})[{text}]"

    def _note(self, call: Element) -> str:
        note = self._called(call)
        note[0].text = None
        note[0].attrib.clear()
        note[0].tag = "span"
        first = note[1] if len(note) > 1 and not (note[0].tail or "").strip() else None
        if first is not None and first.tag == "p":
            # The first paragraph runs on from the mark.
            first.tag = "span"
        text = self.mark(note) + self.flow(note)
        self._fresh = False
        return f"#note({string(call.text or '')})[{text}]"

    def _choice(self, element: Element) -> str:
        """The main reading stays in the text. The others are listed after the work."""
        text, main, others = self._words(element.text), "", []
        for child in element:
            classes = _classes(child)
            if "second" in classes:
                fresh, witnesses = self._fresh, child.get("data-wit")
                others.append(f"[{self.line(child)}{f'#emph({string(chr(32) + witnesses)})' if witnesses else ''}]")
                self._fresh = fresh
            elif "between" not in classes:
                text += self._child(child)
                main = main or "".join(child.xpath(".//text()[not(parent::a[@role])]") if "first" in classes else ())
        if not others:
            return text
        place = self._label(f"{self._own} {len(self.readings)}")
        self.readings.append(f"({place}, {string(main.strip())}, {array(others)})")
        return f"#spot({place}){text}"


def _looks(classes: list[str], text: str) -> str:
    for look in dict.fromkeys(_LOOKS[name] for name in classes if name in _LOOKS):
        text = f"#{look}[{text}]"
    return text


def _aligned(classes: list[str], text: str) -> str:
    side = next((name[2:] for name in classes if name in ("r-center", "r-right")), "")
    return f"#flush({side})[{text}]" if side else text
