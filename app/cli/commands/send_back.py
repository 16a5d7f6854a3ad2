"""The `izvod send-back` command."""

import argparse

from izvod.app.cli.projects import add_works, chosen_works, for_each, opened
from izvod.core.i18n import later, tr

HELP = later("return works to an earlier stage, with a reason")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_works(parser)
    parser.add_argument("-m", "--reason", required=True, metavar="TEXT", help=tr("what is to be done"))
    parser.add_argument("--stage", type=int, metavar="N", help=tr("the stage to return to; the one before by default"))


def run(args: argparse.Namespace) -> int:
    with opened(args, writing=True) as project:
        works = chosen_works(project, args)
        return for_each(works, lambda work: project.stages.send_back(work, args.reason, stage=args.stage).label)
