"""The passes that give every unit its role, in the order in which they depend on one another."""

from izvod.pipelines.automark.labelling.labels import adopt_guesses, label_units
from izvod.pipelines.automark.pagination.inline_numbers import place_inner_pages
from izvod.pipelines.automark.pagination.notes import tie_notes
from izvod.pipelines.automark.pagination.page_breaks import find_page_numbers, join_pages, place_pages
from izvod.pipelines.automark.pagination.running_heads import part_running_heads
from izvod.pipelines.automark.rules.rule_set import MarkingRules
from izvod.pipelines.automark.structure.apparatus import find_apparatus, name_divisions
from izvod.pipelines.automark.structure.directions import mark_inner_directions
from izvod.pipelines.automark.structure.frames import (
    attach_captions,
    find_postscripts,
    join_typed_headings,
    part_untitled,
    settle_epigraphs,
    settle_front_matter,
    settle_titles,
)
from izvod.pipelines.automark.structure.headings import HeadingWords, rank_headings
from izvod.pipelines.automark.structure.verse import as_lines
from izvod.pipelines.automark.units import ParagraphSetting, Unit, body_format
from izvod.pipelines.formatted import Notice


def find_structure(units: list[Unit], rules: MarkingRules) -> tuple[list[Unit], list[Notice]]:
    body = body_format(units)
    wording = HeadingWords(rules)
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
    return _decide_roles(label_units(units, rules), rules, wording, body), notices


def _decide_roles(units: list[Unit], rules: MarkingRules, wording: HeadingWords, body: ParagraphSetting) -> list[Unit]:
    adopt_guesses(units, "headings")
    settle_front_matter(units)
    settle_titles(units, wording)
    rank_headings(units, wording, body)
    name_divisions(units, wording)
    if rules.find["apparatus"]:
        # What a heading announces outweighs the looks of the lines under it.
        find_apparatus(units, rules)
    for unit in units:
        unit.unsure = unit.unsure and unit.role in ("", "paragraph", "heading", "subheading", "speaker")
        if not unit.role and unit.guess == "paragraph" and unit.hint != "heading":
            unit.role = unit.hint
    adopt_guesses(units, "verse", "drama", "framing", "")
    settle_epigraphs(units)
    units = as_lines(join_typed_headings(units, wording))
    if rules.find["drama"]:
        mark_inner_directions(units, rules)
    if rules.find["framing"]:
        find_postscripts(units)
        units = part_untitled(units)
    return units
