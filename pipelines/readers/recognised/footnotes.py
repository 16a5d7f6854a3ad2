"""Ties the notes at the foot of a recognised page to their calls. The stars of both are often misread."""

from izvod.pipelines.formatted.model import Notice
from izvod.pipelines.readers.recognised.lines import LineJoiner
from izvod.pipelines.readers.recognised.pages import RecognisedPage


def tie_footnotes(pages: list[RecognisedPage], joiner: LineJoiner) -> list[Notice]:
    return []
