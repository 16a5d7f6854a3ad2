"""Links names in the text, in any case, to their entries in an index."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from izvod.core.i18n import tr
from izvod.core.spelling import WORD, fold
from izvod.dtd.text.elements import NAMES
from izvod.dtd.text.tree import ElementNode
from izvod.pipelines.automark.links.declension import forms, is_common_word, is_first_name
from izvod.pipelines.automark.links.offers import Offer
from izvod.pipelines.automark.links.source import LinkableWork, Stretch, within

_CAPITALISED = re.compile(r"(?<![\w&#\u0301\u00ad-])[A-ZÀ-ÞА-ЯЁѢІѲѴ][^\W\d_]*(?:[\u0301\u00ad][^\W\d_]*)*")
_NEXT_WORD = re.compile(rf"[\s-]({WORD.pattern})")
_GIVEN = r"[A-ZА-ЯЁІѲ](?:\w?\.\s?|\w+\s)"
_GIVEN_BEFORE = re.compile(rf"(?<!\w)(?:{_GIVEN}){{1,2}}$")
_INITIALS_AFTER = re.compile(r",?\s((?:[A-ZА-ЯЁІѲ]\.\s?){2})")
_SENTENCE_START = re.compile(r"(?:^|[.!?…:])[\s«„\"(—–-]*$")
_MOST_CHOICES = 4


@dataclass(slots=True, eq=False)
class _NameEntry:
    source: LinkableWork
    identifier: str
    element: str
    label: str
    words: list[str]
    """The surname, or the whole of any other name."""
    given: list[str]
    pages: set[str]


def name_links(sources: Sequence[LinkableWork]) -> Iterator[Offer]:
    by_form: dict[str, list[_NameEntry]] = defaultdict(list)
    by_given: dict[str, list[_NameEntry]] = defaultdict(list)
    for source in sources:
        for entry in _entries(source):
            for form in forms(entry.words[0]):
                by_form[form].append(entry)
            for form in forms(entry.given[0]) if entry.given and len(entry.given[0]) > 2 else ():
                by_given[form].append(entry)
    for source in sources if by_form else ():
        for stretch in source.stretches:
            matches = [match for match in _CAPITALISED.finditer(stretch.text) if fold(match[0]) in by_form]
            if matches and not within(stretch.parent, "index"):
                for match in matches:
                    yield from _mention(source, stretch, match, by_form[fold(match[0])], by_given[fold(match[0])])
        for element in source.elements:
            if element.name in NAMES and not element.get("ref") and element.parent not in source.barred:
                yield from _tagged(source, element, by_form, by_given)


def _entries(source: LinkableWork) -> Iterator[_NameEntry]:
    for item in source.elements:
        if item.name == "item" and item.get("xml:id") and within(item, "index"):
            name = next(iter(item.elements(*NAMES)), None)
            label = source.content(name) if name else re.split(r"[\d(—–:;]", source.content(item))[0].strip(" ,")
            element = name.name if name else "name"
            if not label[:1].isupper():
                continue
            surname, _, given = label.partition(" ") if element == "persName" else (label.partition(",")[0], "", "")
            pages = {
                str(page)
                for first, last in re.findall(r"(\d{1,4})(?:[-–—](\d{1,4}))?", source.content(item))
                for page in range(int(first), min(max(int(last or 0), int(first)), int(first) + 50) + 1)
            }
            words = WORD.findall(surname)
            if words and len(words[0]) > 1:
                yield _NameEntry(source, item.get("xml:id"), element, label, words, WORD.findall(given), pages)


def _end_of(entry: _NameEntry, text: str, position: int) -> int:
    """Where the rest of a name of several words ends; 0 if it is not there."""
    for word in entry.words[1:]:
        match = _NEXT_WORD.match(text, position)
        if not match or fold(match[1]) not in forms(word):
            return 0
        position = match.end()
    return 0 if re.match(r"-[^\W\d_]{3}", text[position : position + 4]) else position


def _agrees(entry: _NameEntry, given: list[str]) -> bool:
    """Whether these initials or given names can be the entry's."""
    return all(
        fold(word)[0] == fold(own)[0] if min(len(word), len(own)) < 3 else fold(word) in forms(own)
        for word, own in zip(given, entry.given, strict=False)
    )


def _given_names(text: str, start: int, end: int) -> list[str]:
    if after := _INITIALS_AFTER.match(text, end):
        return WORD.findall(after[1])
    before = _GIVEN_BEFORE.search(text, max(start - 60, 0), start)
    words = WORD.findall(before[0]) if before else []
    # A capital may only be opening the sentence.
    while words and len(words[0]) > 1 and is_common_word(words[0]) and not is_first_name(words[0]):
        words.pop(0)
    return words if len(words) != 1 or len(words[0]) > 2 or text[:start].rstrip().endswith(".") else []


def _mention(
    source: LinkableWork, stretch: Stretch, match: re.Match[str], entries: list[_NameEntry], namesakes: list[_NameEntry]
) -> Iterator[Offer]:
    """`entries` are filed under the word; `namesakes` have it as their first name."""
    text = stretch.text
    ends = {entry: end for entry in entries if (end := _end_of(entry, text, match.end()))}
    end = max(ends.values(), default=0)
    given = _given_names(text, match.start(), end) if ends else []
    fitting = [entry for entry in ends if ends[entry] == end]
    start = stretch.offset(match.start())
    page, is_alone = source.page_at(start), not given and end == match.end()
    following = next_word[1] if is_alone and (next_word := _NEXT_WORD.match(text, end)) else ""
    if following[:1].isupper() and any(fold(following) in forms(entry.words[0]) for entry in namesakes):
        return  # the surname after it is linked instead
    chosen, doubt = _choose([*fitting, *namesakes] if is_alone else fitting, given, page)
    if len(chosen) == 1 and not doubt and is_alone and page not in chosen[0].pages:
        opens = _SENTENCE_START.search(source.plain(stretch.parent.content_start, start, 80))
        if (opens or match[0].isupper()) and is_common_word(match[0]):
            doubt = tr("It may be an ordinary word.")
        elif following.istitle() and len(following) > 3 and not chosen[0].given and is_first_name(match[0]):
            doubt = tr("It may be the first name of someone else.")
    for entry in chosen:
        target = source.target_of(entry.source, entry.identifier)
        edit = source.wrapping(start, stretch.offset(end), entry.element, "ref", target)
        yield source.offer(start, stretch.offset(end), target, entry.label, doubt, edit)


def _choose(entries: list[_NameEntry], given: list[str], page: str) -> tuple[list[_NameEntry], str]:
    agreeing = [entry for entry in entries if entry.element != "persName" or _agrees(entry, given)]
    if not agreeing:
        return entries[:_MOST_CHOICES], tr("The given name or the initials differ.")
    listed = [entry for entry in agreeing if page in entry.pages] or agreeing
    return listed[:_MOST_CHOICES], tr("Several entries fit.") if len(listed) > 1 else ""


def _tagged(
    source: LinkableWork,
    element: ElementNode,
    by_form: dict[str, list[_NameEntry]],
    by_given: dict[str, list[_NameEntry]],
) -> Iterator[Offer]:
    """A name that someone has marked, but not linked."""
    text = source.content(element)
    match = next((one for one in reversed(list(WORD.finditer(text))) if fold(one[0]) in by_form), None)
    if not match or within(element, "index"):
        return
    entries = [entry for entry in by_form[fold(match[0])] if _end_of(entry, text, match.end())]
    entries += by_given[fold(text)] if entries else []
    chosen, doubt = _choose(entries, _given_names(text, *match.span()), source.page_at(element.start))
    for entry in chosen:
        target = source.target_of(entry.source, entry.identifier)
        edit = source.attribute_added(element, "ref", target)
        yield source.offer(element.start, element.end, target, entry.label, doubt, edit)
