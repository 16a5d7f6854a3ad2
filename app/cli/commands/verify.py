"""The `izvod verify` command."""

import argparse

from izvod.app.cli.console import print_json, print_lines, progress_bar, say
from izvod.app.cli.projects import add_json, add_project, opened
from izvod.core.i18n import later, tr, tr_plural

HELP = later("check every stored text, file and reference")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument(
        "--repair", action="store_true", help=tr("bring damaged or missing items back from the backups")
    )
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    from izvod.repository import Damage
    from izvod.repository.errors import Damaged
    from izvod.repository.safekeeping.verification import repair, verify

    repaired: list[Damage] = []
    try:
        with opened(args) as project, progress_bar() as progress:
            if args.repair:
                repaired, found = repair(project, progress=progress)
            else:
                found = verify(project, progress=progress)
    except Damaged as error:
        found = [Damage(str(args.project), str(error))]
    for damage in repaired:
        say(tr("Brought back from a backup: {item}", item=damage.item))
    if args.json:
        print_json(found)
    else:
        print_lines(found)
    say(
        tr_plural("{count} item is damaged or missing.", "{count} items are damaged or missing.", count=len(found))
        if found
        else tr("Everything is sound.")
    )
    if found and args.repair:
        say(tr("No backup could repair them. Attach lost files again, or go back to a backup with `izvod restore`."))
    elif found:
        say(tr("`izvod verify --repair` brings back what the backups have."))
    return 1 if found else 0
