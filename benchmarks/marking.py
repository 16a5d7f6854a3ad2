"""The auto-marker: how its time grows on each kind of text, and how fast small works are added in bulk."""

import argparse
import random
import tempfile
import time
import timeit
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.harness import IZVOD, report, run
from izvod.dtd.markup import skeleton
from izvod.pipelines.automark.marker import mark
from izvod.pipelines.formatted import Document, Layout, Look, Paragraph, Run

WORDS = ["паром", "река", "туман", "берег", "лодка", "ветер", "стоял", "тихо", "над", "водой", "долго", "ждали"]
CENTRED = Layout(align="center")
chance = random.Random(1)


def words(count: int) -> str:
    return " ".join(chance.choices(WORDS, k=count)).capitalize()


def line(text: str, layout: Layout | None = None, bold: bool = False) -> Paragraph:
    return Paragraph([Run(text, Look(bold=bold))], layout or Layout())


def surname(number: int) -> str:
    return "Бр" + "".join("абвгдежзик"[int(digit)] for digit in str(number)) + "ов"


def paged_prose(size: int) -> Iterator[Paragraph]:
    for page in range(1, size + 1):
        yield from [line(f"— {page} —", CENTRED), line(f"правы. {words(40)}*."), line(f"{words(40)} пере-")]
        yield line(f"* {words(8)}.")


def poems(size: int) -> Iterator[Paragraph]:
    for _ in range(size):
        yield line(words(2), CENTRED, bold=True)
        yield from (line(f"{words(3)} {rhyme}", Layout(left_indent=60)) for rhyme in ("река,", "туман,") * 2)


def play(size: int) -> Iterator[Paragraph]:
    for speech in range(2 * size):
        yield from [line(f"{surname(speech % 5)}.", CENTRED), line(f"{words(20)}. (Уходит.)")]


def apparatus(size: int) -> Iterator[Paragraph]:
    for page in range(1, size + 1):
        yield line(f"— {page} —", CENTRED)
        text = Run(f"{words(30)} с {surname(page)}ым, см. с. {chance.randint(1, size)}. {words(3)}")
        yield Paragraph([text, Run(str(page), Look(script="sup"))])
    yield line("Примечания", CENTRED)
    yield from (line(f"{number}. {words(12)}.") for number in range(1, size + 1))
    yield line("Указатель имен", CENTRED)
    yield from (line(f"{surname(number)} Н. И. {number}") for number in range(1, size + 1))


def seconds(make: Callable[[int], Iterator[Paragraph]], size: int) -> float:
    """The best of three runs, with the garbage collector on as it is in use."""
    document = Document(list(make(size)))
    return min(timeit.repeat(lambda: mark(document), "gc.enable()", time.process_time, repeat=3, number=1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=900)
    parser.add_argument("--works", type=int, default=10_000)
    args = parser.parse_args()
    for make in (paged_prose, poems, play, apparatus):
        seconds(make, 20)
        small, large = seconds(make, args.pages), seconds(make, 10 * args.pages)
        name = make.__name__.replace("_", " ")
        report(f"Marking {name}, {args.pages} pages, processor time", small, "s")
        report("  ten times the input / the input", large / small, at_most=12)
    with tempfile.TemporaryDirectory() as scratch:
        folder, project = Path(scratch, "works"), Path(scratch, "project")
        folder.mkdir()
        for number in range(args.works):
            body = "\n".join(f"<div><head>{words(2)}</head><p>{words(35)}.</p></div>" for _ in range(7))
            (folder / f"work{number}.xml").write_text(skeleton(words(3), body), "utf-8")
        run([*IZVOD, "init", project])
        cost = run([*IZVOD, "add", project, folder, "--book", "BULK"])
        report(
            f"izvod add, {args.works} works of 3 KB, whole process", args.works / cost.seconds, "works/s", at_least=500
        )
        report("  memory", cost.megabytes, "MB")


if __name__ == "__main__":
    main()
