"""Reading an RTF file from its first token to its last."""

import re
from pathlib import Path

from izvod.core.decoding import wide_encoding
from izvod.core.errors import InputError
from izvod.core.files import read_input
from izvod.core.i18n import tr
from izvod.core.progress import Progress
from izvod.pipelines.formatted.model import PLAIN, Block, Document
from izvod.pipelines.readers import limits
from izvod.pipelines.readers.builder import StoryBuilder, has_content
from izvod.pipelines.readers.formats import builtin_reader
from izvod.pipelines.readers.recognised.cleanup import clean_up
from izvod.pipelines.readers.rtf.control_words import Actions
from izvod.pipelines.readers.rtf.flow import RtfFlow
from izvod.pipelines.readers.rtf.tokens import BYTES, CLOSE, END, OPEN, UNICODE, WORDS, unescape

_PROGRESS_STEP = 1 << 17
_MORE_RTF = re.compile(rb"\\(?:par\b|'[0-9a-f]{2}|u\d)|\}")


def read_rtf(path: Path, encoding: str | None, progress: Progress) -> Document:
    data = read_input(path, limits.FILE_SIZE)
    if wide := wide_encoding(data[:64]):
        # A text editor saved it again; its letters go back to being escapes.
        text = data.decode(wide, errors="replace").lstrip("\ufeff")
        data = re.sub(r"[^\x00-\x7f]", lambda match: rf"{{\uc0\u{ord(match[0])}}}", text).encode()
    flow = RtfFlow(data, str(path), encoding)
    progress.start(tr("Reading {file}", file=path.name), len(data))
    whole = _read_groups(flow, progress)
    if not whole:
        flow.warn_of_damage()
    while flow.depth > 1:
        flow.close_group()
    blocks = flow.finish_story()
    if flow.story is not flow.body:
        blocks = [*flow.body.finish(), *blocks]
    if not whole and not has_content(blocks):
        blocks = _salvage(flow, data)
    return flow.draft.finish(clean_up(flow.draft, blocks))


def _read_groups(flow: RtfFlow, progress: Progress) -> bool:
    """Read to the end, and say whether every brace had its pair."""
    tokens, fonts, actions = flow.tokens, flow.fonts, Actions(flow)
    whole, reported = True, 0
    while True:
        kind, token = tokens.take()
        if kind == WORDS:
            for action in actions[token]:
                action()
        elif kind == BYTES:
            flow.add_text(fonts.decode(unescape(token), flow.characters.font))
        elif kind == OPEN:
            flow.open_group()
        elif kind == UNICODE:
            flow.add_text(fonts.respell(tokens.unicode(flow.fallback_length), flow.characters.font))
        elif kind == CLOSE and flow.depth > 1:
            flow.close_group()
        elif kind == CLOSE:
            if not _MORE_RTF.search(tokens.data, tokens.position):
                return whole
            # Word would stop at a stray brace, and lose the rest.
            if tokens.data[tokens.position : tokens.position + 200].strip(b"} \r\n\0"):
                flow.warn_of_damage()
                whole = False
        elif kind == END:
            return False
        if tokens.position - reported > _PROGRESS_STEP:
            progress.advance(tokens.position - reported)
            reported = tokens.position


def _salvage(flow: RtfFlow, data: bytes) -> list[Block]:
    """Where a lost brace has left the text inside the font table or the like, save the words without their looks."""
    from striprtf.striprtf import rtf_to_text

    story = StoryBuilder(flow.draft)
    if start := re.search(rb"\\pard\b", data):
        codec = "cp1251" if re.search(rb"\\(?:ansicpg1251|fcharset204)", data) else "cp1252"
        rest = re.sub(r"\{\\\*[^{}]*\}|(?<!\\)[{}]", "{}", data[start.start() :].decode(codec, errors="replace"))
        try:
            text = rtf_to_text(f"{{{rest}}}", codec, errors="replace")  # type: ignore[no-untyped-call]
        except (ValueError, TypeError, OverflowError):
            text = ""
        for line in text.splitlines():
            story.add_text(line, PLAIN)
            story.end_paragraph()
    if not has_content(story.blocks):
        raise InputError(
            tr("{file} is damaged or cut short, and no text could be saved. Copy it again.", file=flow.draft.name)
        )
    return story.blocks


READER = builtin_reader(read_rtf, "rtf")
