"""The `izvod projections` command."""

import argparse

from izvod.app.cli.console import print_table
from izvod.app.cli.projects import add_project, one_line, opened
from izvod.core.i18n import later

HELP = later("list, save or forget selections; use one as --where @NAME")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--save", nargs=2, metavar=("NAME", "QUERY"))
    action.add_argument("--forget", metavar="NAME")


def run(args: argparse.Namespace) -> None:
    with opened(args) as project:
        if args.save:
            project.selections.save(*args.save)
        elif args.forget:
            project.selections.forget(args.forget)
        print_table((name, one_line(where)) for name, where in project.selections.saved().items())
