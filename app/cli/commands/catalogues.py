"""The `izvod catalogues` command."""

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.cli.console import print_json, print_table, progress_bar, say
from izvod.app.cli.projects import add_json, one_line, opened, positive
from izvod.core import InputError, IzvodError
from izvod.core.i18n import later, tr, tr_plural

if TYPE_CHECKING:
    from izvod.pipelines.catalogues.catalogue import Catalogue, CatalogueReply
    from izvod.repository.describing import Card

HELP = later("find a book in library catalogues, and fill in a card from its record")
_MOST = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", nargs="?", type=Path, metavar="PROJECT", help=tr("the project's folder"))
    parser.add_argument("--author", default="", metavar="NAME", help=tr("the author's surname"))
    parser.add_argument("--title", default="", metavar="WORDS", help=tr("words of the title"))
    parser.add_argument("--isbn", default="", metavar="N", help=tr("the ISBN, with hyphens or without"))
    parser.add_argument(
        "--in",
        dest="chosen",
        action="append",
        default=[],
        metavar="CATALOGUE",
        help=tr("its name, number or address; repeat it for several; by default, all in the settings"),
    )
    parser.add_argument("--file", type=Path, metavar="FILE", help=tr("take the records from a MARC file instead"))
    parser.add_argument("--start", type=positive, default=1, metavar="N", help=tr("the first record to show"))
    parser.add_argument("--limit", type=positive, default=20, metavar="N", help=tr("records from each catalogue"))
    parser.add_argument("--fill", metavar="PATH", help=tr("fill in the card of this book or work"))
    parser.add_argument("--record", metavar="N.N", help=tr("with --fill, the record's number as it was listed"))
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    if args.fill and not args.project:
        raise InputError(tr("Name the project whose card is to be filled in."))
    if args.record and not re.fullmatch(r"[1-9]\d{0,8}\.[1-9]\d{0,8}", args.record):
        raise InputError(tr("“{term}” is not understood. Expected: {expected}.", term=args.record, expected="1.2"))
    if not (args.file or args.author or args.title or args.isbn or args.fill):
        listed = [(number, one.name, one.address) for number, one in _catalogues(args).items()]
        if args.json:
            print_json([dict(zip(("number", "name", "address"), line, strict=True)) for line in listed])
        else:
            print_table(listed)
        return 0
    replies, status = ({1: _file_reply(args)}, 0) if args.file else _search(args)
    found = {
        f"{number}.{place}": (reply.catalogue.name, card)
        for number, reply in replies.items()
        for place, card in reply.cards
    }
    if args.fill and (args.record in found if args.record else len(found) == 1 and not status):
        _fill(args, *found[args.record or next(iter(found))])
        return 0
    _show(found, args.json)
    if args.fill and found:
        say(tr("The card is unchanged. Choose one of these records with --record."))
    return status or int(bool(args.fill))


def _catalogues(args: argparse.Namespace) -> "dict[int, Catalogue]":
    """The chosen ones, by their numbers in the settings. An address that is not there gets a further number."""
    from izvod.app import preferences
    from izvod.pipelines.catalogues.catalogue import Catalogue

    settings, faults = preferences.load(args.project and args.project / "shared")
    say(*faults)
    known = dict(enumerate(map(Catalogue.read, settings["catalogues"]), 1))
    chosen = {} if args.chosen else known
    for word in args.chosen:
        named = {number: one for number, one in known.items() if word.casefold() in (str(number), one.name.casefold())}
        if not named and "/" not in word:
            raise InputError(tr("There is no catalogue “{name}”. `izvod catalogues` lists them.", name=word))
        chosen |= named or {max([*known, *chosen], default=0) + 1: Catalogue.read({"address": word})}
    return chosen


def _search(args: argparse.Namespace) -> "tuple[dict[int, CatalogueReply], int]":
    from izvod.pipelines.catalogues.catalogue import CatalogueQuery
    from izvod.pipelines.catalogues.search import search_catalogues

    catalogues, start, count = _catalogues(args), args.start, min(args.limit, _MOST)
    if args.record:
        number, start = map(int, args.record.split("."))
        catalogues, count = {key: one for key, one in catalogues.items() if key == number}, 1
    if not catalogues:
        raise InputError(tr("There is no catalogue “{name}”. `izvod catalogues` lists them.", name=args.record or ""))
    with progress_bar() as progress:
        query = CatalogueQuery(args.author, args.title, args.isbn)
        outcomes = search_catalogues(list(catalogues.values()), query, start, count, progress)
    replies, statuses = {}, []
    for number, outcome in zip(catalogues, outcomes, strict=True):
        if isinstance(outcome, IzvodError):
            say(outcome)
            statuses.append(outcome.exit_status)
        else:
            replies[number] = outcome
            counted = tr_plural("{count} record found", "{count} records found", count=outcome.total)
            say(f"{outcome.catalogue.name}: {counted}.", *outcome.warnings)
    return replies, (1 if replies else max(statuses)) if statuses else 0


def _file_reply(args: argparse.Namespace) -> "CatalogueReply":
    from izvod.pipelines.catalogues.catalogue import Catalogue, CatalogueReply
    from izvod.repository.describing.bibliography.marc_files import read_marc

    records = read_marc(args.file)
    say(*records.warnings)
    return CatalogueReply(Catalogue(args.file.name, ""), cards=list(enumerate((card for _, card in records.cards), 1)))


def _show(found: "dict[str, tuple[str, Card]]", as_json: bool) -> None:
    from izvod.repository.describing.bibliography.citation import format_description

    if as_json:
        print_json(
            [
                {"record": key, "catalogue": name, "formatted": format_description(card), "card": card.to_json()}
                for key, (name, card) in found.items()
            ]
        )
    else:
        print_table((key, one_line(format_description(card))) for key, (_, card) in found.items())


def _fill(args: argparse.Namespace, source: str, found: "Card") -> None:
    from izvod.pipelines.catalogues.catalogue import COPY_FIELDS
    from izvod.repository.describing import Card
    from izvod.repository.describing.bibliography.gost import redescribed
    from izvod.repository.describing.card import card_changes, joined

    found = Card(field for field in found if args.file or field.name not in COPY_FIELDS)
    with opened(args, writing=True) as project, project.transaction():
        before = project.cards.get(node := project.tree.subject(args.fill))
        project.cards.set(node, after := redescribed(before, found), message=tr("Imported from {file}", file=source))
        changes = card_changes(before, after)
        print_table(
            (project.profile.label(name), one_line(joined(old)) or "—", "→", one_line(joined(new)) or "—")
            for name, old, new in changes
        )
