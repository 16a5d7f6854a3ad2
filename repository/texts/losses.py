"""Detects that a new text drops much of an old one, and restores what it dropped."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from izvod.core.i18n import tr, tr_plural
from izvod.core.sequence_matches import Change, changes
from izvod.core.spelling import WORD
from izvod.dtd.survey import survey
from izvod.dtd.text.edits import decoded, encoded
from izvod.dtd.text.tokens import cut_at_tags, scan_for, unescape
from izvod.dtd.text.tree import ElementNode
from izvod.repository.texts.comparison import atoms_of, readable

FEWEST_WORDS = 30
"""A loss of fewer words than this is ordinary editing, however short the text."""
LARGE_SHARE = 0.25
MANY_WORDS = 500
"""A text that gets shorter by this many words has lost much, however long it is."""
_SHORTEST_PASSAGE = 5
_MOST_PAGES_NAMED = 10


@dataclass(frozen=True)
class Loss:
    """The words and pages that a new text drops.

    `words` is 0 where only pages are lost. `pages` holds their printed labels.
    """

    words: int
    total: int
    pages: tuple[str, ...]

    def __str__(self) -> str:
        labels = [label or "—" for label in self.pages]
        named = ", ".join(labels[:_MOST_PAGES_NAMED] + ["…"] * (len(labels) > _MOST_PAGES_NAMED))
        words = tr_plural(
            "{count} word of {total} would be lost.",
            "{count} words of {total} would be lost.",
            count=self.words,
            total=self.total,
        )
        pages = tr("Page breaks that would be lost: {pages}.", pages=named)
        return " ".join([words] * bool(self.words) + [pages] * bool(labels))


def serious_loss(old: bytes | str, new: bytes | str) -> Loss | None:
    """What storing `new` in place of `old` would drop, if that is much of the text or any of its pages.

    Moving text and renumbering pages lose nothing. Neither text need be well-formed.
    """
    before, after = (text if isinstance(text, str) else readable(text) for text in (old, new))
    removed, added = _differing_words(before, after)
    gone = (removed - added).total()
    total = len(_words(before)) if gone >= FEWEST_WORDS else 0
    is_much = total and (gone >= total * LARGE_SHARE or removed.total() - added.total() >= MANY_WORDS)
    pages = tuple(_attribute(tag, "n") for tag in _lost_pages(before, after))
    return Loss(gone if is_much else 0, total, pages) if is_much or pages else None


def with_losses_restored(old: str, new: str) -> str:
    """`new`, with the passages and page marks that it has lost put back.

    Its smaller changes stay, unless the text would then be ill-formed: `undone_words` tells what that costs.
    """
    removed, added = _differing_words(old, new)
    gone, pages = removed - added, set(_lost_pages(old, new))
    before, after = old.splitlines(keepends=True), new.splitlines(keepends=True)
    by_words, by_lines = after[:], after[:]
    for start, end, new_start, new_end in reversed(changes(before, after)):
        was, now = "".join(before[start:end]), "".join(after[new_start:new_end])
        if (restored := _restored(was, now, gone, pages)) != now:
            is_new = (Counter(_words(now)) - Counter(_words(was))).total() >= _SHORTEST_PASSAGE
            by_words[new_start:new_end] = [was + now if is_new else restored]
            by_lines[new_start:new_end] = [was]
    for text in ("".join(by_words), _with_pages(old, new, pages), "".join(by_lines)):
        if (survey(text).well_formed or not survey(new).well_formed) and not serious_loss(old, text):
            return text
    return old


def undone_words(old: str, new: str, restored: str) -> list[str]:
    """The words that `new` has added to `old`, and that `restored` lacks."""
    typed = Counter(_words(new)) - Counter(_words(old))
    return list(typed & (Counter(_words(new)) - Counter(_words(restored))))


def _with_pages(old: str, new: str, pages: set[str]) -> str:
    """Only the page marks are put back, so nothing of `new` is touched, however its markup has changed."""
    before, after = _pieces(old), _pieces(new)
    for start, end, new_start, _ in reversed(changes(before, after) if pages else []):
        after[new_start:new_start] = [piece for piece in before[start:end] if piece in pages]
    return "".join(after)


def _restored(was: str, now: str, gone: Counter[str], pages: set[str]) -> str:
    before, after = _pieces(was), _pieces(now)
    for start, end, new_start, new_end in reversed(list(_passages(before, after))):
        words = _words("".join(before[start:end]))
        missing = sum(word in gone for word in words)
        unpaged = "".join(piece for piece in before[start:end] if piece not in pages)
        if missing >= max(_SHORTEST_PASSAGE, len(words) / 2) or unpaged == "".join(after[new_start:new_end]):
            after[new_start:new_end] = before[start:end]
        else:
            after[new_start:new_start] = [piece for piece in before[start:end] if piece in pages]
    return "".join(after)


def _passages(before: list[str], after: list[str]) -> Iterator[Change]:
    """The differences, joined where no more than a chance word or two stands between them."""
    passage: Change | None = None
    for change in changes(before, after):
        if passage and len(_words("".join(before[passage[1] : change[0]]))) < 3:
            passage = passage[0], change[1], passage[2], change[3]
        else:
            yield from [passage] if passage else []
            passage = change
    yield from [passage] if passage else []


def _pieces(markup: str) -> list[str]:
    return list(map(decoded, atoms_of(encoded(markup))))


def _words(markup: str) -> list[str]:
    return WORD.findall(unescape(decoded(b" ".join(cut_at_tags(encoded(markup))[::2]))))


def _page_marks(text: str) -> list[str]:
    data = encoded(text)
    return [decoded(data[tag.start : tag.end]) for tag in scan_for(data, ["pb"]) if tag.is_element]


def _differing_words(old: str, new: str) -> tuple[Counter[str], Counter[str]]:
    """The words of the lines that only one of the texts has, so that a small change to a novel costs little."""
    before, after = Counter(old.splitlines()), Counter(new.splitlines())
    removed, added = ("\n".join(lines.elements()) for lines in (before - after, after - before))
    return Counter(_words(removed)), Counter(_words(added))


def _lost_pages(old: str, new: str) -> list[str]:
    """A page is known by its scan. Pages with none may have been renumbered, so only their number counts."""
    before, after = _page_marks(old), _page_marks(new)
    if before == after:
        return []
    scans, labels = ({_attribute(tag, name) for tag in after} for name in ("facs", "n"))
    lost = {tag for tag in before if (scan := _attribute(tag, "facs")) and scan not in scans}
    if unexplained := max(0, len(before) - len(after) - len(lost)):
        plain = [tag for tag in before if not _attribute(tag, "facs")]
        missing = Counter(plain) - Counter(after)
        lost.update(sorted(missing, key=lambda tag: _attribute(tag, "n") in labels)[:unexplained])
    return [tag for tag in dict.fromkeys(before) if tag in lost]


def _attribute(tag: str, name: str) -> str:
    return ElementNode("pb", tag).get(name)
