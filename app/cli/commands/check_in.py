"""The `izvod check-in` command."""

import argparse

from izvod.app.cli.projects import add_works, chosen_works, for_each, opened
from izvod.core.i18n import later, tr

HELP = later("let go of works; each passes to the first in its queue")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_works(parser)
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--release", action="store_true", help=tr("as a lead, take them from whoever holds them"))
    action.add_argument("--leave-queue", action="store_true", help=tr("stop waiting for them"))


def run(args: argparse.Namespace) -> int:
    with opened(args) as project:
        desk = project.assignments
        let_go = desk.release if args.release else desk.leave_queue if args.leave_queue else desk.check_in
        return for_each(chosen_works(project, args), lambda work: let_go(work).holder)
