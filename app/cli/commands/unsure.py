"""The `izvod unsure` command."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from izvod.app.cli.console import print_findings
from izvod.app.cli.projects import add_json, opened
from izvod.core.files import MEGABYTE, read_input
from izvod.core.i18n import later, tr

HELP = later("list the passages whose structure the marker was unsure of")
_MOST_LETTERS = 70


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT", help=tr("a project's folder, or an XML file"))
    parser.add_argument("paths", nargs="*", metavar="PATH", help=tr("works or books; by default the whole project"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.dtd.encoding import decode
    from izvod.dtd.text.snapshot import Snapshot
    from izvod.editor.restructuring.unsure_decisions import decisions

    found, rows = [], []
    for path, data in _texts(args):
        snapshot = Snapshot(decode(data, path).text.encode())
        for one in decisions(snapshot.data):
            line, column = snapshot.position(one.start)
            found.append(
                {"path": path, "line": line, "column": column}
                | {"page": one.page, "element": one.element, "text": one.words}
            )
            rows.append([f"{path}:{line}:{column}", one.element, one.words[:_MOST_LETTERS]])
    print_findings(args.json, found, rows)


def _texts(args: argparse.Namespace) -> Iterator[tuple[str, bytes]]:
    if args.project.is_file() or args.project.suffix.lower() == ".xml":
        yield from ((str(file), read_input(Path(file), 200 * MEGABYTE)) for file in (args.project, *args.paths))
        return
    with opened(args) as project:
        for path in args.paths or [None]:
            yield from ((work.path, data) for work, data in project.texts.read_many(project.tree.works(path)))
