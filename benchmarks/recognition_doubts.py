"""How well the doubtful words cover the wrong ones, on a folder of NAME.jpg and NAME.gt.txt.

    python -m benchmarks.recognition_doubts FOLDER [--lang rus] [--spelling old]

Words are compared without their punctuation. A line of figures that the transcription leaves out altogether, such as a
date or a page number, cannot be judged, and is counted apart.
"""

import argparse
import difflib
from collections import Counter
from pathlib import Path

from benchmarks.harness import report
from izvod.core.spelling import WORD
from izvod.pipelines.ocr import Options, PageRecord, recognise


def verdicts(page: PageRecord, transcription: str) -> list[tuple[str, bool]]:
    """For each word read: "right", "wrong" or "omitted", and whether it is doubtful."""
    read = [
        (part, word.doubtful, not any(map(str.isalpha, line.text)))
        for line in page.printed_lines()
        for word in line.words
        for part in WORD.findall(word.text)
    ]
    matcher = difflib.SequenceMatcher(None, WORD.findall(transcription), [part for part, _, _ in read], autojunk=False)
    return [
        ("right" if step == "equal" else "omitted" if step == "insert" and figures else "wrong", doubtful)
        for step, _, _, start, end in matcher.get_opcodes()
        for _, doubtful, figures in read[start:end]
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--lang", default="rus")
    parser.add_argument("--spelling", default="modern")
    args = parser.parse_args()
    counts: Counter[tuple[str, bool]] = Counter()
    with recognise([args.folder], Options(tuple(args.lang.split("+")), args.spelling)) as recognition:
        for page in recognition.pages():
            counts.update(verdicts(page, (args.folder / page.source).with_suffix(".gt.txt").read_text("utf-8")))

    def row(kind: str, at_most: float | None = None, at_least: float | None = None) -> None:
        total = counts[kind, True] + counts[kind, False]
        report(f"Flagged, of {total} {kind} words", 100 * counts[kind, True] / max(1, total), "%", at_most, at_least)

    row("wrong", at_least=80)
    row("right", at_most=15)
    row("omitted")


if __name__ == "__main__":
    main()
