"""The `izvod my-work` command."""

import argparse

from izvod.app.cli.projects import add_json, add_project, opened, print_works
from izvod.core.i18n import later, tr

HELP = later("list what you hold, wait for or have been given")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("--of", default="", metavar="LOGIN", help=tr("someone else's work"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    with opened(args) as project:
        print_works(project, project.assignments.my_work(args.of), args.json)
