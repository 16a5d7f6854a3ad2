"""The `izvod move-database` command."""

import argparse

from izvod.app.cli.console import progress_bar, say
from izvod.app.cli.projects import add_project, opened
from izvod.core.i18n import later, tr

HELP = later("move the project to PostgreSQL for a team, or back to SQLite")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument(
        "target",
        metavar="URL|sqlite|here",
        help=tr("an empty PostgreSQL database; sqlite; or here, when a team's folder has moved"),
    )


def run(args: argparse.Namespace) -> None:
    from izvod.repository.settings import ProjectSettings
    from izvod.repository.team.database_move import claim_folder, move_database

    if args.target.lower() == "here":
        claim_folder(args.project)
        say(tr("The team's folder is now {folder}. Check its files with `izvod verify`.", folder=args.project))
        return
    with opened(args) as project, progress_bar() as progress:
        move_database(project, "" if args.target.lower() == "sqlite" else args.target, progress=progress)
    say(tr("The project is now on {database}.", database=ProjectSettings(args.project).database or "SQLite"))
