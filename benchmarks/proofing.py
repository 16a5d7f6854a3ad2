"""How well the words that the desk flags cover the wrong ones, and how quick it is on a 600-page work.

    python -m benchmarks.proofing FOLDER [--lang rus] [--spelling old] [--keep PROJECT] [--no-speed]

FOLDER holds NAME.jpg and NAME.gt.txt. It is imported as a user would import it; with --keep, only the first time.
The words of the imported text are compared without their punctuation. A line of figures that the transcription leaves
out altogether, such as a date, cannot be judged, and is counted apart.
"""

import argparse
import difflib
import re
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.harness import IZVOD, report, run
from izvod.core.spelling import WORD
from izvod.dtd.text.snapshot import Snapshot
from izvod.pipelines.proofing.book_corrections import misread_words
from izvod.pipelines.proofing.changes import typography
from izvod.pipelines.proofing.frequency import frequency_list
from izvod.pipelines.proofing.proof import ExaminedSheet, LocatedWord, Proof, is_doubtful, stored_proofs
from izvod.pipelines.proofing.suggestions import near_suggestions
from izvod.repository import Project, is_project

PAGES = 600


def verdicts(reading: ExaminedSheet, transcription: str) -> Iterator[tuple[str, LocatedWord, str]]:
    """For each word of the page: "right", "wrong" or "omitted", its spot, and the true word where that is clear."""
    lines = reading.record.printed_lines() if reading.record else []
    figures = {word.box for line in lines if not any(map(str.isalpha, line.text)) for word in line.words}
    read = [(part, spot) for spot in reading.spots for part in WORD.findall(spot.finding.token.text)]
    true = WORD.findall(re.sub(r"(?<=\w)-\n(?=\w)", "", transcription))
    for step, low, high, start, end in difflib.SequenceMatcher(None, true, [w for w, _ in read], False).get_opcodes():
        for place, (_, spot) in enumerate(read[start:end]):
            is_omitted = step == "insert" and figures.intersection(spot.finding.boxes)
            kind = "right" if step == "equal" else "omitted" if is_omitted else "wrong"
            yield kind, spot, true[low + place] if high - low == end - start else ""


def score(proof: Proof, folder: Path) -> None:
    counts: Counter[tuple[str, bool]] = Counter()
    for reading in map(proof.reading, range(len(proof.sheets))):
        if reading.record is None:
            continue
        transcription = (folder / reading.record.source).with_suffix(".gt.txt").read_text("utf-8")
        for kind, spot, true in verdicts(reading, transcription):
            counts[kind, is_doubtful(spot.finding)] += 1
            counts["placed", bool(spot.finding.boxes)] += 1
            if kind == "wrong" and true and is_doubtful(spot.finding):
                offered = WORD.findall(" ".join(near_suggestions(spot.finding, proof.speller)))
                counts["suggested", true in offered] += 1

    def row(name: str, kind: str, at_most: float | None = None, at_least: float | None = None) -> None:
        total = counts[kind, True] + counts[kind, False]
        report(name.format(total), 100 * counts[kind, True] / max(1, total), "%", at_most, at_least)

    row("Flagged, of {} wrong words", "wrong", at_least=85)
    row("Flagged, of {} right words", "right", at_most=8)
    row("Flagged, of {} figures that the transcription omits", "omitted")
    row("Tied to a box on the scan, of {} words", "placed")
    row("The true word is suggested at once, of {} flagged misreadings", "suggested")


def speed(proof: Proof) -> None:
    """The pages repeated to make a long work. The dictionaries are loaded already."""
    data, pages = proof.snapshot.data, [sheet for sheet in proof.sheets if sheet.scan]
    start, end = data.rindex(b"<pb", 0, pages[0].start), pages[-1].end
    long = data[:start] + data[start:end] * -(-PAGES // len(pages)) + data[end:]
    middle = long.index(b"</", len(long) // 2)

    def row(name: str, call: Callable[[Proof], object], typed: bytes) -> None:
        edited = Proof(Snapshot(long[:middle] + typed + long[middle:]), proof.materials)
        started = time.process_time()
        call(edited)
        report(f"{PAGES} pages: {name}", 1000 * (time.process_time() - started), "ms CPU")

    row("the caret's page, after an edit", lambda edited: edited.reading(edited.number_at(middle)), b" a")
    row("the next doubtful word, after an edit", lambda edited: edited.following(middle, is_doubtful), b" b")
    row("every doubtful word", lambda edited: list(edited.every(is_doubtful)), b"")
    row("typographic clean-up", typography, b"")
    row("habitual misreadings", lambda edited: misread_words({"work": edited}), b"")
    row("the frequency list", lambda edited: frequency_list([edited.snapshot.data]), b"")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--lang", default="rus")
    parser.add_argument("--spelling", default="modern")
    parser.add_argument("--keep", type=Path, help="a project to keep the recognised work in, and to find it in again")
    parser.add_argument("--no-speed", action="store_true", help="only score the flags")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        home = args.keep or Path(scratch, "project")
        with Project.open(home) if is_project(home) else Project.create(home) as project:
            if all(work.name != args.folder.name for work in project.tree.works()):
                run([*IZVOD, "add", home, args.folder, "--book", "B", "--lang", args.lang, "--spelling", args.spelling])
            works = [work for work in project.tree.works() if work.name == args.folder.name]
            for _, proof in list(stored_proofs(project, works)):
                score(proof, args.folder)
                if not args.no_speed:
                    speed(proof)


if __name__ == "__main__":
    main()
