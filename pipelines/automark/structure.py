"""The passes that give every unit its role, in the order in which they depend on one another."""

from izvod.pipelines.automark.apparatus import find_apparatus, name_divisions
from izvod.pipelines.automark.directions import find_directions, finish_speeches
from izvod.pipelines.automark.framing import FrameFinder, attach_captions, part_poems, settle_epigraphs
from izvod.pipelines.automark.headings import HeadingFinder, Wording
from izvod.pipelines.automark.inner_pages import place_inner_pages
from izvod.pipelines.automark.notes import tie_notes
from izvod.pipelines.automark.pages import find_page_numbers, join_pages, place_pages
from izvod.pipelines.automark.rules import Rules
from izvod.pipelines.automark.running_heads import part_running_heads
from izvod.pipelines.automark.speakers import SpeakerFinder
from izvod.pipelines.automark.units import Unit, body_format
from izvod.pipelines.automark.verse import as_lines, find_verse
from izvod.pipelines.formatted import Notice


def find_structure(units: list[Unit], rules: Rules) -> tuple[list[Unit], list[Notice]]:
    body = body_format(units)
    wording = Wording(rules)
    notices: list[Notice] = []
    if rules.find["pages"]:
        units = part_running_heads(units, wording)
        find_page_numbers(units)
    if rules.find["notes"]:
        # Notes stand between the two halves of a paragraph, so they go before the halves are joined.
        units, notices = tie_notes(units, body, rules.pattern("commentary"))
    units = place_pages(units)
    if rules.find["pages"]:
        units, hyphens = join_pages(units, body)
        notices += hyphens
        place_inner_pages(units)
    units = attach_captions(units, rules)
    if rules.find["drama"]:
        units = SpeakerFinder(rules, wording).find(units)
    headings = HeadingFinder(wording, body)
    if rules.find["headings"]:
        headings.find(units)
    headings.rank(units)
    name_divisions(units, wording)
    if rules.find["apparatus"]:
        find_apparatus(units, rules)
    drama = rules.find["drama"] and any(unit.role == "speaker" for unit in units)
    if drama:
        find_directions(units, rules)
    units = find_verse(units) if rules.find["verse"] else as_lines(units)
    if rules.find["framing"]:
        FrameFinder(rules, body).find(units)
        units = units if drama else part_poems(units)
    if drama:
        finish_speeches(units, rules)
    for unit in units:
        unit.role = unit.role or (unit.hint if unit.hint not in ("heading", "title") else "") or "paragraph"
    return settle_epigraphs(units), notices
