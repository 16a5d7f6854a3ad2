"""The `izvod search` command."""

import argparse

from izvod.app.cli.console import attributes, print_json, print_table, progress_bar, say
from izvod.app.cli.projects import add_json, add_project, add_where, one_line, opened, positive
from izvod.core.i18n import later, tr

HELP = later("find words in the texts, in any form or spelling")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("query", metavar="QUERY", help=tr('words, "a phrase", a beginning*, OR, NOT'))
    add_where(parser)
    parser.add_argument("--limit", type=positive, default=1000, metavar="N", help=tr("show at most this many"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    with opened(args) as project:
        with progress_bar() as progress:
            project.search.refresh(progress=progress, jobs=0)
        hits = project.search.find(args.query, where=args.where, limit=args.limit + 1)
    shown = hits[: args.limit]
    if args.json:
        names = ("path", "fragment", "page", "snippet", "title", "heading")
        print_json([attributes(hit, *names) for hit in shown])
    else:
        print_table(
            (
                hit.path + (hit.fragment and f"#{hit.fragment}"),
                hit.page and tr("p. {page}", page=hit.page),
                one_line(hit.heading)[:40],
                one_line(hit.snippet),
            )
            for hit in shown
        )
    if len(hits) > len(shown):
        say(tr("There are more. Narrow the query, or raise --limit."))
    elif not hits:
        say(tr("Nothing was found."))
