"""The `izvod backup` command."""

import argparse

from izvod.app.cli.console import print_table, progress_bar
from izvod.app.cli.projects import add_project, local_time, opened
from izvod.core.i18n import later, tr

HELP = later("make a backup, or list those that exist")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("--list", action="store_true", help=tr("list the backups, oldest first"))


def run(args: argparse.Namespace) -> None:
    from izvod.repository.safekeeping.backups import REASON_LABELS, backup_state, list_backups

    if args.list and (backups := list_backups(args.project)):
        print_table(
            (one.name, local_time(one.date), tr(REASON_LABELS.get(one.reason, one.reason)), backup_state(one))
            for one in backups
        )
        return
    with opened(args) as project, progress_bar() as progress:
        if not args.list:
            print(project.backups.make(progress=progress).name)
