"""How many of the marker's wrong decisions it lists as unsure, on books that other people typed and others encoded.

The folder holds books/books.tsv, which names each book's reference. A decision is wrong where a block's first words
stand in a block of another kind in the reference. A speaker and the words that were parted from it are one decision.
"""

import argparse
import csv
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lxml import etree
from rapidfuzz.distance import Indel

from benchmarks.harness import report
from izvod.pipelines.automark.structure.speakers import unspaced
from izvod.pipelines.intake import convert

_KINDS = {"head", "speaker", "stage", "l", "p", "castItem", "dateline", "salute", "signed", "trailer", "byline", "bibl"}
_LEAST_MATCH = 3
"""Fewer words in a row agree by chance."""


class Block(NamedTuple):
    kind: str
    unsure: bool
    words: list[str]


def blocks(element: etree._Element) -> Iterator[Block]:
    for child in element.iterchildren("{*}*"):
        kind = etree.QName(child).localname
        if kind not in _KINDS:
            yield from blocks(child)
        elif words := re.findall(r"[^\W_]+", unspaced("".join(child.itertext())).lower().replace("ё", "е")):
            yield Block("l" if child.get("rend") == "v" else kind, child.get("cert") == "low", words)


def read_blocks(markup: bytes) -> list[Block]:
    text = etree.fromstring(markup).find("{*}text")
    etree.strip_elements(text, *(f"{{*}}{name}" for name in ("note", "fw", "orig", "sic")), with_tail=False)
    return list(blocks(text))


def wrong_decisions(ours: list[Block], theirs: list[Block]) -> Iterator[tuple[Block, str]]:
    """Each with the kind that the reference gives it."""
    kinds = [block.kind for block in theirs for _ in block.words]
    words = [[word for block in side for word in block.words] for side in (ours, theirs)]
    matches = (match for match in Indel.opcodes(*words).as_matching_blocks() if match.size >= _LEAST_MATCH)
    twins = {match.a + at: match.b + at for match in matches for at in range(match.size)}
    start, misnamed = 0, False
    for block in ours:
        right = {kinds[twins[at]] for at in range(start, start + len(block.words)) if at in twins}
        wrong = start in twins and block.kind not in right
        if wrong and not misnamed:
            yield block, kinds[twins[start]]
        misnamed = wrong and block.kind == "speaker"
        start += len(block.words)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--show", action="store_true", help="print each wrong decision")
    args = parser.parse_args()
    counts: Counter[str] = Counter()
    with (args.corpus / "books" / "books.tsv").open(encoding="utf-8") as table:
        books = [book for book in csv.DictReader(table, delimiter="\t") if book["reference"]]
    for book in books:
        ours = read_blocks(convert(args.corpus / "books" / book["file"]).data)
        wrong = list(wrong_decisions(ours, read_blocks((args.corpus / book["reference"]).read_bytes())))
        own = Counter(blocks=len(ours), listed=sum(block.unsure for block in ours), wrong=len(wrong))
        own["caught"] = sum(block.unsure for block, _ in wrong)
        counts += own
        print("{file}: {listed} of {blocks} listed, with {caught} of the {wrong} wrong".format(**book, **own))
        for block, right in wrong if args.show else ():
            print(f"  {'?' if block.unsure else ' '} {block.kind} for {right}: {' '.join(block.words[:12])}")
    report("Wrong decisions that are listed as unsure, %", 100 * counts["caught"] / counts["wrong"], at_least=70)
    report("Paragraphs and lines that are listed, %", 100 * counts["listed"] / counts["blocks"], at_most=5)


if __name__ == "__main__":
    main()
