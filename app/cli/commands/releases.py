"""The `izvod releases` command."""

import argparse
from dataclasses import asdict

from izvod.app.cli.console import print_json, print_table
from izvod.app.cli.projects import add_json, add_project, local_time, opened
from izvod.core.i18n import later, tr, tr_plural

HELP = later("list the recorded builds, or the versions in one")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("number", type=int, nargs="?", metavar="N", help=tr("the release whose versions to list"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.edition import release_versions, releases

    with opened(args) as project:
        if args.number is not None:
            found = [{"path": path, "version": one} for path, one in release_versions(project, args.number).items()]
            rows = [list(one.values()) for one in found]
        else:
            listed = releases(project)
            found = [asdict(one) for one in listed]
            rows = [
                [
                    str(one.number),
                    local_time(one.date),
                    one.author,
                    one.format,
                    tr_plural("{count} work", "{count} works", count=one.works),
                    " ".join(filter(None, [tr("proof") if one.draft else "", one.tree, one.where])),
                ]
                for one in listed
            ]
    if args.json:
        print_json(found)
    else:
        print_table(rows)
