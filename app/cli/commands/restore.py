"""The `izvod restore` command."""

import argparse
from pathlib import Path

from izvod.app.cli.console import progress_bar, say
from izvod.app.cli.projects import add_project, local_time
from izvod.core import Refused
from izvod.core.i18n import later, tr

HELP = later("bring back a backup; what it replaces is set aside")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("backup", nargs="?", default="", metavar="BACKUP", help=tr("its name; the newest by default"))
    parser.add_argument("--to", type=Path, metavar="DIR", help=tr("make a new project here, and leave this one be"))


def run(args: argparse.Namespace) -> None:
    from izvod.repository.safekeeping.restore import damage_left, restore_backup

    with progress_bar() as progress:
        backup = restore_backup(args.project, name=args.backup, to=args.to, progress=progress)
        damage = damage_left(args.to or args.project, progress)
    say(tr("{folder} is now as it was on {date}.", folder=args.to or args.project, date=local_time(backup.date)))
    if damage:
        raise Refused(tr("No backup has these items, so they are still damaged or missing."), map(str, damage))
