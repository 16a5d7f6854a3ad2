"""Drops the bold, small capitals, sizes and languages that a recognition program sees in uneven print."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from izvod.pipelines.formatted.edits import merged_runs
from izvod.pipelines.formatted.model import Block, Bookmark, Layout, Look, Paragraph, Run, paragraphs

_DISPLAY = ("bold", "small_caps", "spaced", "underline")
_LONGEST_DISPLAYED = 90
_SIZE_NOISE = 1
_BODY_STYLE = re.compile(r"(?:body text|основной текст|other|другое|style\d+$)\b.*", re.IGNORECASE)
_ADDRESS = re.compile(r"https?:|www\.|@", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{2}")
_FOREIGN_WORDS = re.compile(r"\b[A-Za-zÀ-ÿ][a-zà-ÿ]{3,}\b")


def drop_stray_looks(blocks: list[Block]) -> None:
    """Italic stays wherever it covers a word. Other type stays only on a whole line that is set apart."""
    every = list(paragraphs(blocks))
    linked = {run.link for paragraph in every for run in _runs(paragraph)}
    body_size = commonest_size(every)
    plain_look, plain_layout = cache(_plain_look), cache(_plain_layout)
    for paragraph in every:
        runs = _runs(paragraph)
        size = commonest_size([paragraph])
        size = body_size if abs(size - body_size) <= _SIZE_NOISE else size
        kept = _displayed_type(paragraph, runs)
        before = None
        for run in runs:
            # A single letter or a sign is set as the words before it.
            worded = bool(_WORD.search(run.text)) or (run.text[:1].isspace() and run.text[-1:].isspace())
            italic = run.look.italic and (worded or before is None or before.italic or len(run.text) > 3)
            foreign = bool(run.look.language and _FOREIGN_WORDS.search(run.text))
            before = run.look = plain_look(run.look, size, kept, italic, foreign)
            # Misread words with a full stop in them are taken for web addresses.
            run.link = run.link if run.link[:1] == "#" or _ADDRESS.search(run.text) else ""
        paragraph.layout = plain_layout(paragraph.layout)
        paragraph.inlines = merged_runs(
            inline for inline in paragraph.inlines if not isinstance(inline, Bookmark) or f"#{inline.name}" in linked
        )


def _runs(paragraph: Paragraph) -> list[Run]:
    return [inline for inline in paragraph.inlines if isinstance(inline, Run)]


def commonest_size(blocks: Iterable[Block]) -> float:
    sizes: dict[float, int] = {}
    for block in blocks:
        for run in _runs(block) if isinstance(block, Paragraph) else ():
            sizes[run.look.size] = sizes.get(run.look.size, 0) + len(run.text)
    return max(sizes, key=sizes.__getitem__, default=0)


def _displayed_type(paragraph: Paragraph, runs: list[Run]) -> tuple[str, ...]:
    text, layout = paragraph.text, paragraph.layout
    if len(text) > _LONGEST_DISPLAYED or not (layout.heading_level or layout.align == "center" or text.isupper()):
        return ()
    return tuple(
        name for name in _DISPLAY if sum(len(run.text) for run in runs if getattr(run.look, name)) > 0.7 * len(text)
    )


def _plain_look(look: Look, size: float, kept: tuple[str, ...], italic: bool, foreign: bool) -> Look:
    return Look(
        italic=italic,
        bold="bold" in kept,
        underline="underline" in kept,
        small_caps="small_caps" in kept,
        spaced="spaced" in kept,
        caps=look.caps,
        script=look.script,
        size=size,
        language=look.language if foreign else "",
    )


def _plain_layout(layout: Layout) -> Layout:
    return replace(layout, style="") if _BODY_STYLE.fullmatch(layout.style) else layout
