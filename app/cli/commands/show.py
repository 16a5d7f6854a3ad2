"""The `izvod show` command."""

import argparse
import sys

from izvod.app.cli.projects import add_path, opened
from izvod.core.i18n import later, tr

HELP = later("print a work's text")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    parser.add_argument("--version", default="", metavar="V", help=tr("a version such as 3.1; the newest by default"))


def run(args: argparse.Namespace) -> None:
    with opened(args) as project:
        sys.stdout.buffer.write(project.texts.read(args.path, version=args.version))
