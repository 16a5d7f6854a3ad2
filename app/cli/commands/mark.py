"""`izvod mark`: one file to markup."""

import argparse
from pathlib import Path

from izvod.app.cli.console import progress_bar, say
from izvod.core.i18n import later, tr

HELP = later("Turn an RTF, DOCX, HTML, text or TEI file into markup, with its pictures beside it")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.xml")
    parser.add_argument("--rules", type=Path, action="append", default=[], metavar="F", help=tr("a file of rules"))


def run(args: argparse.Namespace) -> int:
    from izvod.pipelines.automark import load_rules, mark
    from izvod.pipelines.automark.saving import write_marked
    from izvod.pipelines.readers import read

    with progress_bar() as progress:
        marked = mark(read(args.file, progress=progress), load_rules(*args.rules), title=args.file.stem)
    write_marked(marked, args.output)
    for notice in marked.notices:
        say(f"{args.file}: {notice}")
    return 0
