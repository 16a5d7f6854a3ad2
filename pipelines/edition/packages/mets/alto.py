"""One page's proofread text as ALTO 4. A word has a place where the page's record has the word that it came from."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from izvod.dtd.markup import XML_DECLARATION
from izvod.pipelines.edition.packages.common import tagged, xml_text
from izvod.pipelines.edition.packages.mets.pages import BookPage
from izvod.pipelines.ocr.record import Box, RecordedWord, around
from izvod.pipelines.proofing.alignment import PrintedWord, align, printed_words
from izvod.pipelines.proofing.tokens import tokens_of

_NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
_HYPHENS = "-¬\u00ad\u2010"


@dataclass
class _AltoString:
    text: str
    box: Box | None
    block: int
    line: int
    """The number of its line in the record; -1 if that is not known."""
    whole: str = ""
    """The word that it is a half of."""
    is_first_half: bool = False


def alto_page(page: BookPage, number: int, image: str, size: tuple[int, int] | None, halves: tuple[str, str]) -> str:
    """`halves` has the parts on other pages of the words that run on into this page and out of it, or ""."""
    blocks = []
    for block, in_block in groupby(_strings(page, halves), lambda one: one.block):
        strings = list(in_block)
        lines = "".join(_line(list(some)) for _, some in groupby(strings, lambda one: one.line))
        blocks.append(f'<TextBlock ID="block{number}.{block}"{_place(strings)}>\n{lines}</TextBlock>\n')
    source = image and f"<sourceImageInformation>{tagged('fileName', image)}</sourceImageInformation>"
    extent = f' WIDTH="{size[0]}" HEIGHT="{size[1]}"' if size else ""
    space = extent and f' HPOS="0" VPOS="0"{extent}'
    label = page.label and f' PRINTED_IMG_NR="{xml_text(page.label)}"'
    return (
        f'{XML_DECLARATION}<alto xmlns="{_NAMESPACE}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        f'xsi:schemaLocation="{_NAMESPACE} http://www.loc.gov/standards/alto/v4/alto-4-4.xsd" SCHEMAVERSION="4.4">\n'
        f"<Description><MeasurementUnit>pixel</MeasurementUnit>{source}</Description>\n"
        f'<Layout><Page ID="page{number}" PHYSICAL_IMG_NR="{number}"{label}{extent}>\n'
        f"<PrintSpace{space}>\n{''.join(blocks)}</PrintSpace></Page></Layout></alto>\n"
    )


def _strings(page: BookPage, halves: tuple[str, str]) -> list[_AltoString]:
    """The running text, and then the notes and running heads."""
    running = "\n".join(page.running)
    text, lines = "\n".join([running, *page.asides]), page.record.lines if page.record else []
    line_of = {id(word): number for number, line in enumerate(lines) for word in line.words}
    tokens = tokens_of(text)
    ties = align(tokens, printed_words(page.record) if page.record else [])
    strings: list[_AltoString] = []
    block, line, reached, last_running = 0, -1, 0, -1
    for token, words in zip(tokens, ties, strict=True):
        # The lines of a stanza make one block.
        if "\n" in text[reached : token.start] and not (words and words[0].role == "verse" and line >= 0):
            block, line = block + 1, -1
        parts = list(_parts(token.text, words, line_of))
        for place, (part, pieces) in enumerate(parts):
            line = line_of[id(pieces[0])] if pieces else line
            box = around(piece.box for piece in pieces) if pieces else None
            strings.append(_AltoString(part, box, block, line, token.text if parts[1:] else "", not place))
        reached = token.end
        last_running = len(strings) - 1 if token.start < len(running) else last_running
    if last_running >= 0 and halves[0]:
        strings[0].whole, strings[0].is_first_half = halves[0] + strings[0].text, False
    if last_running >= 0 and halves[1]:
        strings[last_running].whole = strings[last_running].text + halves[1]
        strings[last_running].is_first_half = True
    return strings


def _parts(token: str, words: list[PrintedWord], line_of: dict[int, int]) -> Iterator[tuple[str, list[RecordedWord]]]:
    """The token with its boxes, in two parts if it was printed on two lines."""
    pieces = [piece for word in words for piece in word.pieces]
    first = [piece for piece in pieces if line_of[id(piece)] == line_of[id(pieces[0])]]
    cut = len("".join(piece.text for piece in first).rstrip(_HYPHENS))
    if len(first) == len(pieces) or not 0 < cut < len(token):
        yield token, first
    else:
        yield token[:cut], first
        yield token[cut:].removeprefix("-") or token[cut:], pieces[-1:]


def _line(strings: list[_AltoString]) -> str:
    def written(one: _AltoString) -> str:
        half = f' SUBS_TYPE="HypPart{2 - one.is_first_half}" SUBS_CONTENT="{xml_text(one.whole)}"' if one.whole else ""
        return f'<String CONTENT="{xml_text(one.text)}"{_place([one])}{half}/>'

    hyphen = '<HYP CONTENT="-"/>' if strings[-1].whole and strings[-1].is_first_half else ""
    return f"<TextLine{_place(strings)}>{'<SP/>'.join(map(written, strings))}{hyphen}</TextLine>\n"


def _place(strings: list[_AltoString]) -> str:
    if not (boxes := [one.box for one in strings if one.box]):
        return ""
    box = around(boxes)
    return f' HPOS="{box.left}" VPOS="{box.top}" WIDTH="{box.width}" HEIGHT="{box.height}"'
