"""Places blocks on the page: poems in the middle, each with its own apparatus, and prose with numbered lines."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from izvod.core.workers import batches
from izvod.dtd.parser import local_name
from izvod.dtd.text.elements import MILESTONES
from izvod.dtd.text.parsed import plain_text
from izvod.pipelines.edition.packages.pdf.series import FootSeries
from izvod.pipelines.render.groups import member_holding
from izvod.pipelines.render.outline import OutlineBlock, WorkOutline

SECTION_LENGTH = 120_000
"""A work with an apparatus takes several times the memory, so it is set in sections of about this much source."""
_MOST_IN_POEM = 2000
"""Lines or stanzas. A section can end only between such batches."""

SetBlock = tuple[OutlineBlock, str]
"""A block with its typst source."""


def laid_out(outline: WorkOutline, sources: Sequence[str], series: FootSeries) -> list[str]:
    """The source of a work's sections, from that of its blocks. Each section starts a page."""
    sections: list[list[str]] = [[]]
    length, has_words, member = 0, False, None
    numbered = {outline.blocks[number].fragment for number in series.prose_blocks}
    for fragment, some in groupby(zip(outline.blocks, sources, strict=True), key=lambda pair: pair[0].fragment):
        blocks = list(some)
        opens = blocks[0][0].kind == "division"
        if series and opens:
            # An entry's key is a line's number, which two poems on one page would share.
            earlier, member = member, member_holding(blocks[0][0].element)
            if has_words and (_is_poem(outline, blocks) if member is None else member is not earlier):
                sink = "" if outline.fragments[fragment].title else "#v(5.2em)\n"
                sections[-1].append(f"#pagebreak(weak: true)\n{sink}")
        for kind, source in _placed(outline, blocks, fragment in numbered):
            if series and length > SECTION_LENGTH * (1 if opens else 2):
                sections.append([])
                length = 0
            sections[-1].append(source)
            length, opens = length + len(source), False
            has_words |= kind != "heading" and '#"' in source
    return ["".join(section) for section in sections]


def fragment_ends(outline: WorkOutline) -> set[int]:
    """The numbers of the blocks that end a stretch of a fragment."""
    pairs = enumerate(pairwise(block.fragment for block in outline.blocks))
    return {number for number, (this, following) in pairs if this >= 0 and this != following}


def _placed(outline: WorkOutline, blocks: Sequence[SetBlock], numbered: bool) -> Iterator[tuple[str, str]]:
    """The blocks of one fragment, each with its kind; lines and stanzas that follow one another come as one."""
    lengths = sorted(length for block, _ in blocks for length in _line_lengths(outline, block))
    for kind, run in groupby(blocks, key=lambda pair: _kind(outline, pair[0])):
        sources = [source for _, source in run]
        if kind == "verse" and lengths:
            if len(sources) > 2 and sources[-2].count("#verse(") == 1:
                sources[-2] = f"#with-next[{sources[-2]}]"
            poem = f"#poem({lengths[len(lengths) * 4 // 5]}, {lengths[-1]})"
            yield from ((kind, f"{poem}[{''.join(batch)}]\n") for batch in batches(sources, _MOST_IN_POEM))
        else:
            yield from ((kind, f"#numbered[{one}]" if numbered and kind == "prose" else one) for one in sources)


def _is_poem(outline: WorkOutline, blocks: Sequence[SetBlock]) -> bool:
    fragment = outline.fragments[blocks[0][0].fragment]
    has_verse = any(_kind(outline, block) == "verse" for block, _ in blocks)
    return has_verse and (fragment.depth == 1 or fragment.type == "poem")


def _kind(outline: WorkOutline, block: OutlineBlock) -> str:
    name = outline.names[block.element.tag]
    if block.kind == "division" or name == "head":
        return "heading"
    if name in ("l", "lg") or (name == "app" and block.element.find(".//{*}l") is not None):
        return "verse"
    # A page break between two lines must not part them.
    before = map(local_name, block.element.itersiblings(preceding=True)) if name in MILESTONES else ()
    return "verse" if next((one for one in before if one not in MILESTONES), "") in ("l", "lg") else "prose"


def _line_lengths(outline: WorkOutline, block: OutlineBlock) -> list[int]:
    if _kind(outline, block) != "verse":
        return []
    return [len(plain_text(line)) for line in block.element.iter("{*}l") if line in outline.lines]
