"""Tells a recognised book from an ordinary Word file, and runs the steps that suit it."""

import re
from itertools import pairwise

from izvod.pipelines.formatted.model import Block, Paragraph, Run, paragraphs
from izvod.pipelines.readers.builder import DocumentBuilder
from izvod.pipelines.readers.recognised.dialogue import restore_dialogue, spell_out_label
from izvod.pipelines.readers.recognised.footnotes import tie_footnotes
from izvod.pipelines.readers.recognised.lines import LineJoiner
from izvod.pipelines.readers.recognised.looks import drop_stray_looks
from izvod.pipelines.readers.recognised.page_margins import separate_furniture
from izvod.pipelines.readers.recognised.page_numbers import number_pages
from izvod.pipelines.readers.recognised.pages import page_blocks, split_pages

# FineReader makes a numbered style for each way of setting that it meets; before version 10 it did not name them.
_OWN_STYLE = re.compile(
    r"(?:body text|основной текст|footnote|сноска|колонтитул|header or footer|other|другое) \(\d+\).*"
    r"|(?:heading #|заголовок №)\d.*|header or footer.*|font style\d+",
    re.IGNORECASE,
)
_FEWEST_PAGES = 3
_MANY_SOFT_HYPHENS = 20


def clean_up(draft: DocumentBuilder, blocks: list[Block]) -> list[Block]:
    """An ordinary file changes only where a paragraph itself shows that it was copied from a printed page."""
    every = list(paragraphs(blocks))
    joiner = LineJoiner(every)
    if _is_recognised(draft, every):
        blocks = _restore_pages(draft, blocks, every, joiner)
    elif "izvod" not in draft.document.keywords.lower():
        # A work that was sent out to Word must come back just as it went.
        hyphenated = sum(paragraph.text.count("\xad") for paragraph in every) >= _MANY_SOFT_HYPHENS
        restore_dialogue(blocks)
        for paragraph in every:
            joiner.join_if_justified(paragraph, hyphenated)
    draft.document.notices += joiner.notices()
    return blocks


def _is_recognised(draft: DocumentBuilder, every: list[Paragraph]) -> bool:
    """By its styles, or by a section for each page. A passage pasted from such a file brings styles but no pages."""
    starts = [section.first_number for section in draft.sections]
    steps = sum(before is not None and after == before + 1 for before, after in pairwise(starts))
    if steps + 1 >= max(_FEWEST_PAGES, len(starts) / 2):
        return True
    if not any(map(_OWN_STYLE.fullmatch, {paragraph.layout.style for paragraph in every} | _run_styles(every))):
        return False
    return len(starts) >= _FEWEST_PAGES or sum(map(_has_cut_word, every)) >= max(2, len(every) / 20)


def _run_styles(every: list[Paragraph]) -> set[str]:
    return {run.look.style for paragraph in every for run in paragraph.inlines if isinstance(run, Run)}


def _has_cut_word(paragraph: Paragraph) -> bool:
    return "\xad" in (text := paragraph.text) or "-\n" in text


def _restore_pages(
    draft: DocumentBuilder, blocks: list[Block], every: list[Paragraph], joiner: LineJoiner
) -> list[Block]:
    for paragraph in every:
        spell_out_label(paragraph)
    pages = separate_furniture(split_pages(draft, blocks))
    draft.document.notices += number_pages(pages)
    for page in pages:
        for paragraph in paragraphs(page.blocks):
            joiner.join_lines(paragraph)
    draft.document.notices += tie_footnotes(pages, joiner)
    for page in pages:
        page.blocks = joiner.join_paragraphs(page.blocks)
    blocks = page_blocks(pages)
    drop_stray_looks(blocks)
    return blocks
