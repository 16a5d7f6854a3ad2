"""How the time and memory of `izvod from-word` grow with the length of one paragraph."""

import argparse
import random
import tempfile
from pathlib import Path

from benchmarks.harness import IZVOD, Cost, report, run
from benchmarks.planted import WORDS
from izvod.dtd.markup import skeleton

_MARKUP = ("<persName>{}</persName>", '<hi rend="italic">{}</hi>', '<pb n="1"/>{}', '{}<note n="*">Да.</note>')


def paragraph(count: int, corrected: bool) -> str:
    """One word in a hundred is marked up, and one in two hundred is corrected."""
    chance = random.Random(1)
    words = chance.choices(WORDS, k=count)
    for at in range(0, count, 100):
        words[at] = chance.choice(_MARKUP).format(words[at])
    for at in range(50, count, 200) if corrected else ():
        words[at] += "ъ"
    return skeleton("Опыт", f"<p>{' '.join(words)}</p>")


def measure(count: int, folder: Path) -> Cost:
    source, corrected, word, result = (folder / name for name in ("a.xml", "b.xml", "b.docx", "c.xml"))
    source.write_bytes(paragraph(count, corrected=False).encode())
    corrected.write_bytes(paragraph(count, corrected=True).encode())
    run([*IZVOD, "to-word", corrected, "-o", word])
    cost = run([*IZVOD, "from-word", source, word, "-o", result, "--force"])
    if result.read_bytes() != corrected.read_bytes():
        raise SystemExit("The corrections did not come back as they were made.")
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--words", type=int, default=200_000)
    count = parser.parse_args().words
    with tempfile.TemporaryDirectory() as scratch:
        small, large = (measure(size, Path(scratch)) for size in (count // 10, count))
    report(f"From Word, one paragraph of {count} words", large.seconds, "s")
    report("  memory", large.megabytes, "MB")
    report("  time / that of a tenth", large.seconds / small.seconds, at_most=10)


if __name__ == "__main__":
    main()
