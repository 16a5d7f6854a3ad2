"""The `izvod check-out` command."""

import argparse

from izvod.app.cli.projects import add_works, chosen_works, for_each, opened
from izvod.core.i18n import later, tr

HELP = later("hold works, so that nobody else can save them")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_works(parser)
    parser.add_argument("--queue", action="store_true", help=tr("wait in line for those that someone holds"))


def run(args: argparse.Namespace) -> int:
    with opened(args) as project:
        take = project.assignments.join_queue if args.queue else project.assignments.check_out
        return for_each(
            chosen_works(project, args), lambda work: " ← ".join([take(work).holder, *project.assignments.queue(work)])
        )
