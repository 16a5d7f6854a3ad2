"""The `izvod frequencies` command."""

import argparse

from izvod.app.cli.console import print_json, print_table, progress_bar
from izvod.app.cli.projects import add_json, add_works, chosen_works, opened
from izvod.core.i18n import later, tr

HELP = later("count the word forms of a book, or of any works")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_works(parser)
    parser.add_argument(
        "--order", choices=("common", "rare", "alphabet", "ending"), default="common", help=tr("the order of the list")
    )
    parser.add_argument("--doubtful", action="store_true", help=tr("only the doubtful words"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.proofing.book import texts_of
    from izvod.pipelines.proofing.frequency import frequency_list, ordered

    with opened(args) as project, progress_bar() as progress:
        texts = texts_of(project, chosen_works(project, args), progress=progress)
        counted = frequency_list((data for _, data in texts), project.words.all())
    entries = ordered((one for one in counted if one.doubts or not args.doubtful), args.order)
    if args.json:
        print_json([{"word": one.word, "count": one.times, "doubts": one.doubts} for one in entries])
    else:
        print_table((one.times, one.word, "?" if one.doubts else "") for one in entries)
