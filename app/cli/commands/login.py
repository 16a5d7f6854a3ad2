"""The `izvod login` command."""

import argparse

from izvod.app.cli.console import say
from izvod.app.cli.projects import add_project, ask_password
from izvod.core.i18n import later, tr

HELP = later("remember your login to a project, on this computer")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("login", metavar="LOGIN")


def run(args: argparse.Namespace) -> None:
    from izvod.repository import Project
    from izvod.repository.settings import ProjectSettings

    password = ask_password() if ProjectSettings(args.project).database else ""
    with Project.open(args.project, user=args.login, password=password, remember=True) as project:
        if not project.is_team:
            project.people.get(project.user)
        say(tr("You work on “{title}” as {login}.", title=project.title, login=project.user))
