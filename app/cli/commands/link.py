"""The `izvod link` command."""

import argparse

from izvod.app.cli.console import attributes, print_json, print_table, progress_bar, say
from izvod.app.cli.projects import add_json, add_project, one_line, opened
from izvod.core import InputError
from izvod.core.i18n import later, tr, tr_plural

HELP = later("link a book's commentary, indexes, page references and names; list the doubtful links")
_KEY_LENGTH = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("book", metavar="BOOK", help=tr("the book's code"))
    parser.add_argument("--accept", nargs="+", default=[], metavar="KEY", help=tr("make these doubtful links"))
    parser.add_argument("--reject", nargs="+", default=[], metavar="KEY", help=tr("never offer these links again"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.intake import accept_offers, link_book, reject_offers

    with opened(args, writing=True) as project:
        with progress_bar() as progress:
            intake = link_book(project, args.book, progress=progress)
        keyed = [(offer.key[:_KEY_LENGTH], offer) for offer in intake.offers]
        if unknown := {*args.accept, *args.reject} - {key for key, _ in keyed}:
            keys = ", ".join(sorted(unknown))
            raise InputError(tr("No doubtful link has the key {keys}. List the links again.", keys=keys))
        accepted = [offer for key, offer in keyed if key in args.accept]
        with project.transaction():
            accept_offers(project, accepted)
            reject_offers(project, (offer for key, offer in keyed if key in args.reject))
    settled = {offer.place for offer in accepted}
    left = [(key, offer) for key, offer in keyed if key not in args.reject and offer.place not in settled]
    say(*intake.notices)
    made = tr_plural("{count} link was made.", "{count} links were made.", count=intake.links + len(settled))
    say(made + " " + tr_plural("{count} is doubtful.", "{count} are doubtful.", count=len(left)))
    fields = ("path", "words", "context", "target", "label", "doubt")
    if args.json:
        print_json([{"key": key} | attributes(offer, *fields) for key, offer in left])
    else:
        print_table((key, offer.path, one_line(str(offer))) for key, offer in left)
