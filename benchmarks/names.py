"""How well names are proposed, against editors' own tags: `python -m benchmarks.names FOLDER`.

The tags of names and the lists of persons and places are hidden from Izvod. A `persName` of the body counts if it opens
with a capital, and is covered if a proposed mention overlaps it. A mention is a name if it overlaps any tag of a name,
and a proposal is one if most of its mentions are. Whatever the editors left untagged therefore counts against Izvod.
"""

import argparse
import time
from collections import Counter
from pathlib import Path

from benchmarks.harness import report
from izvod.dtd.encoding import as_utf8
from izvod.dtd.text.reading_text import one_line
from izvod.dtd.text.tree import parse_tree
from izvod.pipelines.annotation.proposals import propose_names
from izvod.pipelines.annotation.revision import Revision

NAMES = ("persName", "placeName", "name", "orgName", "geogName", "title", "rs")
PARTS = ("forename", "surname", "addName", "roleName", "genName")


def untagged(data: bytes) -> bytes:
    """Of the same length, so that offsets hold: names become `hi`, and the lists become spaces."""
    blank, tree = bytearray(data), parse_tree(data)
    for node in tree.descendants(*NAMES, *PARTS):
        if node.end_tag:
            blank[node.start : node.content_start] = b"<hi".ljust(node.content_start - node.start - 1) + b">"
            blank[node.content_end : node.end] = b"</hi".ljust(node.end - node.content_end - 1) + b">"
    for node in tree.descendants("listPerson", "listPlace"):
        blank[node.start : node.end] = b" " * (node.end - node.start)
    return bytes(blank)


def covering(size: int, spans: list[tuple[int, int]]) -> bytearray:
    marks = bytearray(size)
    for start, end in spans:
        marks[start:end] = b"\1" * (end - start)
    return marks


def measure(data: bytes, show_misses: bool) -> Counter[str]:
    body = next(parse_tree(data).descendants("text"))
    tags = [one for one in body.descendants(*NAMES) if not any(up.name.startswith("list") for up in one.ancestors())]
    wanted = [one for one in tags if one.name == "persName" and one_line(data, one.start, one.end)[:1].isupper()]
    proposals = propose_names(Revision(untagged(data)), "")
    proposed = covering(len(data), [(mention.start, mention.end) for one in proposals for mention in one.mentions])
    tagged = covering(len(data), [(one.start, one.end) for one in tags])
    missed = Counter(one_line(data, one.start, one.end) for one in wanted if 1 not in proposed[one.start : one.end])
    right = {one: sum(1 in tagged[mention.start : mention.end] for mention in one.mentions) for one in proposals}
    wrong = [one for one in proposals if 2 * right[one] < len(one.mentions)]
    if show_misses:
        print("  missed:", ", ".join(f"{words} {count}" for words, count in missed.most_common()))
        print("  not tagged:", ", ".join(f"{one.headword} {len(one.mentions)}" for one in wrong))
    return Counter(
        wanted=len(wanted),
        covered=len(wanted) - missed.total(),
        proposals=len(proposals),
        right_proposals=len(proposals) - len(wrong),
        mentions=sum(len(one.mentions) for one in proposals),
        right_mentions=sum(right.values()),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path("../shared/corpus/tei/dostoevsky"))
    parser.add_argument("--misses", action="store_true", help="list what was missed, and what the editors did not tag")
    args = parser.parse_args()
    total: Counter[str] = Counter()
    for file in sorted(args.folder.glob("*.xml")):
        began = time.process_time()
        total += (own := measure(as_utf8(file.read_bytes()), args.misses))
        print(f"{file.name}: {dict(own)}, {time.process_time() - began:.1f} s")
    for label, part, whole, least in (
        ("capitalised persName covered", "covered", "wanted", 90),
        ("proposals that are tagged names", "right_proposals", "proposals", 85),
        ("proposed mentions that are tagged names", "right_mentions", "mentions", 85),
    ):
        share = 100 * total[part] / max(total[whole], 1)
        report(f"{label}, {total[part]} of {total[whole]}", share, "%", at_least=least)


if __name__ == "__main__":
    main()
