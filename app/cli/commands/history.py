"""The `izvod history` command."""

import argparse
from dataclasses import asdict

from izvod.app.cli.console import print_json, print_table
from izvod.app.cli.projects import add_json, add_path, local_time, one_line, opened
from izvod.core.i18n import later, tr

HELP = later("list a work's versions, oldest first")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    add_json(parser)


def run(args: argparse.Namespace) -> int:
    from izvod.repository.model import ACTION_LABELS

    with opened(args) as project:
        versions = project.texts.history(args.path)
    if args.json:
        print_json([{"version": one.label, **asdict(one), "date": one.date.isoformat()} for one in versions])
    else:
        print_table(
            (
                one.label,
                local_time(one.date),
                one.author,
                tr(ACTION_LABELS.get(one.action, one.action)),
                one_line(one.message),
            )
            for one in versions
        )
    return 0
