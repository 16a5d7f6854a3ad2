"""`izvod mark` on a large Cyrillic RTF beside pandoc and striprtf, and on FineReader's DOCX; the trip through Word.

Times are the CPU time of whole processes.
"""

import argparse
import os
import random
import sys
import tempfile
from pathlib import Path

import pypandoc

from benchmarks.harness import IZVOD, Cost, report, run
from benchmarks.recognised_volume import write_volume

WORDS = (
    "и в не на что он она было уже только когда берег вечер дорога письмо голос окно рука долго тихо снова смотрел "
    "говорила думал вернулся старый тёмный последний перевозчик деревня рассказывать неожиданно воспоминание"
)
VOLUME_PAGES = 500
HEADER = (
    r"{\rtf1\ansi\ansicpg1251\uc1\deff0\deflang1049{\fonttbl{\f0\froman\fcharset204 Times New Roman;}}"
    r"{\stylesheet{\qj\f0\fs24 Normal;}{\s1\qc\outlinelevel0\b\f0\fs32\sbasedon0 heading 1;}}"
    "\n"
)
STRIPRTF = (
    "import sys, pathlib; from striprtf.striprtf import rtf_to_text;"
    "text = rtf_to_text(pathlib.Path(sys.argv[1]).read_text('cp1251'), 'cp1251');"
    "pathlib.Path(sys.argv[2]).write_text(text, 'utf-8')"
)


def novel(size: int, unicode: bool) -> bytes:
    """Chapters of prose with italics and footnotes, in runs that carry Word's usual clutter."""
    chance, words = random.Random(1), WORDS.split()
    letters = {
        ord(one): rf"\u{ord(one)}\'3f" if unicode else rf"\'{one.encode('cp1251').hex()}"
        for one in WORDS + WORDS.upper()
        if one != " "
    }

    def sentence() -> str:
        return " ".join(chance.choices(words, k=chance.randint(4, 16))).capitalize() + ". "

    def run_of(text: str, look: str = "") -> str:
        return (
            rf"{{\rtlch\fcs1 \af0 \ltrch\fcs0 {look}\insrsid{chance.randrange(9000, 9040)} {text.translate(letters)}}}"
        )

    parts, written = [HEADER], 0
    while written < size:
        if len(parts) % 60 == 1:
            part = r"\pard\plain\s1\qc\outlinelevel0\b\f0\fs32 " + run_of(sentence()[:-2])
        else:
            part = r"\pard\plain\ltrpar\qj\fi709\li0\ri0\widctlpar\f0\fs24\lang1049 "
            for _ in range(chance.randint(1, 7)):
                part += run_of(sentence(), r"\i" if chance.random() < 0.1 else "")
            if chance.random() < 0.1:
                part += rf"{{\super\chftn{{\footnote\pard\plain\fs20{{\super\chftn}} {run_of(sentence())}}}}}"
        parts.append(part + "\\par\n")
        written += len(parts[-1])
    return "".join([*parts, "}"]).encode("ascii")


def cpu_cost(command: list[str | Path]) -> Cost:
    """Windows does not count a child's CPU time, so there it is the time on the clock."""
    before, cost, after = os.times(), run(command), os.times()
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return Cost(seconds or cost.seconds, cost.megabytes)


def best(command: list[str | Path], repeats: int) -> Cost:
    return min((cpu_cost(command) for _ in range(repeats)), key=lambda cost: cost.seconds)


def measure_volumes(volumes: list[Path], repeats: int, scratch: Path) -> None:
    def mark(volume: Path, repeats: int) -> Cost:
        return best([*IZVOD, "mark", volume, "-o", scratch / "volume.xml"], repeats)

    invented = write_volume(scratch / "invented.docx", VOLUME_PAGES, WORDS.split())
    costs = {volume: mark(volume, repeats) for volume in [invented, *volumes]}
    for volume, cost in costs.items():
        report(f"FineReader's {volume.name}", cost.seconds, "s", at_most=6)
        report("  memory", cost.megabytes, "MB", at_most=400)
    tenfold = mark(write_volume(scratch / "tenfold.docx", 10 * VOLUME_PAGES, WORDS.split()), 1)
    report("Ten times the pages / the pages", tenfold.seconds / costs[invented].seconds, at_most=12)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, default=5)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("volumes", type=Path, nargs="*", help="DOCX files that FineReader wrote")
    args = parser.parse_args()
    size = int(args.megabytes * 1e6)
    with tempfile.TemporaryDirectory() as scratch:
        source, markup, out = Path(scratch, "novel.rtf"), Path(scratch, "novel.xml"), Path(scratch, "out")
        mark: list[str | Path] = [*IZVOD, "mark", source, "-o", markup]
        for spelling, unicode in (("Unicode escapes", True), ("code-page bytes", False)):
            source.write_bytes(novel(size, unicode))
            ours = best(mark, args.repeats)
            pandoc = best([pypandoc.get_pandoc_path(), source, "-t", "tei", "-o", out], args.repeats)
            striprtf = best([sys.executable, "-c", STRIPRTF, source, out], args.repeats)
            print(f"{args.megabytes:g} MB of RTF, Cyrillic as {spelling}")
            for name, cost in (("izvod mark", ours), ("pandoc", pandoc), ("striprtf", striprtf)):
                report(f"  {name}", cost.seconds, "s")
            report("  ours / pandoc", ours.seconds / pandoc.seconds, at_most=0.333)
            report("  ours / striprtf", ours.seconds / striprtf.seconds, at_most=2)
            report("  memory", ours.megabytes, "MB", at_most=300)
        word = out.with_suffix(".docx")
        report("The same novel to Word", cpu_cost([*IZVOD, "to-word", markup, "-o", word]).seconds, "s")
        report("And back", cpu_cost([*IZVOD, "from-word", markup, word, "-o", out]).seconds, "s")
        source.write_bytes(novel(10 * size, unicode=False))
        report("Ten times the input / the input", cpu_cost(mark).seconds / ours.seconds, at_most=12)
        measure_volumes(args.volumes, args.repeats, Path(scratch))


if __name__ == "__main__":
    main()
