"""`izvod login`: this person's login to a team's database."""

import argparse

from izvod.app.cli.console import say
from izvod.app.cli.projects import (
    add_project,
    ask_password,
)
from izvod.core import InputError
from izvod.core.i18n import later, tr

HELP = later("remember your login to a team's database, on this computer")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("login", metavar="LOGIN")


def run(args: argparse.Namespace) -> int:
    from izvod.repository import Project
    from izvod.repository.settings import Settings

    if not Settings(args.project).database:
        raise InputError(tr("{folder} is on SQLite, which needs no login.", folder=args.project))
    with Project.open(args.project, args.login, ask_password(), remember=True) as project:
        say(tr("You work on “{title}” as {login}.", title=project.title, login=project.user))
    return 0
