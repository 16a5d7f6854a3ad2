"""The `izvod init` command."""

import argparse

from izvod.app.cli.console import say
from izvod.app.cli.projects import add_project
from izvod.core.i18n import later, tr

HELP = later("make a new project")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("--title", default="", help=tr("the edition's title"))
    parser.add_argument("--sample", action="store_true", help=tr("fill it with the sample almanac"))
    parser.add_argument("--database", default="", metavar="URL", help=tr("for a team: an empty PostgreSQL database"))


def run(args: argparse.Namespace) -> None:
    if args.sample:
        from izvod.pipelines.sample import create_sample

        project = create_sample(args.project, args.title, args.database)
    else:
        from izvod.repository import Project

        project = Project.create(args.project, title=args.title, database=args.database)
    with project:
        say(*project.warnings)
        say(tr("Made the project “{title}” in {folder}.", title=project.title, folder=args.project))
