"""The `izvod log` command."""

import argparse

from izvod.app.cli.console import print_json, print_table
from izvod.app.cli.projects import add_json, add_project, local_time, one_line, opened, positive
from izvod.core.i18n import later, tr

HELP = later("show who did what, newest first")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("path", nargs="?", metavar="PATH")
    parser.add_argument("--by", default="", metavar="LOGIN", help=tr("only what this person did"))
    parser.add_argument("--limit", type=positive, default=100, metavar="N", help=tr("show at most this many"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    with opened(args) as project:
        entries = project.history.log(args.path, author=args.by, limit=args.limit)
    if args.json:
        print_json(entries)
    else:
        print_table(
            (one.change, local_time(one.date), one.author, one.label, one.path, one_line(one.detail)) for one in entries
        )
