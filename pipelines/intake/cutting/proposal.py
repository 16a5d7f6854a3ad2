"""Proposes where to cut a volume: by its printed contents, or else by its headings and its pagination."""

import re
from dataclasses import dataclass, replace

from rapidfuzz import fuzz

from izvod.core.i18n import later, tr
from izvod.pipelines.automark.rules.rule_set import MarkingRules
from izvod.pipelines.intake.cutting.contents import find_contents, match_entries
from izvod.pipelines.intake.cutting.cuts import Cut, Starts, anchors_of
from izvod.pipelines.intake.cutting.noise import is_noise, known_share
from izvod.pipelines.intake.cutting.titles import (
    comparable,
    echoes,
    in_usual_case,
    is_set_as_title,
    running_title,
    tidied,
    title_at,
)
from izvod.pipelines.intake.cutting.volume import VolumeBlock, VolumeText

IN_CONTENTS, PAGES_RESTART, HEADING = later("Printed contents"), later("Page numbers restart"), later("Heading")
RUNNING_HEADS = later("Running heads")
UNNUMBERED = later("No page numbers")
_FEWEST_TITLE_BLOCKS = 10
_SIGNATURE = re.compile(r"(?:[^\W\d_]\.\s?){1,2}\S{3,20}$")
_TITLE_START = re.compile(r"[«„“\"]?(?:\d{4} |[^\W\d_a-zа-я])")
_LONGEST_HEADING = 100
_LEADING_NUMBER = re.compile(r"^\W*(?:[IVXLCІХУѴY]{1,7}|\d{1,3})\s*[.)]\s*")
_BARE_NUMBER = re.compile(r"[\W\d_IVXLCІХУѴY]*|\W*\w{1,3}\W*")
_TITLE_PAGES = 0.05
"""Unnumbered pages that make up less than this share of a volume, at its start, are its title pages."""
_FEWEST_MATCHES = 3
_FULL_CONTENTS = 0.7
_BARE = 200
"""A part of a book has at most so many characters before its first work."""


@dataclass(frozen=True)
class ProposedCut:
    block: int
    title: str
    reason: str = ""
    """Untranslated. Empty for a heading that is only offered, and not ticked."""
    starts: Starts = "work"


def propose(volume: VolumeText, rules: MarkingRules) -> list[ProposedCut]:
    """Every heading and every line set like one, in order; those where a cut is proposed have a reason."""
    contents = find_contents(volume)
    matches = match_entries(volume, contents)
    # A price list or a table looks like contents too, but leads nowhere.
    matches = matches if len(matches) >= _FEWEST_MATCHES else {}
    is_full = len(matches) >= max(_FEWEST_MATCHES, _FULL_CONTENTS * len(contents.entries))
    first = _first_after_title_pages(volume)
    heads = [block.text for block in volume.blocks if block.is_heading and not _is_chapter(block.text, rules)]
    # Recognition takes stray bold lines for headings; beside headings in capitals they are seldom titles.
    in_capitals = bool(volume.running_heads) and sum(map(str.isupper, heads)) > len(heads) / 4
    offered: dict[int, ProposedCut] = {}
    for block in volume.blocks:
        if block.number in contents.blocks or not _is_offered(block):
            continue
        reason = _reason(volume, block, rules, in_capitals) if not is_full and block.number >= first else ""
        offered[block.number] = ProposedCut(block.number, title_of(volume, block), reason)
    listed = {number: entry for number, entry in matches.items() if not _is_chapter(entry.title, rules)}
    for number, entry in (listed or matches).items():
        printed = title_of(volume, volume.blocks[number])
        # The heading gives the bare title, unless it was read worse than the entry.
        fits = not is_noise(volume.blocks[number].text) and known_share(printed) >= known_share(entry.title) - 0.2
        same = comparable(printed) == comparable(entry.title)
        offered[number] = ProposedCut(number, printed if fits and not same else entry.title, IN_CONTENTS)
    offered |= {one.block: one for one in _restarts(volume, rules)}
    if first > _FEWEST_TITLE_BLOCKS and any(one.reason for one in offered.values()):
        offered[0] = ProposedCut(0, tr("Title pages"), UNNUMBERED, "apart")
    # A noisy heading borrows the title of the real one below it, which is listed itself.
    doubles = {
        at for at, one in offered.items() if not one.reason and is_noise(volume.blocks[at].text) and at + 1 in offered
    }
    proposal = [one for at, one in sorted(offered.items()) if at not in doubles]
    if not any(one.reason for one in proposal):
        # A book of nothing but chapters is cut at them.
        tops = {block.number for block in volume.blocks if block.is_heading and _depth(block) == 1}
        proposal = [replace(one, reason=HEADING) if one.block in tops else one for one in proposal]
    return _without_subtitles(volume, _with_parts(volume, proposal))


def _depth(block: VolumeBlock) -> int:
    return sum(one.name == "div" for one in block.element.ancestors())


def _is_offered(block: VolumeBlock) -> bool:
    if block.is_heading:
        return any(one.name == "div" for one in block.opens) or not is_noise(block.text)
    return block.element.name == "p" and len(block.text) > 3 and is_set_as_title(block) and not is_noise(block.text)


def title_of(volume: VolumeText, block: VolumeBlock) -> str:
    """The heading; or a running head like it, if only that is made of real words."""
    own = tidied(block.text) if block.is_heading and not is_noise(block.text) else title_at(volume, block)
    heads = echoes(volume, block)
    for head in heads:
        if not head.isupper() and known_share(head) == 1 > known_share(own) and not re.search(r"[^\w\s-]", head):
            return head
    return in_usual_case(volume, own, heads)


def _is_chapter(text: str, rules: MarkingRules) -> bool:
    """A numbered chapter, canto, act or paragraph, however its number was read."""
    words = text.split()
    named = any(rules.pattern(name).match(text) for name in ("chapter", "act", "scene", "part", "volume"))
    numbered = len(words) > 1 and (len(words) <= 2 or rules.pattern("number").match(words[1]))
    misread = len(words) == 2 and fuzz.ratio(comparable(words[0]), "глава") >= 60 and len(words[1]) < 10
    return bool(_BARE_NUMBER.fullmatch(text) or text.startswith("§") or (named and numbered) or misread)


def _reason(volume: VolumeText, block: VolumeBlock, rules: MarkingRules, in_capitals: bool) -> str:
    """Why a work starts here, if one does. `in_capitals` says that this volume's headings usually are."""
    text = block.text
    if is_noise(text) or _is_chapter(text, rules) or _SIGNATURE.match(text) or not _TITLE_START.match(text):
        return ""
    if echoes(volume, block):
        return RUNNING_HEADS
    above = volume.blocks[block.number - 1] if block.number else block
    follows_end = not above.can_start_work or bool(_SIGNATURE.match(above.text))
    is_capitals = sum(map(str.isupper, text)) > sum(map(str.islower, text))
    if not block.is_heading or not block.opens:
        return HEADING if follows_end and is_capitals and known_share(tidied(text)) > 0.8 else ""
    if block.opens[-1].get("type") in ("cast", "act", "scene") or rules.pattern("cast").match(text):
        return ""
    if not is_capitals and (in_capitals or len(text) > _LONGEST_HEADING):
        return ""
    # A titled fragment within a chapter belongs to that chapter's work, unless a new page or a signature parts them.
    holders = (volume.first_blocks.get(one) for one in block.element.ancestors() if one not in block.opens)
    in_chapter = any(one and one.is_heading and len(one.text) > 6 and _is_chapter(one.text, rules) for one in holders)
    return HEADING if not in_chapter or follows_end or (block.page and block.at_top) else ""


def _first_after_title_pages(volume: VolumeText) -> int:
    first = next((block for block in volume.blocks if volume.label(block.page)), None)
    return first.number if first and first.element.start < _TITLE_PAGES * len(volume.data) else 0


def _restarts(volume: VolumeText, rules: MarkingRules) -> list[ProposedCut]:
    """Each section of a journal has page numbers of its own."""
    numbers = {page: int(one.label) for page, one in enumerate(volume.pages, 1) if re.fullmatch(r"\d{1,5}", one.label)}
    starts = [page for page, number in numbers.items() if number == 1 and numbers.get(page + 1, 2) == 2]
    found = []
    for page in starts if len(starts) > 1 else ():
        blocks = [block for block in volume.blocks if block.page == page and block.can_start_work][:5]
        heads = [block for block in blocks if _is_offered(block) and not _is_chapter(block.text, rules)]
        if blocks:
            block = (heads or blocks)[0]
            named = heads and not is_noise(block.text)
            title = title_of(volume, block) if named else running_title(volume, block) or title_at(volume, block)
            found.append(ProposedCut(block.number, _LEADING_NUMBER.sub("", title) or title, PAGES_RESTART))
    return found


def _with_parts(volume: VolumeText, proposal: list[ProposedCut]) -> list[ProposedCut]:
    """A section with its own page numbers and several works is a part, and so is a bare heading over deeper ones."""
    ticked = [one for one in proposal if one.reason]
    has_sections = any(one.reason == PAGES_RESTART for one in ticked)
    changed: dict[int, Starts] = {}
    part_depth = 0
    for one, following in zip(ticked, [*ticked[1:], None], strict=False):
        block = volume.blocks[one.block]
        if has_sections:
            if one.reason == PAGES_RESTART:
                changed[one.block] = "part" if following and following.reason != PAGES_RESTART else "apart"
            continue
        below = volume.blocks[one.block : following.block] if following else []
        is_bare = below and sum(len(each.text) for each in below) < _BARE
        if following and is_bare and _depth(volume.blocks[following.block]) > _depth(block):
            changed[one.block], part_depth = "part", _depth(block)
        elif block.is_heading and _depth(block) <= part_depth:
            changed[one.block], part_depth = "apart", 0
    return [replace(one, starts=changed.get(one.block, "work")) for one in proposal]


def _without_subtitles(volume: VolumeText, proposal: list[ProposedCut]) -> list[ProposedCut]:
    """A heading straight under a work's title is its subtitle."""
    titles = {one.block for one in proposal if one.reason and one.starts != "part"}
    under = {number + 1 for number in titles if volume.blocks[number].is_heading}
    return [replace(one, reason="") if one.block in under and one.reason == HEADING else one for one in proposal]


def proposed_cuts(volume: VolumeText, rules: MarkingRules) -> list[Cut]:
    anchors = anchors_of(volume)
    return [Cut(anchors[one.block], one.title, one.starts) for one in propose(volume, rules) if one.reason]
