"""The `izvod revert` command."""

import argparse

from izvod.app.cli.projects import add_message, add_path, opened
from izvod.core.i18n import later

HELP = later("store a work's earlier text as its newest version")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    parser.add_argument("version", metavar="V")
    add_message(parser)


def run(args: argparse.Namespace) -> None:
    with opened(args, writing=True) as project:
        print(project.texts.restore(args.path, args.version, message=args.message).label)
