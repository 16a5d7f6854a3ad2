"""The `izvod collate` command."""

import argparse
from dataclasses import replace
from pathlib import Path

from izvod.app.cli.console import progress_bar, say
from izvod.core import InputError
from izvod.core.i18n import later, tr, tr_plural
from izvod.core.phrasing import unknown_choice
from izvod.pipelines.collation.equivalence import DifferenceKind

HELP = later("compare witnesses with a base text, and write the base with an apparatus of their variants")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "base", type=Path, metavar="BASE", help=tr("the base text, which may have an apparatus already")
    )
    parser.add_argument(
        "witnesses", type=Path, nargs="+", metavar="WITNESS", help=tr("a file whose stem becomes the siglum")
    )
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.xml", help=tr("the file to write"))
    parser.add_argument(
        "--ignore",
        action="append",
        default=[],
        metavar="KINDS",
        help=tr("differences to set aside, with commas between them: {kinds}", kinds=", ".join(DifferenceKind)),
    )


def run(args: argparse.Namespace) -> None:
    from izvod.dtd.encoding import decode, encode
    from izvod.pipelines.automark.writers.loose_file import write_marked
    from izvod.pipelines.collation.collator import collate
    from izvod.pipelines.collation.files import marked_text, refuse_overwriting, witness_from

    kinds = [kind.strip().replace("ё", "yo") for listed in args.ignore for kind in listed.split(",")]
    if unknown := next((kind for kind in kinds if kind not in list(DifferenceKind)), None):
        raise InputError(f"--ignore: {unknown_choice(unknown, DifferenceKind)}")
    if args.output.is_dir():
        raise InputError(tr("{file} is a folder. Name a file inside it.", file=args.output))
    refuse_overwriting(args.output, [args.base, *args.witnesses])
    with progress_bar() as progress:
        base = marked_text(args.base, progress)
        witnesses = [witness_from(path, progress) for path in args.witnesses]
        result = collate(base.markup.encode(), witnesses, map(DifferenceKind, filter(None, kinds)), progress=progress)
    markup = result.data.decode()
    stored = encode(markup, decode(base.data))
    write_marked(replace(base, markup=markup, verbatim=stored.data), args.output)
    say(*filter(None, [*result.notices, stored.notice]))
    for siglum, count in result.counts.items():
        say(f"{siglum}: {tr_plural('{count} variant', '{count} variants', count=count)}")
