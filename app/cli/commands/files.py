"""The `izvod files` command."""

import argparse
import sys
from pathlib import Path

from izvod.app.cli.console import print_table
from izvod.app.cli.projects import add_path, opened
from izvod.core.i18n import later, tr

HELP = later("list, attach, fetch or detach a work's originals, pictures and scans")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--attach", type=Path, nargs="+", default=[], metavar="FILE")
    action.add_argument("--get", metavar="NAME", help=tr("print the file's bytes"))
    action.add_argument("--detach", metavar="NAME")
    parser.add_argument("--role", choices=("original", "picture", "scan"), default="picture")


def run(args: argparse.Namespace) -> None:
    with opened(args, writing=bool(args.attach)) as project:
        if args.get:
            sys.stdout.buffer.write(project.files.read(args.path, args.get))
            return
        if args.detach:
            project.files.detach(args.path, args.detach)
        elif args.attach:
            with project.transaction():
                for file in args.attach:
                    project.files.attach(args.path, file.name, args.role, file)
        print_table((one.name, one.role, one.size, one.sha256) for one in project.files.of(args.path))
