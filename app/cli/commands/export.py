"""The `izvod export` command."""

import argparse
from pathlib import Path

from izvod.app.cli.console import progress_bar, say
from izvod.app.cli.projects import add_project, add_where, opened
from izvod.core.i18n import later, tr

HELP = later("write the whole project, history included, as plain files")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR", help=tr("a new or empty folder"))
    add_where(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.repository.safekeeping.exporter import export_project

    with opened(args) as project, progress_bar() as progress:
        export_project(project, args.output, where=args.where, progress=progress)
    say(tr("Exported to {folder}.", folder=args.output))
