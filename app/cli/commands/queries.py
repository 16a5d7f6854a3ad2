"""The `izvod queries` command."""

import argparse

from izvod.app.cli.console import print_findings, progress_bar
from izvod.app.cli.projects import add_json, add_works, chosen_works, one_line, opened
from izvod.core.i18n import later

HELP = later("list the open queries of works, or of the whole edition")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_works(parser)
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.proofing.book import texts_of
    from izvod.pipelines.proofing.queries import queries

    with opened(args) as project, progress_bar() as progress:
        works = chosen_works(project, args) if args.paths or args.where else project.tree.works()
        found = [one for work, data in texts_of(project, works, progress=progress) for one in queries(work.path, data)]
    rows = ((f"{one.path}:{one.line}", *map(one_line, (one.page, one.author, one.text))) for one in found)
    print_findings(args.json, found, rows)
