"""Links to printed pages: from an index's numbers, from "см. с. 38" and from "т. 2, с. 15"."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

from izvod.core.i18n import tr
from izvod.core.numerals import from_roman
from izvod.dtd.markup import Target
from izvod.pipelines.automark.links.offers import Offer
from izvod.pipelines.automark.links.source import LinkableWork, Stretch, outwards, within
from izvod.pipelines.automark.rules.rule_set import MarkingRules

_SPACE = r"(?:\s|&\#160;|&\#x[aA]0;|&nbsp;)"
_VOLUME = rf"(?:т|томъ?|vol)\.? {_SPACE}* (?P<volume>\d{{1,3}}|(?-i:[IVXLC]{{1,8}})) [,.]? {_SPACE}*"
_RANGE = r"(\d{1,4})(?:\s?[-–—]\s?\d{1,4})?"
_NUMBERS = re.compile(rf"(?<![\w#&.-]){_RANGE}(?!\w|-\w)")
_LIST = r"\d{1,4}(?:(?:\s?[-–—]\s?|,\s*|\s+и\s+)\d{1,4}(?!\s*г+\.))*(?!\w)"
_OTHER_BOOK = re.compile(
    r"(?:\b(?:1[6-9]|20)\d\d\b|№\s*\d+|//|[Тт]ам же|[Уу]каз\. соч|[Ii]bid|[Oo]p\. cit|[Вв]ып\.\s*\d+)[^()]{0,25}$"
)
_NEARBY = re.compile(
    r"[\s:,.]*(?:(?:такж[еѣ]|выше|ниже|здесь|на|объ? этомъ?|прим[еѣ]ч?\w*\.?|къ?|above|below|also)[\s,]*)*"
)
_COUNTED = re.compile(r"\s*(?:г+\.|год|вв?\.|в[еѣ]к)")
# In an index, "II, 15, 20; т. 3: 7". A numeral straight after a name is a monarch's.
_INDEX_VOLUME = re.compile(
    r"(?<!\w)(?:[Тт]омъ?|т\.|[Vv]ol\.)\s*(\d{1,3}|[IVXL]{1,7})\b|(?:[,;:.)—–]\s*|\t)([IVXL]{1,7})(?=[,:]?\s*\d)"
)


@dataclass(frozen=True)
class Volume:
    """A book that links can lead to."""

    code: str
    """Empty for a loose file, whose pages are its own."""
    pages: Collection[str]


def volume_number(text: str) -> int:
    return int(text) if text.isdecimal() else from_roman(text)


class PageLinker:
    def __init__(self, rules: MarkingRules, book: Volume, volumes: Callable[[int], Volume | None]) -> None:
        self._book = book
        self._volumes = volumes
        self._see = rules.pattern("see")
        self._reference = rules.compile(
            rf"(?<!\w) (?:{_VOLUME})?"
            rf"{rules.group('page_reference')} {_SPACE}* (?P<pages>{_LIST})"
        )

    def links(self, sources: Sequence[LinkableWork]) -> Iterator[Offer]:
        for source in sources:
            for stretch in source.stretches:
                if re.search(r"\d", stretch.text):
                    yield from self._references(source, stretch)
                    if within(stretch.parent, "index") and any(one.name == "item" for one in outwards(stretch.parent)):
                        yield from self._index_numbers(source, stretch)

    def _references(self, source: LinkableWork, stretch: Stretch) -> Iterator[Offer]:
        for match in self._reference.finditer(stretch.text):
            start = stretch.offset(match.start())
            block = next(one for one in outwards(stretch.parent) if one.name != "hi")
            before = source.plain(block.content_start, start, 300)
            volume = self._volumes(volume_number(match["volume"])) if match["volume"] else self._book
            signals = list(self._see.finditer(before))
            told = bool(signals and _NEARBY.fullmatch(before, signals[-1].end()))
            foreign = _OTHER_BOOK.search(before) or any(one.name == "bibl" for one in outwards(stretch.parent))
            if not volume or (foreign and not told):
                continue
            # A commentary names the page that it explains at the start of its entry.
            opens = not before.strip() and within(stretch.parent, "commentary", "notes")
            sure = told or opens or within(stretch.parent, "index")
            doubt = "" if sure else tr("It may be a page of another book.")
            for number in _NUMBERS.finditer(match["pages"]):
                offset = match.start("pages")
                first = stretch.offset(offset + number.start()) if number.start() else start
                yield from _link(source, first, stretch.offset(offset + number.end()), volume, number[1], doubt)

    def _index_numbers(self, source: LinkableWork, stretch: Stretch) -> Iterator[Offer]:
        if stretch.parent.name not in ("item", "hi", "p") or "sup" in stretch.parent.get("rend"):
            return
        item = next(one for one in outwards(stretch.parent) if one.name == "item")
        taken = [match.span() for match in self._reference.finditer(stretch.text)]
        volumes = list(_INDEX_VOLUME.finditer(source.plain(item.content_start, item.content_end)))
        for number in _NUMBERS.finditer(stretch.text):
            start, end = stretch.offset(number.start()), stretch.offset(number.end())
            before = source.plain(item.content_start, start, 300)
            # Years of life stand in brackets.
            in_brackets = before.rfind("(") > before.rfind(")")
            if (
                in_brackets
                or _COUNTED.match(stretch.text, number.end())
                or any(a <= number.start() < b for a, b in taken)
            ):
                continue
            offset = len(source.plain(item.content_start, start)) if volumes else 0
            named = [match for match in volumes if match.start() < offset]
            volume = self._volumes(volume_number(named[-1][1] or named[-1][2])) if named else self._book
            if not volume or (named and offset < named[-1].end()):
                continue
            in_words = re.match(r"\s+[^\W\d_]{3}", stretch.text[number.end() : number.end() + 8])
            doubt = tr("It may be a number other than a page.") if in_words else ""
            yield from _link(source, start, end, volume, number[1], doubt)


def _link(source: LinkableWork, start: int, end: int, volume: Volume, page: str, doubt: str) -> Iterator[Offer]:
    if page in volume.pages:
        target = str(Target(volume.code, page=page))
        label = f"{volume.code} {tr('page {page}', page=page)}".strip()
        yield source.offer(start, end, target, label, doubt, source.wrapping(start, end, "ref", "target", target))
