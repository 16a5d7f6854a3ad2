"""The `izvod history` command."""

import argparse
from dataclasses import asdict

from izvod.app.cli.console import print_json, print_table
from izvod.app.cli.projects import add_json, add_path, local_time, one_line, opened
from izvod.core.i18n import later

HELP = later("list a work's versions, oldest first")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.repository.model import action_label

    with opened(args) as project:
        versions = project.texts.history(args.path)
    if args.json:
        print_json([{"version": one.label, **asdict(one)} for one in versions])
    else:
        print_table(
            (one.label, local_time(one.date), one.author, action_label(one.action), one_line(one.message))
            for one in versions
        )
