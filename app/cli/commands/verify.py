"""`izvod verify`: every hash and reference."""

import argparse
from dataclasses import asdict

from izvod.app.cli.console import print_json, progress_bar, say
from izvod.app.cli.projects import (
    add_json,
    add_project,
    opened,
)
from izvod.core.i18n import later, tr

HELP = later("check every stored text, file and reference")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    from izvod.repository.errors import Damaged
    from izvod.repository.verifying import Damage, verify

    try:
        with opened(args) as project, progress_bar() as progress:
            found = verify(project, progress=progress)
    except Damaged as error:
        found = [Damage(str(args.project), str(error))]
    if args.json:
        print_json([asdict(damage) for damage in found])
    else:
        for damage in found:
            print(damage)
    say(tr("Damaged or missing items: {count}.", count=len(found)) if found else tr("Everything is sound."))
    return 1 if found else 0
