"""Checks on a file that returns from Word: is it the same text, and has all of it been carried over?"""

from collections import Counter
from functools import cache
from itertools import pairwise

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein, Prefix

from izvod.core.i18n import tr
from izvod.core.spelling import WORD, fold
from izvod.pipelines.formatted.model import Block, Document, Notice, Paragraph, Picture, Run, RunningHead, paragraphs
from izvod.pipelines.word.round_trip.lines import WordStory
from izvod.pipelines.word.round_trip.pieces import MARKER

_FEW_WORDS = 30
_LEAST_SHARED = 0.25
"""Of the shorter text's pairs of neighbouring words."""


def is_same_text(story: WordStory, document: Document) -> bool:
    """Whether the document could be the story after editing, which may have cut it short or changed its spelling."""
    folded = cache(fold)
    old, new = ([folded(word) for word in WORD.findall(text)] for text in (story.text(), _wording(document.blocks)))
    if min(len(old), len(new)) < _FEW_WORDS:
        return not (old and new) or fuzz.partial_ratio(" ".join(old), " ".join(new)) >= 60
    shared = Counter(pairwise(old)) & Counter(pairwise(new))
    return shared.total() >= _LEAST_SHARED * min(len(old), len(new))


def not_returning(document: Document, story: WordStory) -> list[Notice]:
    inlines = [inline for paragraph in paragraphs(document.blocks) for inline in paragraph.inlines]
    pictures = sum(piece.node.name == "graphic" for line in story.lines() for piece in line.pieces if piece.node)
    notices = [
        Notice("link", tr("The link to {address} that was made in Word was not carried over.", address=link))
        for link in dict.fromkeys(inline.link for inline in inlines if isinstance(inline, Run) and inline.link)
    ]
    if sum(isinstance(inline, Picture) for inline in inlines) > pictures:
        notices.append(Notice("picture", tr("Pictures that were added in Word were not carried over.")))
    if any(isinstance(block, RunningHead) for block in document.blocks):
        notices.append(Notice("running-head", tr("Running heads that were added in Word were not carried over.")))
    return notices


def disagreement(result: list[Block], returned: list[Block], allowed: int) -> list[Notice]:
    """The new markup must read as the Word file does, but for the `allowed` number of letters already reported."""
    ours, theirs = ("".join(_wording(blocks).split()) for blocks in (result, returned))
    if Levenshtein.distance(ours, theirs, score_cutoff=allowed) <= allowed:
        return []
    at = Prefix.similarity(ours, theirs)
    message = tr(
        "From “{words}” on, the new version does not read as the Word file does. Compare them.",
        words=theirs[max(0, at - 20) : at + 20],
    )
    return [Notice("differs", message)]


def _wording(blocks: list[Block]) -> str:
    body = paragraphs([block for block in blocks if not isinstance(block, RunningHead)])
    return " ".join(MARKER.sub("", _words(one)) for one in body)


def _words(paragraph: Paragraph) -> str:
    parts = (inline.text if isinstance(inline, Run) else getattr(inline, "tex", "") for inline in paragraph.inlines)
    return paragraph.label + "".join(parts)
