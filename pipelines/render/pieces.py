"""Rendering block by block, so that a preview replaces only what changed and a site cuts where it likes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from izvod.dtd.text.parsed import plain_text
from izvod.pipelines.render import commentary, elements, manuscript, references, registers, variants
from izvod.pipelines.render.links import LinkResolver
from izvod.pipelines.render.outline import OutlineBlock, WorkOutline
from izvod.pipelines.render.series import series_html
from izvod.pipelines.render.vocabulary import Element
from izvod.pipelines.render.writer import RenderOptions, XhtmlWriter, language_attribute

_HANDLERS = elements.HANDLERS | references.HANDLERS | manuscript.HANDLERS | variants.HANDLERS
_HANDLERS |= commentary.HANDLERS | registers.HANDLERS
_LONE_FILE, _DEFAULTS = LinkResolver(), RenderOptions()
_SERIES_REACH = 2500
"""In a long fragment, entries are written once about this many characters have followed the first of them."""


@dataclass(slots=True)
class RenderedBlock:
    """One top-level block as XHTML."""

    html: str
    notes: str
    backlinks: str
    index: int
    """Its source element's number in `root.iter(etree.Element)`."""
    number: int
    """Its place among all the pieces of the work."""


def render(
    source: Element | WorkOutline,
    links: LinkResolver = _LONE_FILE,
    options: RenderOptions = _DEFAULTS,
    *,
    around: Element | None = None,
    reach: int = 200,
) -> list[RenderedBlock]:
    """Every block of a document, or only `reach` blocks on each side of the element `around`."""
    outline = source if isinstance(source, WorkOutline) else WorkOutline(source)
    numbers = range(len(outline.blocks))
    if around is not None:
        middle = outline.block_of(around)
        numbers = numbers[max(0, middle - reach) : middle + reach + 1]
    return list(render_blocks(outline, numbers, links, options))


def render_blocks(
    outline: WorkOutline, numbers: range, links: LinkResolver, options: RenderOptions
) -> Iterator[RenderedBlock]:
    writing = XhtmlWriter(outline, links, options, _HANDLERS, elements.unknown)
    waited = 0
    for number in numbers:
        block = outline.blocks[number]
        _write_block(writing, block)
        if writing.entries:
            waited += sum(len(plain_text(top)) for top in block.tops)
            if options.notes == "after" or number == numbers[-1] or _ends_stretch(outline, number, waited):
                writing.out.append(series_html(writing.entries, options.language))
                writing.entries, waited = [], 0
        html, notes, backlinks = writing.captured(0), "", ""
        if writing.notes or writing.backlinks:
            notes, backlinks = "".join(writing.notes), "".join(writing.backlinks)
            writing.notes, writing.backlinks = [], []
        language = "" if block.language == outline.language else language_attribute(block.language)
        if number in outline.appended:
            html = f'<div class="appended">{html}</div>\n'
        if options.notes == "after":
            below = f'<div class="notes">{notes}{backlinks}</div>' if notes or backlinks else ""
            html, notes, backlinks = f'<div class="piece"{language}>{html}{below}</div>', "", ""
        elif language:
            html = f'<div class="piece"{language}>{html}</div>\n'
        yield RenderedBlock(html, notes, backlinks, block.index, number)


def _ends_stretch(outline: WorkOutline, number: int, waited: int) -> bool:
    """Whether the entries so far belong after this block. Verse with no stanzas is parted less often."""
    block, following = outline.blocks[number : number + 2]
    if following.fragment != block.fragment:
        return True
    return waited > _SERIES_REACH * (3 if outline.names[block.element.tag] == "l" else 1)


def join(pieces: Iterable[RenderedBlock]) -> str:
    """The pieces, then their notes, then the lists of what links to them: the content of a `div class="text"`."""
    pieces = list(pieces)
    html = "".join([piece.html for piece in pieces])
    if notes := "".join([piece.notes for piece in pieces]):
        html += f'<div class="notes">\n{notes}</div>\n'
    if backlinks := "".join([piece.backlinks for piece in pieces]):
        html += f'<div class="linked">\n{backlinks}</div>\n'
    return html


def _write_block(writing: XhtmlWriter, block: OutlineBlock) -> None:
    writing.base, writing.depth, writing.top = block.index, block.depth, None
    if block.kind == "division":
        writing.wrap(block.element, "div", f"fragment depth-{min(block.depth, 5)}", content=elements.nothing)
    elif block.kind == "run":
        writing.out.append('<div class="as-p">')
        writing.run(block.lead, block.members)
        writing.out.append("</div>\n")
    else:
        writing.top = block.element
        writing.write(block.element)
