"""The `izvod list` command."""

import argparse

from izvod.app.cli.projects import add_json, add_project, add_where, opened, print_works
from izvod.core.i18n import later

HELP = later("list works with their versions and stages")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    add_where(parser)
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    with opened(args) as project:
        print_works(project, project.selections.select(args.where), args.json)
