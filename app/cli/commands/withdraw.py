"""The `izvod withdraw` command."""

import argparse

from izvod.app.cli.projects import add_path, opened
from izvod.core import InputError
from izvod.core.i18n import later, tr

HELP = later("take a work or a branch out of the edition; nothing is deleted")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--undo", action="store_true", help=tr("reinstate it"))
    action.add_argument("--from", dest="tree", metavar="TREE", help=tr("take a work out of this alternative tree only"))


def run(args: argparse.Namespace) -> None:
    with opened(args, writing=True) as project, project.transaction():
        if args.undo:
            project.tree.reinstate(args.path)
        elif args.tree:
            work = project.tree.work(args.path)
            leaves = [node for node in project.tree.walk(tree=args.tree) if node.work_id == work.id]
            if not leaves:
                raise InputError(tr("The tree “{name}” does not hold {path}.", name=args.tree, path=work.path))
            for leaf in leaves:
                project.tree.withdraw(leaf)
        else:
            project.tree.withdraw(args.path)
