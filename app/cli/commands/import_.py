"""`izvod import`: an export, into an empty project."""

import argparse
from pathlib import Path

from izvod.app.cli.console import progress_bar, say
from izvod.app.cli.projects import (
    add_project,
    opened,
)
from izvod.core.i18n import later, tr

HELP = later("bring an export into an empty project")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("folder", type=Path, metavar="DIR")


def run(args: argparse.Namespace) -> int:
    from izvod.repository.importing import import_project

    with opened(args, writing=True) as project:
        with progress_bar() as progress:
            import_project(project, args.folder, progress)
        say(tr("Works imported: {count}.", count=project.selections.count()))
    return 0
