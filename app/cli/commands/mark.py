"""`izvod mark`: one file to markup."""

import argparse
from pathlib import Path

from izvod.app.cli.console import progress_bar, say
from izvod.core import InputError
from izvod.core.i18n import later, tr

HELP = later("turn an RTF, DOCX, HTML, text or TEI file into markup, with its pictures beside it")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.xml", help=tr("the file to write"))
    add_marking_arguments(parser)


def add_marking_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rules", type=Path, action="append", default=[], metavar="F", help=tr("rules that come before the usual ones")
    )
    parser.add_argument("--encoding", help=tr("the encoding of a text, HTML or RTF file, where it is misread"))


def run(args: argparse.Namespace) -> int:
    from izvod.pipelines.automark.saving import write_marked
    from izvod.pipelines.intake import Options, convert

    if args.output.exists() and args.file.exists() and args.output.samefile(args.file):
        raise InputError(
            tr("{file} is one of the files to read. Choose another name for the result.", file=args.output)
        )
    if args.output.is_dir():
        raise InputError(tr("{file} is a folder. Name a file inside it.", file=args.output))
    with progress_bar() as progress:
        marked = convert(args.file, options=Options(rules=args.rules, encoding=args.encoding), progress=progress)
    write_marked(marked, args.output)
    for notice in marked.notices:
        say(f"{args.file}: {notice}")
    for offer in marked.offers:
        say(f"{args.file}: {tr('Doubtful link, not made: {offer}', offer=offer)}")
    return 0
