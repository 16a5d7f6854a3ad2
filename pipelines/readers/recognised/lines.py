"""Joins the lines of prose and the words that line ends cut. Line ends that may be verse are kept."""

import re
from collections import Counter
from functools import cached_property

from izvod.core.i18n import tr
from izvod.core.phrasing import listing
from izvod.pipelines.formatted.editing import Edit, apply_edits
from izvod.pipelines.formatted.hyphens import is_compound, is_word
from izvod.pipelines.formatted.model import Block, LineBreak, Notice, Paragraph

_LINE_END = re.compile(r"[-\xad¬\u2010](?:[ \t]*\n[ \t]*| (?=[^\W\d_]))|[\xad¬]|[ \t]*\n[ \t]*")
_LAST_WORD = re.compile(r"(?<![^\W\d_])[^\W\d_]+\Z")
_FIRST_WORD = re.compile(r"[^\W\d_]+")
_HYPHENED = re.compile(r"(?<![^\W\d_])[^\W\d_]++-[^\W\d_]+")
_CUT = re.compile(r"[^\W\d_][-\xad¬\u2010] *\n *([^\W\d_])")
_OPENING = re.compile(r"\n[^\w\n]*(\w)")
_UNFINISHED = re.compile(r"[\w,;\xad¬-]\s*\Z")
_SPECK = re.compile(r"\W{0,3}\w?\W{0,3}")
_LONGEST_WORD = 40
_LONGEST_VERSE = 55
_WORDS_TOLD = 30


class LineJoiner:
    """Joins lines throughout one document, whose own spelling helps to decide about hyphens."""

    def __init__(self, every: list[Paragraph]) -> None:
        self._every = every
        self._joined = 0
        self._doubtful: dict[str, None] = {}

    def join_if_justified(self, paragraph: Paragraph, drop_soft_hyphens: bool) -> None:
        """For an ordinary file, where a line break is more often meant than not."""
        text = paragraph.text
        if "\n" in text and _is_prose(text):
            cut = sum(letter.islower() for letter in _CUT.findall(text))
            full = text.count("\n") > 1 and min(map(len, text.split("\n")[:-1])) > _LONGEST_VERSE
            if cut + (paragraph.layout.align == "justify") + full > 1:
                self.join_lines(paragraph)
                return
        if drop_soft_hyphens and (edits := [Edit(*match.span()) for match in re.finditer(r"(?<=\w)\xad(?=\w)", text)]):
            self._joined += len(edits)
            apply_edits(paragraph, edits)

    def join_lines(self, paragraph: Paragraph) -> None:
        text = paragraph.text
        prose = "\n" in text and _is_prose(text)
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
        before, after = paragraph.text, rest.text
        start = len(before.rstrip())
        end = len(before) + 1 + len(after) - len(after.lstrip())
        paragraph.inlines = [*paragraph.inlines, LineBreak(), *rest.inlines]
        text = f"{before}\n{after}"
        edit = Edit(start, end, " ")
        if start and text[start - 1] in "-\xad¬\u2010":
            edit = self._at_hyphen(text, start - 1, end) or edit
        apply_edits(paragraph, [edit])

    def notices(self) -> list[Notice]:
        if not self._joined:
            return []
        message = tr("Words that line ends or optional hyphens had cut were joined: {count}.", count=self._joined)
        if self._doubtful:
            words = listing(self._doubtful, _WORDS_TOLD)
            message += " " + tr("These may need their hyphens: {words}", words=words)
        return [Notice("words-joined", message)]

    def _edit(self, match: re.Match[str], prose: bool) -> Edit | None:
        text, (start, end) = match.string, match.span()
        if match[0][0] not in " \t\n" and (edit := self._at_hyphen(text, start, end)):
            return edit
        if "\n" not in match[0]:
            return None
        start += match[0][0] not in " \t\n"
        if not start or end == len(text):
            return Edit(start, end)
        return Edit(start, end, " ") if prose else None

    def _at_hyphen(self, text: str, start: int, end: int) -> Edit | None:
        """What to do with the hyphen at `start` and the white space after it."""
        hyphen, at_line_end = text[start], "\n" in text[start:end]
        first = _LAST_WORD.search(text[max(start - _LONGEST_WORD, 0) : start])
        second = _FIRST_WORD.match(text, end)
        if hyphen == "\xad" and end < len(text):
            self._joined += 1
            return Edit(start, end)
        if not (first and second):
            # "5-го" and "1812-1813" keep the hyphen, and get no space after it.
            between = text[start - 1 : start].isalnum() and text[end : end + 1].isalnum()
            return Edit(start + 1, end) if between and at_line_end else None
        if hyphen != "¬":
            if not at_line_end and not (second[0].islower() and len(second[0]) > 1 and is_word(first[0] + second[0])):
                return None
            if self._keeps_hyphen(first[0], second[0]):
                return Edit(start + 1, end)
        self._joined += 1
        return Edit(start, end)

    def _keeps_hyphen(self, first: str, second: str) -> bool:
        if is_compound(first, second):
            return True
        if is_word(first + second):
            return False
        if self._hyphened[f"{first}-{second}".lower()]:
            return True
        if min(len(first), len(second)) > 2 and is_word(first) and is_word(second):
            self._doubtful[f"{first}-{second}"] = None
        return False

    @cached_property
    def _hyphened(self) -> Counter[str]:
        """The words that the document prints with a hyphen within a line."""
        return Counter(word.lower() for one in self._every for word in _HYPHENED.findall(one.text))


def _is_prose(text: str) -> bool:
    """Lines of verse open with capitals, are short, and seldom end within a word."""
    openings = _OPENING.findall(text.strip())
    if not openings:
        return False
    lines = text.strip().split("\n")
    small = sum(not letter.isupper() for letter in openings)
    long = sum(len(line) > _LONGEST_VERSE for line in lines[:-1])
    return 2 * small > len(openings) or 2 * long > len(openings) or 4 * len(_CUT.findall(text)) >= len(openings)


def runs_on(before: Paragraph, after: Paragraph) -> bool:
    """Whether `after` goes on with the sentence that `before` leaves unfinished."""
    start, end = after.text.lstrip(), before.text.rstrip()
    if not (start[:1].islower() and _UNFINISHED.search(end[-3:])) or after.layout.heading_level:
        return False
    if re.match(r"\w\)", start):
        return False
    return end[-1] in "-\xad¬" or (len(end) > _LONGEST_VERSE and "\n" not in end)
