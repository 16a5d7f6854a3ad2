"""Places blocks on the page: poems in the middle, each with its own apparatus, and prose with numbered lines."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from izvod.dtd.parser import local_name
from izvod.dtd.text.parsed import plain_text
from izvod.pipelines.edition.packages.pdf.series import FootSeries
from izvod.pipelines.render.outline import OutlineBlock, WorkOutline, is_member
from izvod.pipelines.render.vocabulary import Element


def laid_out(outline: WorkOutline, sources: Sequence[str], series: FootSeries) -> str:
    """`sources` has the typst source of each block."""
    text, has_words, member = [], False, None
    for fragment, some in groupby(zip(outline.blocks, sources, strict=True), key=lambda pair: pair[0].fragment):
        blocks = list(some)
        lengths = sorted(length for block, _ in blocks for length in _line_lengths(outline, block))
        if series and (first := blocks[0][0]).kind == "division":
            # An entry's key is a line's number, which two poems on one page would share.
            earlier, member = member, _member_of_group(first.element)
            opens = bool(lengths) and _is_poem(outline, fragment) if member is None else member is not earlier
            if opens and has_words:
                text.append("#pagebreak(weak: true)\n" + ("" if outline.fragments[fragment].title else "#v(5.2em)\n"))
        for kind, run in groupby(blocks, key=lambda pair: _kind(outline, pair[0])):
            some_sources = [one for _, one in run]
            if kind == "verse" and len(some_sources) > 2 and some_sources[-2].count("#verse(") == 1:
                some_sources[-2] = f"#with-next[{some_sources[-2]}]"
            source = "".join(some_sources)
            if kind == "verse" and lengths:
                source = f"#poem({lengths[len(lengths) * 4 // 5]}, {lengths[-1]})[{source}]\n"
            elif kind == "prose" and series.has_prose:
                source = f"#numbered[{source}]\n"
            text.append(source)
            has_words |= kind != "heading" and '#"' in source
    return "".join(text)


def fragment_ends(outline: WorkOutline) -> set[int]:
    """The numbers of the blocks that end a stretch of a fragment."""
    pairs = enumerate(pairwise(block.fragment for block in outline.blocks))
    return {number for number, (this, following) in pairs if this >= 0 and this != following}


def _member_of_group(division: Element) -> Element | None:
    text = next((one for one in (division, *division.iterancestors()) if local_name(one) == "text"), None)
    return text if text is not None and is_member(text) else None


def _is_poem(outline: WorkOutline, fragment: int) -> bool:
    return outline.fragments[fragment].depth == 1 or outline.fragments[fragment].type == "poem"


def _kind(outline: WorkOutline, block: OutlineBlock) -> str:
    name = outline.names[block.element.tag]
    if block.kind == "division" or name == "head":
        return "heading"
    in_verse = name in ("l", "lg", "lb") or (name == "app" and block.element.find(".//{*}l") is not None)
    return "verse" if in_verse else "prose"


def _line_lengths(outline: WorkOutline, block: OutlineBlock) -> list[int]:
    if _kind(outline, block) != "verse":
        return []
    return [len(plain_text(line)) for line in block.element.iter("{*}l") if line in outline.lines]
