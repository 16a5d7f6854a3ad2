"""The `izvod join` command."""

import argparse

from izvod.app.cli.projects import add_path, opened
from izvod.core.i18n import later

HELP = later("join a work and the next one; pages, links, scans and cards follow")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.editor.restructuring.works import join_works

    with opened(args, writing=True) as project:
        print(join_works(project, args.path).work.path)
