"""The `izvod trees` command."""

import argparse

from izvod.app.cli.console import print_table
from izvod.app.cli.projects import add_project, add_where, opened
from izvod.core import InputError
from izvod.core.i18n import later, tr

HELP = later("list, make, generate, freeze or remove other trees of the same works")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--new", metavar="NAME", help=tr("make an alternative tree; its root's path is /NAME"))
    action.add_argument("--freeze", metavar="BOOK", help=tr("keep a book's inner tree as it is now"))
    action.add_argument("--remove", metavar="NAME", help=tr("withdraw a tree; its works stay"))
    parser.add_argument("--by", metavar="FIELD", help=tr("with --new: a section for each value of this card field"))
    parser.add_argument("--name", default="", help=tr("with --freeze: the frozen tree's name"))
    add_where(parser)


def run(args: argparse.Namespace) -> None:
    if args.by and not args.new:
        raise InputError(tr("{option} goes with {other}.", option="--by", other="--new"))
    with opened(args, writing=any((args.new, args.freeze, args.remove))) as project:
        if args.by:
            project.trees.generate(args.new, args.by, where=args.where)
        elif args.new:
            project.trees.create(args.new)
        elif args.freeze:
            project.trees.freeze(args.freeze, name=args.name)
        elif args.remove:
            project.trees.remove(args.remove)
        kinds = {"alternative": tr("alternative"), "frozen": tr("frozen")}
        print_table((one.name, kinds[one.kind], project.tree.get(one.root_id).path) for one in project.trees.all()[1:])
