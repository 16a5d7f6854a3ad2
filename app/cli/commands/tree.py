"""The `izvod tree` command."""

import argparse

from izvod.app.cli.console import print_json, print_table
from izvod.app.cli.projects import add_json, add_project, node_json, one_line, opened
from izvod.core.i18n import later, tr

HELP = later("print the tree, or a branch of it")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("path", nargs="?", metavar="PATH")
    parser.add_argument("--tree", default="", metavar="NAME", help=tr("an alternative or frozen tree"))
    parser.add_argument("--withdrawn", action="store_true", help=tr("list what has been withdrawn"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.repository.tree.titles import book_titles

    with opened(args) as project:
        found = project.tree.withdrawn() if args.withdrawn else project.tree.walk(args.path, tree=args.tree)
        titles = book_titles(project.cards, found)
    depths: dict[int | None, int] = {}
    for node in found:
        depths[node.id] = 0 if args.withdrawn else depths.get(node.parent_id, -1) + 1
    if args.json:
        print_json([node_json(node) | {"depth": depths[node.id]} for node in found])
    else:
        print_table(
            ("  " * depths[node.id] + one_line(titles.get(node.id, node.title)), node.path, node.version)
            for node in found
        )
