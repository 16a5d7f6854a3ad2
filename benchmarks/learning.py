"""How much the recogniser gains on one half of a book by learning from the other half.

    python -m benchmarks.learning FOLDER
    python -m benchmarks.learning --draw TEXT

FOLDER holds NAME.jpg and NAME.gt.txt. With --draw, a worn book is set from a UTF-8 text in the old spelling, in
Vollkorn (fonts-vollkorn), which the model never saw. The book is imported; every other page is corrected by its
transcription and ticked off; `izvod learn` runs; and the text of the remaining pages is scored before and after.
"""

import argparse
import gzip
import re
import resource
import tempfile
import textwrap
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont
from rapidfuzz.distance import Levenshtein

from benchmarks.harness import IZVOD, report, run
from izvod.dtd.text.edits import applied
from izvod.pipelines.proofing.changes import store_text
from izvod.pipelines.proofing.proof import ExaminedSheet, stored_proofs
from izvod.repository import Project

PAGES, LINES = 20, 26


def draw_book(source: Path, folder: Path) -> None:
    data = gzip.decompress(source.read_bytes()) if source.suffix == ".gz" else source.read_bytes()
    sentences = [line for line in data.decode().splitlines() if re.fullmatch("[а-яА-ЯѣѢіІѳѲ ,.;:!?]+", line)]
    lines = textwrap.wrap(" ".join(sentences[-2000:]), 48)
    font, chance = ImageFont.truetype("Vollkorn-Regular.ttf", 40), np.random.default_rng(0)
    for number in range(PAGES):
        own, page = lines[number * LINES : (number + 1) * LINES], Image.new("L", (1300, 1600))
        for row, line in enumerate(own):
            ImageDraw.Draw(page).text((110, 110 + 52 * row), line, 255, font)
        ink = cv2.GaussianBlur(np.asarray(page, np.float32) / 255, (0, 0), 2)
        ink *= 1 + cv2.GaussianBlur(chance.normal(0, 1, ink.shape), (0, 0), 2)
        grey = cv2.resize(
            225 - 190 * np.clip(5 * (ink - 0.3), 0, 1), None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA
        )
        Image.fromarray(grey.astype(np.uint8)).save(folder / f"{number:02}.jpg", quality=60)
        (folder / f"{number:02}.gt.txt").write_text("\n".join(own), "utf-8")


def plain(text: str) -> str:
    """Without line-end hyphens, lines of figures alone, and the differences between kinds of quotes and dashes."""
    text = re.sub(r"(?<=\w)[-¬]\s*\n\s*", "", re.sub(r"(?m)^[\W\d]*$", "", text))
    text = re.sub(r"\s*[-–—]+\s*", "-", re.sub("[«»„“”]", '"', text))
    return re.sub(r" (?=[,.;:!?])", "", " ".join(text.split()))


def pages_of(project: Project, folder: Path) -> list[tuple[ExaminedSheet, str]]:
    [(_, proof)] = stored_proofs(project, project.tree.works())
    pages = (proof.reading(number) for number in range(len(proof.sheets)))
    return [
        (page, (folder / page.record.source).with_suffix(".gt.txt").read_text("utf-8")) for page in pages if page.record
    ]


def proofread(project: Project, pages: list[tuple[ExaminedSheet, str]]) -> None:
    """Retypes the words that differ from the transcription, and ticks the pages off."""
    [work], edits = project.tree.works(), []
    for page, transcription in pages:
        tokens = sorted((spot.finding.token for spot in page.spots), key=lambda token: token.start)
        true = re.sub(r"(?<=\w)-\n", "", transcription).split()
        for step in Levenshtein.editops([token.text for token in tokens], true):
            if step.tag == "replace":
                token, word = tokens[step.src_pos], true[step.dest_pos]
                if Levenshtein.distance(token.text, word) <= 1 + len(word) // 2:
                    edits += page.edits(token.start, token.end, word)
    store_text(project, work, applied(project.texts.read(work), edits), "Proofread")
    project.pages.tick(work.id, scans=[page.sheet.scan for page, _ in pages])


def errors(pages: list[tuple[ExaminedSheet, str]]) -> int:
    return sum(Levenshtein.distance(plain(page.prose.text.replace("\0", "\n")), plain(true)) for page, true in pages)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("--draw", action="store_true")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder, home = Path(scratch, "drawn") if args.draw else args.source, Path(scratch, "project")
        if args.draw:
            folder.mkdir()
            draw_book(args.source, folder)
        Project.create(home).close()
        run([*IZVOD, "add", home, folder, "--book", "B", "--one-work", "--spelling", "old"])
        with Project.open(home) as project:
            pages = pages_of(project, folder)
            proofread(project, pages[::2])
        started = resource.getrusage(resource.RUSAGE_CHILDREN)
        run([*IZVOD, "learn", home, "B"])
        ended = resource.getrusage(resource.RUSAGE_CHILDREN)
        with Project.open(home) as project:
            before, after = errors(pages[1::2]), errors(pages_of(project, folder)[1::2])
    report(f"Wrong characters of {sum(len(plain(true)) for _, true in pages[1::2])}, before", before, "")
    report("Wrong characters, after", after, "")
    report("Fewer errors", 100 * (1 - after / max(1, before)), "%", at_least=25)
    report("Learning and reading again", sum(ended[:2]) - sum(started[:2]), "s CPU", at_most=120)


if __name__ == "__main__":
    main()
