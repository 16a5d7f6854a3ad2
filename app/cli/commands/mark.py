"""The `izvod mark` command."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.cli.console import progress_bar, say
from izvod.core import InputError
from izvod.core.i18n import later, tr, tr_plural
from izvod.pipelines.automark.rules.roles import TEXT_KINDS

if TYPE_CHECKING:
    from izvod.pipelines.formatted import Notice

HELP = later("turn an RTF, DOCX, HTML, text, FB2, EPUB or TEI file into markup, with its pictures beside it")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.xml", help=tr("the file to write"))
    add_marking_arguments(parser)


def add_marking_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rules", type=Path, action="append", default=[], metavar="F", help=tr("rules that come before the usual ones")
    )
    parser.add_argument("--encoding", help=tr("the encoding of a text, HTML or RTF file, where it is misread"))
    parser.add_argument("--kind", choices=TEXT_KINDS, default="", help=tr("what the text is, where that is misjudged"))


def say_notices(notices: "Iterable[Notice]", unsure: int) -> None:
    from izvod.pipelines.intake.notice_groups import group_notices

    for group in group_notices(notices):
        say("\n  ".join([f"{group.title}:", *group.lines]))
    if unsure:
        say(
            tr_plural(
                '{count} decision about structure is unsure. In the markup it has cert="low".',
                '{count} decisions about structure are unsure. In the markup they have cert="low".',
                count=unsure,
            )
        )


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.automark.writers.loose_file import write_marked
    from izvod.pipelines.intake import ImportOptions, convert
    from izvod.pipelines.intake.certainty import count_unsure

    if args.output.exists() and args.file.exists() and args.output.samefile(args.file):
        raise InputError(
            tr("{file} is one of the files to read. Choose another name for the result.", file=args.output)
        )
    if args.output.is_dir():
        raise InputError(tr("{file} is a folder. Name a file inside it.", file=args.output))
    with progress_bar() as progress:
        options = ImportOptions(rules=args.rules, encoding=args.encoding, kind=args.kind)
        marked = convert(args.file, options=options, progress=progress)
    write_marked(marked, args.output)
    if marked.notices:
        say(f"{args.file}:")
    say_notices(marked.notices, count_unsure(marked.markup))
    for offer in marked.offers:
        say(f"{args.file}: {tr('Doubtful link, not made: {offer}', offer=offer)}")
