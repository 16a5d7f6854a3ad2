"""What a proofreader does to a document in a word processor."""

from dataclasses import replace

from izvod.pipelines.formatted import Paragraph, Run, paragraphs
from izvod.pipelines.word.styles import paragraph_style, styled


def paragraph_with(document, words):
    return next(one for one in paragraphs(document.blocks) if words in one.text)


def cut_runs(paragraph, offset):
    """The index of the inline that starts at `offset` in the paragraph's text."""
    for at, inline in enumerate(paragraph.inlines):
        length = len(Paragraph([inline]).text)
        if offset == 0 and length:
            return at
        if offset < length:
            halves = [replace(inline, text=inline.text[:offset]), replace(inline, text=inline.text[offset:])]
            paragraph.inlines[at : at + 1] = halves
            return at + 1
        offset -= length
    return len(paragraph.inlines)


def select(document, words):
    paragraph = paragraph_with(document, words)
    start = paragraph.text.index(words)
    return paragraph, cut_runs(paragraph, start), cut_runs(paragraph, start + len(words))


def retype(document, old, new):
    paragraph, start, stop = select(document, old)
    paragraph.inlines[start:stop] = [Run(new, paragraph.inlines[start].look)] if new else []


def format_words(document, words, **look):
    paragraph, start, stop = select(document, words)
    for inline in paragraph.inlines[start:stop]:
        if isinstance(inline, Run):
            inline.look = replace(inline.look, **look)


def insert_after(document, words, inline):
    paragraph, _, stop = select(document, words)
    paragraph.inlines.insert(stop, inline)


def position(document, words):
    """The list of blocks that holds the paragraph, and its index there."""
    wanted = paragraph_with(document, words)
    notes = [one.blocks for p in paragraphs(document.blocks) for one in p.inlines if hasattr(one, "blocks")]
    cells = [cell.blocks for table in document.blocks for row in getattr(table, "rows", ()) for cell in row]
    for blocks in [document.blocks, *notes, *cells]:
        for at, block in enumerate(blocks):
            if block is wanted:
                return blocks, at
    raise AssertionError(words)


def split_before(document, words):
    paragraph, start, _ = select(document, words)
    blocks, at = position(document, words)
    blocks[at : at + 1] = [
        replace(paragraph, inlines=part) for part in (paragraph.inlines[:start], paragraph.inlines[start:])
    ]


def join_next(document, words, between=" "):
    blocks, at = position(document, words)
    blocks[at].inlines += [Run(between), *blocks.pop(at + 1).inlines]


def delete(document, words):
    blocks, at = position(document, words)
    return blocks.pop(at)


def typed(text, style="Prose"):
    return Paragraph([Run(text, paragraph_style(style).look)] if text else [], styled(style))


def add_after(document, words, *new):
    blocks, at = position(document, words)
    blocks[at + 1 : at + 1] = new


def restyle(document, words, style):
    paragraph_with(document, words).layout = styled(style)


def at_random(document, edit, which, offset):
    """One edit, somewhere in a paragraph of the main text."""
    blocks = document.blocks
    at = which % len(blocks)
    paragraph = blocks[at]
    if not isinstance(paragraph, Paragraph):
        return
    offset %= len(paragraph.text) + 1
    start, stop = cut_runs(paragraph, offset), cut_runs(paragraph, offset + 1 + which % 9)
    style = ["Prose", "Verse", "Speaker", "Stage Direction", "heading 1", "heading 2"][offset % 6]
    if edit == "type":
        paragraph.inlines.insert(start, Run("новое слово"))
    elif edit == "erase":
        del paragraph.inlines[start:stop]
    elif edit == "bold":
        for run in paragraph.inlines[start:stop]:
            if isinstance(run, Run):
                run.look = replace(run.look, bold=not run.look.bold, italic=False)
    elif edit == "split":
        blocks[at : at + 1] = [
            replace(paragraph, inlines=part) for part in (paragraph.inlines[:start], paragraph.inlines[start:])
        ]
    elif edit == "join" and at + 1 < len(blocks) and isinstance(blocks[at + 1], Paragraph):
        paragraph.inlines += blocks.pop(at + 1).inlines
    elif edit == "delete":
        del blocks[at]
    elif edit == "add":
        blocks.insert(at, typed("Прибавленная строка", style))
    elif edit == "style":
        paragraph.layout = styled(style)
