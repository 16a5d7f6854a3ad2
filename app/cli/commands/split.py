"""The `izvod split` command."""

import argparse

from izvod.app.cli.projects import add_path, opened, positive
from izvod.core import InputError
from izvod.core.i18n import later, tr

HELP = later("split a work in two; its pages, links, scans and card follow")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    place = parser.add_mutually_exclusive_group(required=True)
    place.add_argument("--id", help=tr("the id of the fragment or paragraph that starts the new work"))
    place.add_argument("--line", type=positive, metavar="N", help=tr("the line of the markup that starts it"))
    parser.add_argument("--title", default="", help=tr("the new work's title; by default its first heading"))
    parser.add_argument("--name", default="", help=tr("the new work's name; by default one made from its title"))


def run(args: argparse.Namespace) -> None:
    from izvod.dtd.encoding import decode
    from izvod.editor.document import EditorDocument
    from izvod.editor.navigation import place_of_id
    from izvod.editor.restructuring.works import split_work

    with opened(args, writing=True) as project:
        work = project.tree.work(args.path)
        data = decode(project.texts.read(work), work.path).text.encode()
        lines = data.splitlines(keepends=True)
        if args.line and args.line > len(lines):
            raise InputError(tr("{path} has no line {line}.", path=work.path, line=args.line))
        offset = sum(map(len, lines[: args.line - 1])) if args.line else place_of_id(EditorDocument(data), args.id)
        print(split_work(project, work, offset, title=args.title, name=args.name, base=work.version).work.path)
