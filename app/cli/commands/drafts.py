"""The `izvod drafts` command."""

import argparse
import sys

from izvod.app.cli.console import print_table
from izvod.app.cli.projects import add_project, local_time, opened, positive
from izvod.core.i18n import later, tr

HELP = later("list, print or dismiss texts whose saving was refused")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--show", type=positive, metavar="N", help=tr("print a draft as it was written"))
    action.add_argument(
        "--merge", type=positive, metavar="N", help=tr("print it merged with the newest version, conflicts marked")
    )
    action.add_argument("--dismiss", type=positive, metavar="N", help=tr("take it off the list"))


def run(args: argparse.Namespace) -> None:
    with opened(args) as project:
        if args.show:
            sys.stdout.buffer.write(project.texts.read_draft(args.show))
        elif args.merge:
            sys.stdout.buffer.write(project.texts.merge_draft(args.merge))
        elif args.dismiss:
            project.texts.dismiss_draft(args.dismiss)
        else:
            print_table(
                (one.id, project.tree.get(one.work_id).path, one.base, one.author, local_time(one.date))
                for one in project.texts.drafts()
            )
