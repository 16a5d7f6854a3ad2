"""The auto-marker on real files: valid markup from each, and the structure of plays set in many printers' layouts.

The folder holds rtf/, docx/, tei/ (with plays in tei/rusdracor/) and schemas/tei_all.rng. It needs jing.
"""

import argparse
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from lxml import etree

from benchmarks.harness import report
from izvod.core import InputError
from izvod.dtd.markup import EDITION_DTD
from izvod.dtd.parser import local_name
from izvod.pipelines.automark.marker import mark
from izvod.pipelines.formatted import Document, Layout, Look, Paragraph, Run
from izvod.pipelines.intake import convert

KINDS = ("head", "speaker", "stage", "l", "p")
# For each kind in turn: its alignment, type, size, left indent (>) and first-line indent (+).
LAYOUTS = {
    "no italics": ("bold", "center small_caps", ">70 9", ">30", "justify"),
    "all display type italic": ("center italic 13", ">120 italic", "right italic 9", "", "+14"),
    "hanging speeches": ("center", "center caps", "+14 italic", ">40", ">14 +-14"),
    "speakers set like headings": ("center bold", "center bold", "center", ">60", "+14"),
    "speakers set like directions": ("center bold", "center 9", "center 9", ">60", "+14"),
    "verse set like prose": ("14", "bold", "italic", "", ""),
    "run-in speakers, spaced": ("center bold", "center spaced", "center italic", ">60", "+14"),
    "run-in speakers, plain": ("center bold", "center", ">40 9", ">60", "+14"),
    "no formatting at all": ("",) * 5,
}


def setting(description: str) -> tuple[Layout, Look]:
    layout, look = Layout(), Look(size=11)
    for word in description.split():
        if word[0] in ">+":
            layout = replace(layout, **{"left_indent" if word[0] == ">" else "first_indent": int(word[1:])})
        elif word in ("center", "right", "justify"):
            layout = replace(layout, align=word)
        else:
            look = replace(look, **({"size": int(word)} if word.isdecimal() else {word: True}))
    return layout, look


def blocks(element: etree._Element) -> list[etree._Element]:
    found = element.iter(*(f"{{*}}{kind}" for kind in KINDS))
    return [block for block in found if not any(local_name(one) in KINDS for one in block.iterancestors())]


def printed(play: list[etree._Element], name: str) -> Iterator[Paragraph]:
    settings = dict(zip(KINDS, map(setting, LAYOUTS[name]), strict=True))
    waiting: list[Run] = []
    for position, block in enumerate(play):
        layout, look = settings[local_name(block)]
        aside = replace(look, italic=settings["stage"][1].italic)
        parts = [(block.text, look)]
        for child in block:
            parts += [("".join(child.itertext()), aside if local_name(child) == "stage" else look), (child.tail, look)]
        waiting += [Run(re.sub(r"\s+", " ", text), own) for text, own in parts if text]
        following = "".join(
            "(" if local_name(one) == "stage" and (one.text or "").startswith("(") else f"<{local_name(one)}>"
            for one in play[position + 1 : position + 3]
        )
        opens = local_name(block) == "speaker" or (local_name(block) == "stage" and len(waiting) > len(parts))
        if name.startswith("run-in") and opens and following.startswith(("<p>", "(<p>")):
            waiting.append(Run(" ", settings["p"][1]))
        else:
            yield Paragraph(list(waiting), layout)
            waiting = []


def tally(play: list[etree._Element]) -> Counter[tuple[str, str]]:
    return Counter((local_name(block), re.sub(r"[\W\d]", "", "".join(block.itertext()))) for block in play)


def score_layouts(folder: Path) -> None:
    plays = []
    for path in sorted(folder.glob("*.xml")):
        body = etree.parse(path).find(".//{*}body")
        etree.strip_elements(body, "{*}note", with_tail=False)
        plays.append(blocks(body))
    for name in LAYOUTS:
        agreed: Counter[str] = Counter()
        total: Counter[str] = Counter()
        for play in plays:
            markup = mark(Document(list(printed(play, name)))).markup
            wanted, found = tally(play), tally(blocks(etree.fromstring(markup.encode()).find("{*}text")))
            agreed.update(kind for kind, _ in (wanted & found).elements())
            total.update(kind for kind, _ in (wanted + found).elements())
        lowest = min(KINDS, key=lambda kind: agreed[kind] / total[kind])
        report(f"Lowest F1, {name} ({lowest})", 2 * agreed[lowest] / total[lowest])


def check_validity(corpus: Path) -> None:
    dtd = etree.DTD(str(EDITION_DTD))
    patterns = ("rtf/*/*.rtf", "docx/*/*.docx", "tei/*/*.xml")
    with tempfile.TemporaryDirectory() as scratch:
        written, invalid = [], 0
        for path in sorted(path for pattern in patterns for path in corpus.glob(pattern)):
            try:
                data = convert(path).data
            except InputError as error:
                print(f"Refused: {error}")
                continue
            invalid += not dtd.validate(etree.fromstring(data))
            written.append(Path(scratch, f"{path.parent.name}-{path.name}.xml"))
            written[-1].write_bytes(data)
        jing = subprocess.run(["jing", corpus / "schemas" / "tei_all.rng", *written], capture_output=True, text=True)
    print(jing.stdout, end="")
    report("Files converted", len(written))
    report("  invalid under the edition DTD", invalid, at_most=0)
    report("  errors under tei_all", len(jing.stdout.splitlines()) or jing.returncode, at_most=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    corpus = parser.parse_args().corpus
    check_validity(corpus)
    score_layouts(corpus / "tei" / "rusdracor")


if __name__ == "__main__":
    main()
