"""The `izvod reindex` command."""

import argparse

from izvod.app.cli.console import progress_bar
from izvod.app.cli.projects import add_project, opened
from izvod.core.i18n import later

HELP = later("make the indexes of words and links afresh")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)


def run(args: argparse.Namespace) -> None:
    with opened(args) as project, progress_bar() as progress:
        project.search.forget()
        project.links.refresh(progress=progress, jobs=0)
        project.search.refresh(progress=progress, jobs=0)
