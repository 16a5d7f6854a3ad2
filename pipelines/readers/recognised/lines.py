"""Joins the lines of prose and the words that line ends cut. Line ends that may be verse are kept."""

import re
from collections import Counter
from functools import cached_property

from izvod.core.i18n import tr, tr_plural
from izvod.core.phrasing import listing
from izvod.pipelines.formatted.edits import ParagraphEdit, apply_edits
from izvod.pipelines.formatted.hyphens import is_compound, is_word
from izvod.pipelines.formatted.model import Block, LineBreak, Notice, Paragraph

# Old books repeat the quotation mark on every line of a quotation, even in the middle of a word.
_LINE_END = re.compile(
    r"[-\xad¬\u2010](?:['’.·]?[ \t]*\n[ \t]*(?:[«•■„\"] ?(?=[а-яѣі]))?|['’]? (?:[«•] ?)?(?=[^\W\d_]))|[\xad¬]"
    r"|(?:[—–*~•»\"^](?<=[^\W\d_].))?[ \t]*\n[ \t]*"
)
_BREAK = re.compile(r"[ \t]*\n[ \t]*")
_HYPHENS = "-\xad¬\u2010"
_QUOTES = '«•■„"'
_LAST_WORD = re.compile(r"(?<![^\W\d_])[^\W\d_]+\Z")
_FIRST_WORD = re.compile(r"[^\W\d_]+")
_HYPHENED = re.compile(r"(?<![^\W\d_])[^\W\d_]++-[^\W\d_]+")
_CUT = re.compile(r"[^\W\d_][-\xad¬\u2010] *\n *([^\W\d_])")
_OPENING = re.compile(r"\n[^\w\n]*(\w)")
_UNFINISHED = re.compile(r"[\w,;\xad¬-]\s*\Z")
_SPECK = re.compile(r"\W{0,3}\w?\W{0,3}")
_LONGEST_WORD = 40
_LONGEST_VERSE = 48
_SHORTEST_FULL_LINE = 40
_WORDS_TOLD = 30


class LineJoiner:
    """Joins lines throughout one document, whose own spelling helps to decide about hyphens."""

    def __init__(self, every: list[Paragraph]) -> None:
        self._every = every
        self._joined = 0
        self._doubtful: dict[str, None] = {}

    def join_if_justified(self, paragraph: Paragraph, drop_soft_hyphens: bool) -> None:
        """For an ordinary file, where a line break is more often meant than not."""
        text, justified = paragraph.text, paragraph.layout.align == "justify"
        if "\n" in text and _is_prose(text, justified):
            cut = sum(letter.islower() for letter in _CUT.findall(text))
            full = text.count("\n") > 1 and min(map(len, text.split("\n")[:-1])) > _LONGEST_VERSE
            if cut + justified + full > 1:
                self.join_lines(paragraph)
                return
        if drop_soft_hyphens and (
            edits := [ParagraphEdit(*match.span()) for match in re.finditer(r"(?<=\w)\xad(?=\w)", text)]
        ):
            self._joined += len(edits)
            apply_edits(paragraph, edits)

    def join_lines(self, paragraph: Paragraph) -> None:
        text = paragraph.text
        prose = "\n" in text and _is_prose(text, paragraph.layout.align == "justify")
        if edits := [edit for match in _LINE_END.finditer(text) if (edit := self._edit(match, prose))]:
            apply_edits(paragraph, edits)

    def join_paragraphs(self, blocks: list[Block]) -> list[Block]:
        """A column's end, a text box or a speck on the page parts a paragraph in the middle of a sentence."""
        joined: list[Block] = []
        last: Paragraph | None = None
        for block in blocks:
            if last and isinstance(block, Paragraph) and runs_on(last, block):
                self.append(last, block)
                continue
            joined.append(block)
            if not isinstance(block, Paragraph):
                last = None
            elif not _SPECK.fullmatch(block.text):
                last = block
        return joined

    def append(self, paragraph: Paragraph, rest: Paragraph) -> None:
        """Add the rest of a paragraph to its beginning."""
        length = len(paragraph.text)
        paragraph.inlines = [*paragraph.inlines, LineBreak(), *rest.inlines]
        text = paragraph.text
        matches = _LINE_END.finditer(text, max(0, len(text[:length].rstrip()) - 2))
        match = next(match for match in matches if match.end() > length)
        if edit := self._edit(match, prose=True):
            apply_edits(paragraph, [edit])

    def notices(self) -> list[Notice]:
        if not self._joined:
            return []
        message = tr_plural(
            "{count} word that line ends or optional hyphens had cut was joined.",
            "{count} words that line ends or optional hyphens had cut were joined.",
            count=self._joined,
        )
        if self._doubtful:
            words = listing(self._doubtful, _WORDS_TOLD)
            message += " " + tr("These may need their hyphens: {words}", words=words)
        return [Notice("words-joined", message)]

    def _edit(self, match: re.Match[str], prose: bool) -> ParagraphEdit | None:
        text, (start, end) = match.string, match.span()
        if not match[0][0].isspace() and (edit := self._at_hyphen(text, start, end)):
            return edit
        space = _BREAK.search(match[0])
        if space is None:
            return None
        start, end = start + space.start(), start + space.end()
        if not start or end == len(text):
            return ParagraphEdit(start, end)
        return ParagraphEdit(start, end, " ") if prose else None

    def _at_hyphen(self, text: str, start: int, end: int) -> ParagraphEdit | None:
        """What to do with the hyphen at `start`, which may be misread, and with what stands between it and `end`."""
        hyphen, between = text[start], text[start + 1 : end]
        first = _LAST_WORD.search(text[max(start - _LONGEST_WORD, 0) : start])
        second = _FIRST_WORD.match(text, end)
        if hyphen == "\xad" and end < len(text) and not between.strip():
            self._joined += 1
            return ParagraphEdit(start, end)
        if not (first and second):
            # "5-го" and "1812-1813" keep the hyphen, and get no space after it.
            joins = text[start - 1 : start].isalnum() and text[end : end + 1].isalnum() and hyphen in _HYPHENS
            return ParagraphEdit(start + 1, end) if joins and "\n" in between and between.isspace() else None
        is_plain = hyphen in _HYPHENS and ("\n" in between or not between)
        if not (is_plain or _are_halves(first[0], second[0], hyphen)):
            return None
        kept = hyphen if hyphen in "-\u2010" and self._keeps_hyphen(first[0], second[0]) else ""
        self._joined += not kept
        if quotes := "".join(char for char in between if char in _QUOTES):
            return ParagraphEdit(start - len(first[0]), end, quotes + first[0] + kept)
        return ParagraphEdit(start + len(kept), end)

    def _keeps_hyphen(self, first: str, second: str) -> bool:
        if first[-1] not in "ъЪ" and is_word(first + second):
            return False
        if is_compound(first, second):
            return True
        if self._hyphened[f"{first}-{second}".lower()]:
            return True
        if min(len(first), len(second)) > 2 and is_word(first) and is_word(second):
            self._doubtful[f"{first}-{second}"] = None
        return False

    @cached_property
    def _hyphened(self) -> Counter[str]:
        """The words that the document prints with a hyphen within a line."""
        return Counter(word.lower() for one in self._every for word in _HYPHENED.findall(one.text))


def _is_prose(text: str, justified: bool) -> bool:
    """Lines of verse open with capitals, seldom fill the measure, and seldom end within a word."""
    openings = _OPENING.findall(text.strip())
    if not openings:
        return False
    small = sum(not letter.isupper() for letter in openings)
    if 2 * small > len(openings) or 4 * len(_CUT.findall(text)) >= len(openings):
        return True
    full = all(len(line) > _LONGEST_VERSE for line in text.strip().split("\n")[:-1])
    return justified and full and (small > 0 or len(openings) < 3)


def _are_halves(first: str, second: str, hyphen: str) -> bool:
    """Where the line end or the hyphen itself is in doubt, the dictionary must speak for joining."""
    if not (second.islower() and len(second) > 1):
        return False
    if hyphen in _HYPHENS:
        is_fragment = first[-1] != "ъ" and not is_word(second) and not second.isascii()
        return is_word(first + second) or is_word(f"{first}-{second}") or is_fragment
    return is_word(first + second) and not (is_word(first) and is_word(second))


def runs_on(before: Paragraph, after: Paragraph) -> bool:
    """Whether `after` goes on with the sentence that `before` leaves unfinished."""
    start, end = after.text.lstrip(), before.text.rstrip()
    if not _UNFINISHED.search(end[-3:]) or re.match(r"\w\)", start):
        return False
    if end[-1] in _HYPHENS:
        first, second = _LAST_WORD.search(end[-_LONGEST_WORD:-1]), _FIRST_WORD.match(start.lstrip(_QUOTES + " "))
        return bool(second and (second[0][0].islower() or (first and is_word(first[0] + second[0]))))
    if not start[:1].islower() or after.layout.heading_level:
        return False
    return (len(end) > _SHORTEST_FULL_LINE and "\n" not in end) or len(start) > 2 * _LONGEST_VERSE
