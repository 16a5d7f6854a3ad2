"""The `izvod move` command."""

import argparse

from izvod.app.cli.projects import add_path, add_position, opened
from izvod.core.i18n import later, tr

HELP = later("move a work or a branch; links to it still work")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    parser.add_argument("parent", metavar="PARENT", help=tr("the path of its new parent; / is the root"))
    add_position(parser)


def run(args: argparse.Namespace) -> None:
    with opened(args, writing=True) as project:
        print(project.tree.move(args.path, args.parent, index=args.at and args.at - 1).path)
