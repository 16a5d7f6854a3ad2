"""Splits a book's markup into works at a depth of its divisions. The text itself is only cut, never rewritten."""

import html
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from izvod.dtd.markup import XML_DECLARATION, Target, escape, escape_attribute
from izvod.pipelines.automark.links.source import Element, Source

_TITLE_PARTS = {"head", "pb", "fw", "lb", "anchor", "milestone"}
_BLOCKS = {"p", "lg", "sp", "castList", "quote", "list", "table", "bibl", "listBibl", "stage", "div"}
_POINTER = re.compile(r"""(\s(?:target|ref|who)\s*=\s*)(["'])(.*?)\2""", re.DOTALL)
_START_TAG = re.compile(r"<[^\s!?/<>]+\s[^<>]*>")
_IDENTIFIER = re.compile(r"""\sxml:id\s*=\s*["']([^"']+)""")
_PAGE = re.compile(r"""<pb\b[^<>]*?\sn\s*=\s*["']([^"']+)""")
_LONGEST_TITLE = 200


@dataclass(frozen=True, eq=False)
class Section:
    """A division above the works, which becomes a part of the book in the tree."""

    title: str


@dataclass
class Piece:
    """One work of a book."""

    title: str
    body: str
    sections: tuple[Section, ...] = ()
    name: str = ""
    markup: str = ""
    pages: list[str] = field(default_factory=list)
    """The printed pages that it stands on, the one that it starts in the middle of included."""


def split(markup: str, depth: int, title: str) -> list[Piece]:
    """The pieces, without names or markup yet. A text with nothing to split at gives none."""
    source = Source("", markup)
    parts = [element for element in source.elements if element.name in ("front", "body", "back")]
    pieces: list[Piece] = []
    for part in parts:
        pieces += _Cutter(source, depth).cut(part, title, (), 0)
    page = ""
    for piece in pieces:
        own = [html.unescape(label) for label in _PAGE.findall(piece.body)]
        before = re.sub(r"<fw\b.*?</fw>|<[^<>]*>", "", piece.body.partition("<pb")[0], flags=re.DOTALL)
        piece.pages = [page, *own] if page and before.strip() else own
        page = own[-1] if own else page
    return pieces if len(pieces) > 1 else []


class _Cutter:
    def __init__(self, source: Source, depth: int) -> None:
        self._source = source
        self._depth = depth

    def cut(self, element: Element, title: str, sections: tuple[Section, ...], level: int) -> Iterator[Piece]:
        text = self._source.text
        is_division = element.name == "div"
        opening = text[element.start : element.content_start] if is_division else ""
        closing = text[element.content_end : element.end] if is_division else ""
        inner = [child for child in element.children if child.name == "div"] if level < self._depth else []
        if not inner:
            content = text[element.content_start : element.content_end]
            blocks = is_division or any(child.name in _BLOCKS for child in element.children)
            if is_division or element.children:
                yield Piece(title, opening + content + closing + ("" if blocks else "<p></p>"), sections)
            return
        sections = (*sections, Section(title)) if is_division else sections
        lead = text[element.content_start : inner[0].start]
        own = [child for child in element.children if child.start < inner[0].start]
        if any(child.name not in _TITLE_PARTS and self._source.content(child) for child in own):
            needs_block = not is_division and not any(child.name in _BLOCKS for child in own)
            yield Piece(title, opening + lead + ("<p></p>" if needs_block else "") + closing, sections)
            opening = lead = closing = ""
        pieces = []
        position = inner[0].start
        for child in inner:
            pieces_of_child = list(self.cut(child, self._title(child, title), sections, level + 1))
            pieces_of_child[0].body = text[position : child.start] + pieces_of_child[0].body
            pieces += pieces_of_child
            position = child.end
        # A heading with no text of its own goes with the first work under it, so that nothing is lost.
        pieces[0].body = opening + lead + pieces[0].body + closing
        pieces[-1].body += text[position : element.content_end]
        yield from pieces

    def _title(self, division: Element, otherwise: str) -> str:
        heads = [self._words(child) for child in division.children if child.name == "head"]
        title = ". ".join(head.removesuffix(".") for head in heads[:2] if re.search(r"\w", head))
        if not title:
            # An untitled poem is known by its first line.
            first = next((one for one in self._descendants(division) if one.name in ("l", "p")), None)
            words = self._words(first) if first else ""
            title = f"«{words[:60].rstrip(' ,;:.—')}…»" if words else otherwise
        return title[:_LONGEST_TITLE]

    def _descendants(self, element: Element) -> Iterator[Element]:
        for child in element.children:
            if child.name not in ("epigraph", "note", "head"):
                yield child
                yield from self._descendants(child)

    def _words(self, element: Element) -> str:
        content = self._source.text[element.content_start : element.content_end]
        apart = r"<note\b.*?</note>|<(?:hi rend=.sup.|ref [^<>]*type=.note.)[^<>]*>.*?</(?:hi|ref)>|<reg\b.*?</reg>"
        content = re.sub(apart, "", content.replace("<lb/>", " "), flags=re.DOTALL)
        return " ".join(html.unescape(re.sub(r"<[^<>]*>", "", content)).split())


def assemble(markup: str, pieces: list[Piece], book: str, name_for: Callable[[str], str]) -> None:
    """Name each piece, lead its links to the works that now hold their targets, and give it the book's header."""
    for piece in pieces:
        piece.name = name_for(piece.title)
    homes = {name: piece for piece in pieces for name in _IDENTIFIER.findall(piece.body)}
    header, opening, _ = re.split(r"(<text\b[^<>]*>)", markup, maxsplit=1)
    header = re.sub(r"^\s*<\?xml[^<>]*\?>", XML_DECLARATION.rstrip(), header)
    for piece in pieces:
        titled = re.sub(
            r"<title\b.*?(?=<author|<editor|</titleStmt>)",
            f"<title>{escape(piece.title)}</title>".replace("\\", r"\\"),
            header,
            count=1,
            flags=re.DOTALL,
        )
        body = _retargeted(piece, homes, book).strip("\r\n")
        piece.markup = f"{titled}{opening}\n<body>\n{body}\n</body>\n</text>\n</TEI>\n"


def _retargeted(piece: Piece, homes: dict[str, Piece], book: str) -> str:
    def moved(text: str) -> str:
        target = Target.parse(html.unescape(text))
        if target.path or target.url:
            return text
        if target.page:
            return escape_attribute(str(Target(book, page=target.page)))
        home = homes.get(target.id, piece)
        return text if home is piece else escape_attribute(str(Target(f"{book}/{home.name}", target.id)))

    def pointer(match: re.Match[str]) -> str:
        return f"{match[1]}{match[2]}{' '.join(map(moved, match[3].split()))}{match[2]}"

    return _START_TAG.sub(lambda tag: _POINTER.sub(pointer, tag[0]), piece.body)
