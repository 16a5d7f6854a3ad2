"""Collation: three witnesses of a novel beside PyPI's collatex, and the entries of a real apparatus found again."""

import argparse
import random
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from copy import deepcopy
from itertools import accumulate
from pathlib import Path

from lxml import etree

from benchmarks.harness import IZVOD, report, run
from izvod.dtd.markup import TEI
from izvod.dtd.text.elements import main_form
from izvod.dtd.text.reading_text import ReadingText
from izvod.dtd.text.tree import parse_tree
from izvod.dtd.text.views import MAIN_TEXT
from izvod.dtd.text.witnesses import witnesses_in
from izvod.pipelines.collation.collator import WitnessText, collate

_SYLLABLES = [consonant + vowel for consonant in "бвгдзклмнпрстх" for vowel in "аеиоуы"]
_PEER = """
import sys
sys.path.append(sys.argv[1])
from collatex import Collation, collate
texts = Collation()
for path in sys.argv[2:]:
    texts.add_plain_witness(path, open(path, encoding="utf-8").read())
collate(texts, output="json")
"""


def versions(count: int, seed: int) -> Iterator[list[str]]:
    """A base of words drawn by Zipf's law, then three witnesses that change one word in twenty, and some paragraphs."""
    chance = random.Random(seed)
    vocabulary = ["".join(chance.choices(_SYLLABLES, k=len(str(rank)))) for rank in range(1, 30_000)]
    weights = list(accumulate(1 / rank for rank in range(1, 30_000)))

    def drawn(number: int) -> list[str]:
        words = chance.choices(vocabulary, cum_weights=weights, k=number)
        return [word + chance.choice([",", *[""] * 7]) for word in words]

    base = [drawn(50) for _ in range(count // 50)]
    yield [" ".join(words) for words in base]
    for _ in range(3):
        own = [
            " ".join(
                new for word in words for new in (drawn(chance.randrange(3)) if chance.random() < 0.05 else [word])
            )
            for words in base
        ]
        for _ in range(len(own) // 100):
            own.insert(chance.randrange(len(own)), own.pop(chance.randrange(len(own))))
            own[chance.randrange(len(own))] = " ".join(drawn(30))
        yield own


def written(count: int, folder: Path, seed: int = 1) -> list[Path]:
    paths = [folder / f"{name}{seed}.txt" for name in ("base", "A", "B", "C")]
    for path, paragraphs in zip(paths, versions(count, seed), strict=True):
        path.write_text("".join(f"{text.capitalize().rstrip(',')}.\n\n" for text in paragraphs), encoding="utf-8")
    return paths


def measured(label: str, command: list[str | Path], status: int = 0, most: tuple[int, int] | None = None) -> float:
    """Report a whole process. Its time is that of the processor, which other programs cannot lengthen."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    cost = run(command, [status])
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    report(label, seconds, "s", at_most=most and most[0])
    report("  memory", cost.megabytes, "MB", at_most=most and most[1])
    return seconds


def speed(folder: Path, peer: Path | None) -> None:
    def ours(paths: list[Path]) -> list[str | Path]:
        return [*IZVOD, "collate", *paths, "-o", folder / "out.xml"]

    paths = written(500, folder)
    measured("izvod collate, a base and three witnesses of 500 words", ours(paths))
    if peer:
        measured("collatex, the same files", [sys.executable, "-c", _PEER, peer, *paths])
    paths = written(50_000, folder)
    novel = measured("izvod collate, 50,000 words", ours(paths), most=(10, 500))
    measured("refusing an unrelated witness of that size", ours([paths[0], written(50_000, folder, 2)[1]]), status=1)
    larger = measured("izvod collate, 500,000 words", ours(written(500_000, folder)))
    report("  time / that of a tenth", larger / novel, "times", at_most=12)


def taken_out(root: etree._Element, witness: str) -> bytes:
    """The text of one witness, or with "" the base, with no trace of the apparatus."""
    root = deepcopy(root)
    for entry in root.iter(f"{TEI}app"):
        forms = list(entry.iterchildren(f"{TEI}lem", f"{TEI}rdg"))
        index = main_form([(etree.QName(form).localname, form.get("wit", "")) for form in forms], witness=witness)
        entry.text = None
        entry[:] = [] if index is None else [forms[index]]
        for form in entry:
            form.tail = None
    etree.strip_tags(root, f"{TEI}app", f"{TEI}lem", f"{TEI}rdg")
    return etree.tostring(root, encoding="utf-8")


def lemmas(data: bytes) -> list[tuple[int, int]]:
    """Where each entry stands in the base text, counting all characters but white space."""
    reading = ReadingText(data, view=MAIN_TEXT)
    inked = [0, *accumulate(not character.isspace() for character in reading.text)]
    entries = parse_tree(data).descendants("app")
    return [(inked[reading.index_at(entry.start)], inked[reading.index_at(entry.end)]) for entry in entries]


def found_again(edition: Path) -> None:
    root = etree.parse(edition).getroot()
    data = etree.tostring(root, encoding="utf-8")
    witnesses = [WitnessText(one.id, taken_out(root, one.id)) for one in witnesses_in(data)]
    started = time.process_time()
    result = collate(taken_out(root, ""), witnesses)
    report(f"Collating the {len(witnesses)} witnesses of {edition.name}", time.process_time() - started, "s")
    theirs, ours = lemmas(data), lemmas(result.data)

    def meeting(these: list[tuple[int, int]], those: list[tuple[int, int]]) -> int:
        """Two entries meet if their lemmas overlap, or if one has no lemma and touches the other."""
        return sum(
            any(max(a, c) < min(b, d) or (max(a, c) == min(b, d) and (a == b or c == d)) for c, d in those)
            for a, b in these
        )

    report(
        f"  of its editors' {len(theirs)} entries, found", 100 * meeting(theirs, ours) / len(theirs), "%", at_least=90
    )
    report("  entries where they have none", 100 * (len(ours) - meeting(ours, theirs)) / len(theirs), "%", at_most=10)
    report("  all entries, against their number", 100 * len(ours) / len(theirs), "%", at_most=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edition", type=Path, help="a TEI file with an apparatus, to measure instead of the speed")
    parser.add_argument("--collatex", type=Path, help="where `pip install --target` put collatex and levenshtein")
    arguments = parser.parse_args()
    if arguments.edition:
        found_again(arguments.edition)
    else:
        with tempfile.TemporaryDirectory() as scratch:
            speed(Path(scratch), arguments.collatex)


if __name__ == "__main__":
    main()
