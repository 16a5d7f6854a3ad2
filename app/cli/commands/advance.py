"""The `izvod advance` command."""

import argparse

from izvod.app.cli.projects import add_message, add_works, chosen_works, for_each, opened
from izvod.core.i18n import later

HELP = later("move works to their next stage, or say why not")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_works(parser)
    add_message(parser)


def run(args: argparse.Namespace) -> int:
    with opened(args, writing=True) as project:
        return for_each(
            chosen_works(project, args), lambda work: project.stages.advance(work, message=args.message).label
        )
