"""The `izvod rename` command."""

import argparse

from izvod.app.cli.projects import add_path, opened
from izvod.core import InputError
from izvod.core.i18n import later, tr

HELP = later("rename an object or change its description; links to it still work")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    parser.add_argument("name", nargs="?", metavar="NAME")
    parser.add_argument("--description", metavar="TEXT")


def run(args: argparse.Namespace) -> None:
    if args.name is None and args.description is None:
        raise InputError(tr("Give a new name, or --description."))
    with opened(args, writing=True) as project:
        with project.transaction():
            node = project.tree.get(args.path)
            if args.name is not None:
                node = project.tree.rename(node, args.name)
            if args.description is not None:
                project.tree.describe(node, args.description)
        print(node.path)
