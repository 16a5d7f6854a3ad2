"""The `izvod compare` command."""

import argparse

from izvod.app.cli.console import print_json, say
from izvod.app.cli.projects import add_json, add_path, opened
from izvod.core.i18n import later, tr

HELP = later("compare two versions of a work word by word")
_MARKS = {"same": ("", ""), "removed": ("[-", "-]"), "added": ("{+", "+}")}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    parser.add_argument("old", metavar="OLD", help=tr("the earlier version"))
    parser.add_argument(
        "new", nargs="?", default="", metavar="NEW", help=tr("the later version; the newest by default")
    )
    parser.add_argument("--no-tags", action="store_true", help=tr("compare the wording only"))
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    with opened(args) as project:
        differences = project.texts.compare(args.path, args.old, new=args.new, tags=not args.no_tags)
    if args.json:
        print_json(differences)
        return
    lines = [""]
    changed: set[int] = set()
    for one in differences:
        opening, closing = _MARKS[one.kind]
        first, *rest = f"{opening}{one.text}{closing}".split("\n")
        if opening:
            changed.update(range(len(lines) - 1, len(lines) + len(rest)))
        lines[-1:] = [lines[-1] + first, *rest]
    for number in sorted(changed):
        print(lines[number].rstrip("\r"))
    if not changed:
        say(tr("There is no difference."))
