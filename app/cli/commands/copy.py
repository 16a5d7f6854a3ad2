"""The `izvod copy` command."""

import argparse

from izvod.app.cli.console import progress_bar
from izvod.app.cli.projects import add_works, chosen_works, opened
from izvod.core.i18n import later, tr

HELP = later("copy works into a book, or place them in an alternative tree")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_works(parser)
    parser.add_argument(
        "--to", required=True, metavar="PATH", help=tr("a book, or a place in another tree such as /NAME")
    )


def run(args: argparse.Namespace) -> None:
    with opened(args, writing=True) as project, progress_bar() as progress:
        for node in project.bulk.copy(chosen_works(project, args), args.to, progress=progress):
            print(node.path)
