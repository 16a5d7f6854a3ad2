"""How often a description's title, year, place and publisher are read right: `python -m benchmarks.gost FILE.jsonl`.

Each line holds a description's `text` and the BibTeX `fields` that it was typeset from. A field counts where the
reference has it and the description prints it. A value is right if its letters and digits equal the reference's.
"""

import argparse
import json
import re
from pathlib import Path

from benchmarks.harness import report
from izvod.repository.describing.bibliography.citation import format_description
from izvod.repository.describing.bibliography.gost import parse_description

REFERENCE_FIELDS = {"title": ["title"], "year": ["year", "date"], "place": ["location"], "publisher": ["publisher"]}


def letters(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?", default=Path("../shared/corpus/biblio/gost.jsonl"))
    parser.add_argument("--misses", action="store_true", help="list what was read wrongly")
    args = parser.parse_args()
    records = [json.loads(line) for line in args.file.read_text(encoding="utf-8").splitlines()]
    cards = [parse_description(record["text"]) for record in records]
    for name, sources in REFERENCE_FIELDS.items():
        right = printed = 0
        for record, card in zip(records, cards, strict=True):
            expected = next((record["fields"][source] for source in sources if source in record["fields"]), "")
            if not expected or letters(expected) not in letters(record["text"]):
                continue
            printed += 1
            if letters("".join(card.values(name))) == letters(expected):
                right += 1
            elif args.misses:
                print(f"  {name}: {card.values(name)} for {expected!r}")
        report(f"{name}, right in {right} of {printed}", 100 * right / printed, "%", at_least=90)
    again = [parse_description(format_description(card)) for card in cards]
    kept = sum(
        all(old.values(name) == new.values(name) for name in (*REFERENCE_FIELDS, "author", "pages"))
        for old, new in zip(cards, again, strict=True)
    )
    report("the same main fields after formatting and reading again", 100 * kept / len(cards), "%")


if __name__ == "__main__":
    main()
