"""How much of other people's TEI comes back from `izvod add` and `izvod build --format tei`.

The folder holds tei/, with a folder for each edition, and schemas/tei_all.rng. It needs jing.
"""

import argparse
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from lxml import etree

from benchmarks.harness import report
from izvod.pipelines.edition import build
from izvod.pipelines.edition.packages.common import FileNames
from izvod.pipelines.intake import add_files
from izvod.repository import Project

EDITIONS = ("rusdracor", "dostoevsky", "kamen", "other")


def inventory(file: Path) -> Counter[tuple[str, ...]]:
    """Each element with its whole path and its own letters, and each attribute with its path and its value."""
    found: Counter[tuple[str, ...]] = Counter()
    for element in etree.parse(file).iter(etree.Element):
        path = "/".join(etree.QName(one).localname for one in [element, *element.iterancestors()][::-1])
        found[path, "".join("".join(element.xpath("text()")).split())] += 1
        found.update((path, name, " ".join(value.split())) for name, value in element.items())
    return found


def schema_errors(schema: Path, files: Iterable[Path]) -> dict[Path, Counter[str]]:
    errors: dict[Path, Counter[str]] = {file: Counter() for file in files}
    jing = subprocess.run(["jing", schema, *errors], capture_output=True, text=True)
    for line in jing.stdout.splitlines():
        found = re.fullmatch(r"(.*?):\d+:\d+: ([^;]*).*", line)
        assert found, line
        errors[Path(found[1])][found[2]] += 1
    return errors


def measure(corpus: Path, edition: str, scratch: Path) -> None:
    sources = sorted((corpus / "tei" / edition).glob("*.xml"))
    with Project.create(scratch / "project", title=edition) as project:
        paths = add_files(project, sources, "B").paths
        cards = [project.cards.get(path) for path in paths]
        for path in paths:
            (scratch / f"{Path(path).name}.xml").write_bytes(project.texts.read(path))
        build(project, scratch / "out", format="tei", draft=True)
    names = FileNames()
    exported = [scratch / "out" / f"{names.take(path)}.xml" for path in paths]
    stored = sorted(scratch.glob("*.xml"))
    errors = schema_errors(corpus / "schemas" / "tei_all.rng", [*sources, *exported, *stored])
    total = 0
    lost: Counter[tuple[str, ...]] = Counter()
    new: Counter[str] = Counter()
    for source, result in zip(sources, exported, strict=True):
        given = inventory(source)
        total += given.total()
        lost += given - inventory(result)
        new += errors[result] - errors[source]
    for item, count in [*lost.most_common(5), *new.most_common(5)]:
        print(f"    {count} × {item}")
    report(f"{edition}: of {total:,} elements and attributes, % back", 100 - 100 * lost.total() / total, at_least=99.5)
    report("  new errors under tei_all", new.total(), at_most=0)
    report("  errors of the stored texts under tei_all", sum(errors[file].total() for file in stored), at_most=0)
    report(f"  of {len(cards)} cards, with a date of writing", sum(bool(card.first("date")) for card in cards))
    report(
        "  with neither that nor their source's year",
        sum(not {"date", "year"} & {*card.names()} for card in cards),
        at_most=0,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("editions", nargs="*", default=EDITIONS)
    arguments = parser.parse_args()
    for edition in arguments.editions:
        with tempfile.TemporaryDirectory() as scratch:
            measure(arguments.corpus.resolve(), edition, Path(scratch).resolve())


if __name__ == "__main__":
    main()
