"""Links each raised number to its numbered commentary, and the commentary back to it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from izvod.core.i18n import tr
from izvod.core.spelling import WORD, fold
from izvod.dtd.markup import escape_attribute
from izvod.dtd.text.tree import ElementNode
from izvod.pipelines.automark.links.offers import Offer, WorkEdit
from izvod.pipelines.automark.links.source import LinkableWork, outwards, within
from izvod.pipelines.automark.pagination.notes import POWER, RAISED_DIGITS

_TYPED_CALL = re.compile(r"(?<=\S)[⁰¹²³⁴-⁹]{1,4}|\[(\d{1,4})\]")
_SEVERAL = re.compile(r"\d{1,4}(?:,\s?\d{1,4})+")
_ONLY_RAISED = re.compile(r"""\S+\s+rend\s*=\s*["']sup["']\s*>""")
_DIGITS = re.compile(r"(\d+)")
_NUMBER = re.compile(r"\s*(\d{1,4})\)?\s*")


@dataclass(slots=True, eq=False)
class _CommentaryEnd:
    """A call or a note."""

    source: LinkableWork
    element: ElementNode
    number: int
    start: int = 0
    end: int = 0
    doubt: str = ""
    linked: bool = False


def commentary_links(sources: Sequence[LinkableWork]) -> Iterator[Offer]:
    notes = [note for source in sources for note in _notes(source)]
    if all(note.linked for note in notes):
        return
    calls = [call for source in sources for call in _calls(source)]
    note_series = _series(notes)
    # A heading in the commentary repeats the title of the work or chapter that it explains.
    by_title: dict[str, list[list[_CommentaryEnd]]] = defaultdict(list)
    for series in note_series:
        by_title[next(_titles(series[0]), "")].append(series)
    call_series = _series([call for call in calls if not call.doubt])
    in_order = {
        call: series
        for run, series in zip(call_series, note_series, strict=False)
        if len(call_series) == len(note_series) and {one.number for one in run} <= {one.number for one in series}
        for call in run
    }
    # A series is known by its first note, and None stands for them all.
    by_number: dict[tuple[_CommentaryEnd | None, int], list[_CommentaryEnd]] = defaultdict(list)
    for series in note_series:
        for note in series:
            by_number[series[0], note.number].append(note)
            by_number[None, note.number].append(note)
    pairs: list[tuple[_CommentaryEnd, list[_CommentaryEnd]]] = []
    for call in calls:
        titled = next((by_title[title][0] for title in _titles(call) if len(by_title.get(title, ())) == 1), None)
        own = titled or in_order.get(call)
        found = by_number[own[0] if own else None, call.number]
        pairs.append((call, [note for note in found if note.source is call.source] or found))
    claims = Counter(found[0] for call, found in pairs if len(found) == 1 and not call.doubt)
    for call, found in pairs:
        for note in found[:5] if not call.linked else ():
            doubt = call.doubt
            if len(found) > 1:
                doubt = tr("Several commentaries have this number.")
            elif claims[note] > 1:
                doubt = doubt or tr("This number is called more than once.")
            yield _link(call, note, doubt)


def _notes(source: LinkableWork) -> Iterator[_CommentaryEnd]:
    for element in source.elements:
        apart = element.name == "note" and element.parent and element.parent.name == "div" and element.get("xml:id")
        # A note that opens with a lemma is numbered by its verse line, and no raised number calls it.
        is_called = apart and not any(term.get("type") == "lemma" for term in element.elements("term"))
        if is_called and _NUMBER.fullmatch(element.get("n")) and within(element, "commentary", "notes"):
            yield _CommentaryEnd(source, element, int(element.get("n").strip(" )")), linked=bool(element.get("target")))


def _calls(source: LinkableWork) -> list[_CommentaryEnd]:
    calls = []
    for element in source.elements:
        raised = element.name == "hi" and "sup" in element.get("rend").split() and element not in source.barred
        linked = element.name == "ref" and element.get("type") == "note"
        if (raised or linked) and (
            match := _NUMBER.fullmatch(source.typed(element.content_start, element.content_end))
        ):
            calls.append(_CommentaryEnd(source, element, int(match[1]), element.start, element.end, linked=linked))
    for stretch in source.stretches:
        several = "sup" in stretch.parent.get("rend").split() and _SEVERAL.fullmatch(stretch.text)
        for match in (_DIGITS if several else _TYPED_CALL).finditer(stretch.text):
            number = int(match[1] or match[0].translate(RAISED_DIGITS))
            calls.append(
                _CommentaryEnd(
                    source, stretch.parent, number, stretch.offset(match.start()), stretch.offset(match.end())
                )
            )
    cites = any(element.name == "listBibl" for element in source.elements)
    for call in calls:
        if source.data.startswith(b"[", call.start):
            call.doubt = tr("It may refer to the bibliography.") if cites else ""
        elif not call.linked and POWER.search(source.plain(0, call.start, 4)):
            call.doubt = tr("It may be a power rather than a call.")
    kept = (call for call in calls if not within(call.element, "commentary", "notes", "index", "bibliography"))
    return sorted(kept, key=lambda call: call.start)


def _series(places: list[_CommentaryEnd]) -> list[list[_CommentaryEnd]]:
    """A new series begins wherever the numbering starts again."""
    series: list[list[_CommentaryEnd]] = []
    for place in places:
        if not series or place.number == 1 or (place.number <= series[-1][-1].number and place.element.name == "note"):
            series.append([])
        series[-1].append(place)
    return series


def _titles(place: _CommentaryEnd) -> Iterator[str]:
    """The headings above a place, the nearest first, and then the work's title."""
    source = place.source
    heads = [child for one in outwards(place.element) for child in one.children[:9] if isinstance(child, ElementNode)]
    heads = [child for child in heads if child.name == "head"]
    for head in [*heads, *(element for element in source.elements[:8] if element.name == "title")]:
        end = next((child.start for child in head.elements("ref", "note")), head.content_end)
        words = WORD.findall(re.sub(r"\(.*", "", source.plain(head.content_start, end)))
        if words:
            yield " ".join(map(fold, words))


def _link(call: _CommentaryEnd, note: _CommentaryEnd, doubt: str) -> Offer:
    source, name = call.source, note.element.get("xml:id")
    identifier = f"call-{name}"
    while identifier in source.ids:
        identifier += "a"
    source.ids.add(identifier)
    target = source.target_of(note.source, name)
    raised = source.data.startswith(b"<", call.start)
    start, end = (call.element.content_start, call.element.content_end) if raised else (call.start, call.end)
    content = source.typed(start, end)
    if raised and not _ONLY_RAISED.fullmatch(call.element.start_tag):
        content = source.typed(call.start, call.end)
    markup = f'<ref xml:id="{identifier}" type="note" target="{escape_attribute(target)}">{content}</ref>'
    edits = [WorkEdit(call.start, call.end, markup, path=source.path)]
    if not note.linked:
        edits.append(note.source.attribute_added(note.element, "target", note.source.target_of(source, identifier)))
    return source.offer(call.start, call.end, target, note.source.content(note.element)[:80], doubt, *edits)
