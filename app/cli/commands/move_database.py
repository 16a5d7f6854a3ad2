"""`izvod move-database`: the project to PostgreSQL, or back."""

import argparse

from izvod.app.cli.console import progress_bar, say
from izvod.app.cli.projects import (
    add_project,
    opened,
)
from izvod.core.i18n import later, tr

HELP = later("move the project to PostgreSQL for a team, or back to SQLite")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("target", metavar="URL|sqlite", help=tr("an empty PostgreSQL database, or the word sqlite"))


def run(args: argparse.Namespace) -> int:
    from izvod.repository.moving import move_database
    from izvod.repository.settings import Settings

    with opened(args) as project, progress_bar() as progress:
        move_database(project, "" if args.target.lower() == "sqlite" else args.target, progress=progress)
    say(tr("The project is now on {database}.", database=Settings(args.project).database or "SQLite"))
    return 0
