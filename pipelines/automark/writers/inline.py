"""Writes what stands inside a paragraph: type, links, notes, pictures and page breaks."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from urllib.parse import quote

from izvod.core.i18n import tr
from izvod.dtd.markup import LANGUAGE_TAG, escape, escape_attribute, quote_name
from izvod.pipelines.automark.pieces import MarkedPhrase, Piece, trim, wrap
from izvod.pipelines.automark.rules.roles import REND
from izvod.pipelines.automark.rules.rule_set import MarkingRules, Rule
from izvod.pipelines.automark.units import LETTER
from izvod.pipelines.automark.writers.identifiers import Identifiers
from izvod.pipelines.formatted import (
    Block,
    Bookmark,
    Document,
    Formula,
    IndexEntry,
    LineBreak,
    Look,
    Note,
    Notice,
    PageBreak,
    Paragraph,
    Picture,
    Run,
    RunningHead,
    paragraphs,
)

_ADDRESS = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:(?!/*$)")
_NOT_IN_ADDRESS = re.compile(r"""[\s"<>\[\]\\^`{|}]|%(?![0-9A-Fa-f]{2})""")
_FILE_NAME = re.compile(
    r"(?:\w+: )*(?:(?:[a-z]:[\\/]|\\\\|file:|Macintosh HD:).*|(?:https?://|ftp://|www\.|cid:|data:|~?/\w+/)\S*"
    r"|(?:\S*|.*[\\/].*)\.(?:png|jpe?g|gif|bmp|tiff?|[we]mf|svg|webp))",
    re.IGNORECASE,
)
_NO_TYPE: frozenset[str] = frozenset()
_NO_TAGS = ("", "")


def attributes(**values: object) -> str:
    """Those that are not empty, ready to stand in a start tag. `id` is written `xml:id`."""
    return "".join(
        f' {"xml:id" if name == "id" else name}="{escape_attribute(str(value))}"'
        for name, value in values.items()
        if value
    )


def outside_address(link: str) -> str:
    """`link` as a valid address, or "" where it is not one: a path on someone's disk, say."""
    if not _ADDRESS.match(link):
        return ""
    address, mark, place = _NOT_IN_ADDRESS.sub(lambda match: quote(match[0]), link).partition("#")
    return address + mark + place.replace("#", "%23")


class InlineWriter:
    def __init__(
        self,
        document: Document,
        rules: MarkingRules,
        language: str,
        ids: Identifiers,
        flow: Callable[[list[Block]], str],
    ) -> None:
        self.notices: list[Notice] = []
        self.looks: Counter[Look] = Counter()
        self.examples: dict[Look, str] = {}
        self._language = language
        self._flow = flow
        self._rules = [rule for rule in rules.rules if rule.kind == "phrase" and not rule.pattern]
        self._patterns = [rule for rule in rules.rules if rule.kind == "phrase" and rule.pattern]
        self._tags: dict[tuple[Look, frozenset[str], bool], tuple[str, str]] = {}
        self._anchors = _anchors(document, ids)
        self._unwritten = set(self._anchors)
        self._lost_links: set[str] = set()

    def write(self, pieces: Sequence[Piece], shared: frozenset[str] = _NO_TYPE, stages: bool = False) -> str:
        """`shared` is the type that the enclosing element already states; `stages`, whether it may hold `stage`."""
        for rule in self._patterns:
            pieces = [part for piece in pieces for part in _matched(piece, rule)]
        return self._write(pieces, shared, stages)

    def _write(self, pieces: Sequence[Piece], shared: frozenset[str], stages: bool) -> str:
        out: list[str] = []
        tags, target = _NO_TAGS, ""
        for piece in pieces:
            if type(piece) is Run:
                wanted = self._tags_for(piece, shared, stages)
                link = piece.link and self._target(piece)
                markup = escape(piece.text)
            else:
                # A word cut by a page keeps its type and its link.
                wanted, link = (tags, target) if type(piece) is PageBreak and piece.in_word else (_NO_TAGS, "")
                markup = self._other(piece, shared, stages)
            if link != target:
                out += [tags[1], "</ref>" if target else "", link and f"<ref{attributes(target=link)}>", wanted[0]]
            elif wanted != tags:
                out += [tags[1], wanted[0]]
            tags, target = wanted, link
            out.append(markup)
        return "".join(out) + tags[1] + ("</ref>" if target else "")

    def element_for(self, look: Look) -> str:
        return next((rule.becomes for rule in self._rules if rule.fits(look)), "hi")

    def _tags_for(self, run: Run, shared: frozenset[str], stages: bool) -> tuple[str, str]:
        look = run.look
        key = (look, shared, stages)
        tags = self._tags.get(key)
        if tags is None:
            tags = self._tags[key] = self._make_tags(look, shared, stages)
        if tags != _NO_TAGS or look.style:
            self.looks[look] += 1
            if not self.examples.get(look):
                self.examples[look] = run.text.strip()
            if "foreign xml" in tags[0] and not LETTER.search(run.text):
                return self._make_tags(replace(look, language=""), shared, stages)
        return tags

    def _make_tags(self, look: Look, shared: frozenset[str], stages: bool) -> tuple[str, str]:
        element = self.element_for(look)
        if element == "stage" and not stages:
            element = "hi"
        words = [word for name, word in REND.items() if getattr(look, name) and name not in shared]
        rend = "" if element == "plain" else " ".join([*words, look.script]).strip()
        opening, closing = _NO_TAGS
        if element not in ("hi", "plain") or rend:
            opening, closing = f"<{element}{attributes(rend=rend)}>", f"</{element}>"
        language = look.language.partition("-")[0].lower()
        if language != self._language and LANGUAGE_TAG.fullmatch(language) and element != "stage":
            if element == "foreign":
                return f'<foreign xml:lang="{language}"{attributes(rend=rend)}>', closing
            return f'<foreign xml:lang="{language}">{opening}', f"{closing}</foreign>"
        return opening, closing

    def _target(self, run: Run) -> str:
        anchor = self._anchors.get(run.link[1:]) if run.link.startswith("#") else None
        target = f"#{anchor}" if anchor else outside_address(run.link)
        if not target and run.link not in self._lost_links:
            self._lost_links.add(run.link)
            message = tr("The link to “{target}” leads nowhere, so only its text is kept.", target=run.link)
            self.notices.append(Notice("link-lost", message, f"«{run.text.strip()[:40]}»"))
        return target

    def _other(self, piece: Piece, shared: frozenset[str], stages: bool) -> str:
        match piece:
            case LineBreak():
                return "<lb/>"
            case PageBreak(label, scan, in_word):
                return f"<pb{attributes(n=label, facs=quote_name(scan), **{'break': in_word and 'no'})}/>"
            case Note(blocks, "comment", mark, author):
                resp = quote_name(author.strip())
                return f"<note{attributes(type='comment', n=mark, resp=resp)}>{self._flow(blocks)}</note>"
            case Note(blocks, kind, mark):
                return f"<note{attributes(place=kind, n=mark)}>{self._flow(blocks)}</note>"
            case Picture():
                return f"<figure>{self.picture(piece)}</figure>" if _description(piece) else self.picture(piece)
            case Formula(tex, display):
                return f"<formula{attributes(notation='TeX', rend=display and 'display')}>{escape(tex)}</formula>"
            case Bookmark(name) if name in self._unwritten:
                self._unwritten.remove(name)
                return f'<anchor xml:id="{self._anchors[name]}"/>'
            case IndexEntry(terms):
                return "".join(f"<index><term>{escape(term)}</term>" for term in terms) + "</index>" * len(terms)
            case RunningHead():
                return self._running_head(piece)
            case MarkedPhrase():
                return self._phrase(piece, shared, stages)
        return ""

    def _phrase(self, phrase: MarkedPhrase, shared: frozenset[str], stages: bool) -> str:
        element = phrase.element
        if element in ("hi", "plain") or (element == "stage" and not stages):
            return self._write(phrase.pieces, frozenset(REND) if element == "plain" else shared, False)
        runs = [piece for piece in phrase.pieces if isinstance(piece, Run) and LETTER.search(piece.text)]
        own = [name for name in REND if runs and name not in shared and all(getattr(r.look, name) for r in runs)]
        content = self._write(phrase.pieces, shared.union(own), False)
        return f"<{element}{attributes(rend=' '.join(REND[name] for name in own))}>{content}</{element}>"

    def _running_head(self, head: RunningHead) -> str:
        lines = (self._write(trim(list(line)), _NO_TYPE, False) for line in _lines(head.blocks))
        content = "<lb/>".join(filter(None, lines))
        return content and f'<fw place="{head.place}">{content}</fw>'

    def picture(self, picture: Picture) -> str:
        description = _description(picture) and f"<figDesc>{escape(picture.description)}</figDesc>"
        return f'<graphic url="{escape_attribute(quote_name(picture.name))}"/>{description}'


def _description(picture: Picture) -> str:
    """Word fills in the path or the address that a picture came from, which describes nothing."""
    return "" if _FILE_NAME.fullmatch(picture.description) else picture.description


def _matched(piece: Piece, rule: Rule) -> list[Piece]:
    if rule.pattern is None or not isinstance(piece, Run) or not rule.fits(piece.look):
        return [piece]
    return wrap([piece], [(start, end) for start, end in rule.matches(piece.text) if start < end], rule.becomes)


def _lines(blocks: list[Block]) -> Iterable[Sequence[Piece]]:
    """The paragraphs of a running head, those in its tables too."""
    for block in blocks:
        if isinstance(block, Paragraph):
            yield [Run(f"{block.label} "), *block.inlines] if block.label else block.inlines
        elif isinstance(block, RunningHead):
            yield from _lines(block.blocks)
        else:
            yield from _lines([inner for row in block.rows for cell in row for inner in cell.blocks])


def _anchors(document: Document, ids: Identifiers) -> dict[str, str]:
    """An identifier for each bookmark but Word's own hidden ones, such as `_GoBack`, that nothing links to."""
    names, linked = [], set()
    for paragraph in paragraphs(document.blocks):
        for inline in paragraph.inlines:
            if type(inline) is Bookmark:
                names.append(inline.name)
            elif type(inline) is Run and inline.link:
                linked.add(inline.link)
    kept = (name for name in dict.fromkeys(names) if not name.startswith("_") or f"#{name}" in linked)
    return {name: ids.from_name(name) for name in kept}
