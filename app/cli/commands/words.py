"""The `izvod words` command."""

import argparse

from izvod.app.cli.console import print_lines
from izvod.app.cli.projects import add_project, opened
from izvod.core.i18n import later

HELP = later("list, add or remove the project's own rightly spelt words")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("--add", nargs="+", default=[], metavar="WORD")
    parser.add_argument("--remove", nargs="+", default=[], metavar="WORD")


def run(args: argparse.Namespace) -> None:
    with opened(args) as project:
        for word in args.add:
            project.words.add(word)
        for word in args.remove:
            project.words.remove(word)
        print_lines(sorted(project.words.all()))
