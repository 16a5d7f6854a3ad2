"""The `izvod new` command."""

import argparse

from izvod.app.cli.projects import add_position, add_project, opened
from izvod.core.i18n import later, tr

HELP = later("add a section, a book or a work with no text yet")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("kind", choices=("section", "book", "bibliography", "work"))
    parser.add_argument("name", metavar="NAME", help=tr("its short name; a book's is its code"))
    parser.add_argument(
        "--in", dest="parent", default="/", metavar="PATH", help=tr("where it goes; the root by default")
    )
    parser.add_argument("--title", default="", help=tr("the title on its card"))
    parser.add_argument("--description", default="", metavar="TEXT")
    parser.add_argument(
        "--volume", action="store_true", help=tr("a book inside a book, with its own code and page numbers")
    )
    add_position(parser)


def run(args: argparse.Namespace) -> None:
    with opened(args, writing=True) as project:
        details = {"title": args.title, "description": args.description, "volume": args.volume}
        print(project.tree.create(args.parent, args.kind, args.name, index=args.at and args.at - 1, **details).path)
