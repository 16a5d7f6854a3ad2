"""The title of a work that starts at some block of a volume. Noise is never one."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from rapidfuzz import fuzz

from izvod.core.i18n import tr
from izvod.core.spelling import WORD, fold, is_known
from izvod.pipelines.intake.cutting.noise import closed_up, is_noise
from izvod.pipelines.intake.cutting.volume import VolumeBlock, VolumeText

_LONGEST_TITLE = 200
_LONGEST_OPENING = 60
_LONGEST_MARK = 20
_BLOCKS_SEARCHED = 12
_PAGES_SEARCHED = 12
_ALIKE = 75


def comparable(text: str) -> str:
    """Letters and digits in one spelling, with no spaces, which recognition adds and drops."""
    return "".join(map(fold, WORD.findall(text))).replace("ъ", "")


def tidied(title: str) -> str:
    """Without the final full stop, and with a word that was read as two made whole."""
    words = closed_up(title).rstrip(",;:").split()
    for at in range(len(words) - 1, 0, -1):
        first, second = words[at - 1], words[at].rstrip(".,")
        solid = first + second
        if solid.isalpha() and solid.isupper() and is_known(solid) and not (is_known(first) and is_known(second)):
            words[at - 1 : at + 1] = [first + words[at]]
    return re.sub(r"(?<!\.)\.$", "", " ".join(words))[:_LONGEST_TITLE]


def title_at(volume: VolumeText, block: VolumeBlock, end: int | None = None) -> str:
    """Its heading; failing that, the next real heading or the first real line before the block numbered `end`."""
    following = volume.blocks[block.number : min(end or len(volume.blocks), block.number + _BLOCKS_SEARCHED)]
    heads = takewhile(lambda one: one.is_heading and one.element.parent is block.element.parent, following[:2])
    if worded := [tidied(one.text) for one in heads if not is_noise(one.text)]:
        return ". ".join(worded)[:_LONGEST_TITLE]
    for one in following:
        if one.element.name in ("epigraph", "note"):
            continue
        line = next(one.element.descendants("l"), None) if one.element.name in ("lg", "sp") else None
        words = volume.words(line) if line else one.text
        if is_noise(words[:_LONGEST_OPENING]):
            continue
        if one.is_heading or (one.element.name == "p" and is_set_as_title(one)):
            return tidied(words)
        # An untitled poem is known by its first line.
        opening = words if len(words) <= _LONGEST_OPENING else words[:_LONGEST_OPENING].rsplit(" ", 1)[0]
        return f"«{opening.rstrip(' ,;:.—')}…»"
    return tr("Untitled")


def is_set_as_title(block: VolumeBlock) -> bool:
    return len(block.text) < 100 and (block.text.isupper() or "center" in block.element.get("rend"))


def is_mark(block: VolumeBlock) -> bool:
    """A section's number, or an ornament that was read as a few signs."""
    text = block.text
    return 0 < len(text) < _LONGEST_MARK and (is_noise(text) or not re.search(r"[^\W\d_IVXLC]", text))


def running_title(volume: VolumeText, block: VolumeBlock) -> str:
    """The running head that the next pages repeat."""
    heads = _running_heads(volume, block.page + 1, block.page + _PAGES_SEARCHED).most_common()
    return next((head for head, count in heads if count > 1 and not is_noise(head) and not head.isdecimal()), "")


def echoes(volume: VolumeText, block: VolumeBlock) -> list[str]:
    """The running heads that repeat the block's words on the next pages, if those before it do not."""

    def alike(first: int, last: int) -> list[str]:
        heads = _running_heads(volume, first, last).most_common()
        return [head for head, _ in heads if fuzz.ratio(comparable(head), words) >= _ALIKE]

    words = comparable(block.text[:_LONGEST_TITLE])
    is_new = len(words) > 3 and not alike(block.page - 3, block.page - 1)
    return alike(block.page + 1, block.page + _PAGES_SEARCHED) if is_new else []


def _running_heads(volume: VolumeText, first: int, last: int) -> Counter[str]:
    return Counter(tidied(head) for page in range(first, last + 1) for head in volume.running_heads.get(page, ()))


def in_usual_case(volume: VolumeText, title: str, heads: Sequence[str] = ()) -> str:
    """A title printed in capitals, with a capital only where its running `heads` or the volume's sentences have one."""
    letters = [char for char in title if char.isalpha()]
    if sum(char.isupper() for char in letters) < 0.7 * len(letters):
        return title

    def recased(found: re.Match[str]) -> str:
        word, before = found[0], title[: found.start()].rstrip()
        if re.fullmatch("[IVXLC]+", word) or (len(word) == 1 and title[found.end() :].startswith(".")):
            return word
        lower, capital = word.lower(), word.capitalize()
        lead = volume.inner_words[capital.removesuffix("ъ")] - volume.inner_words[lower.removesuffix("ъ")]
        lead += any(capital in head for head in heads) and lead >= -1
        opens = not any(char.isalnum() for char in before) or before.endswith((".", "!", "?", "«"))
        return capital if opens or (len(word) > 2 and (lead > 0 or (lead == 0 and not is_known(word)))) else lower

    return re.sub(r"[^\W\d_]+", recased, title)
