"""The `izvod cards` command."""

import argparse
import sys
from pathlib import Path

from izvod.app.cli.console import progress_bar
from izvod.app.cli.projects import add_works, chosen_works, opened
from izvod.core.files import write_atomically
from izvod.core.i18n import later, tr

HELP = later("write the tree and its cards as an Excel workbook or CSV, or as a list of GOST descriptions")
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_works(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help=tr("a name that ends in .xlsx gives a workbook; by default, CSV goes to standard output"),
    )
    parser.add_argument(
        "--delimiter", choices=_DELIMITERS, default="comma", help=tr("Russian Excel expects semicolons")
    )
    parser.add_argument("--gost", action="store_true", help=tr("a description per work instead of CSV"))


def run(args: argparse.Namespace) -> None:
    from izvod.repository.describing.card_export import cards_csv, cards_xlsx, descriptions

    with opened(args) as project, progress_bar() as progress:
        works = chosen_works(project, args) if args.paths or args.where else None
        if args.gost:
            lines = descriptions(project, project.tree.works() if works is None else works)
            data = "".join(f"{line}\n" for line in lines).encode()
        elif args.output and args.output.suffix.lower() == ".xlsx":
            data = cards_xlsx(project, works, progress)
        else:
            data = cards_csv(project, works, _DELIMITERS[args.delimiter], progress)
    if args.output:
        write_atomically(args.output, data)
    else:
        sys.stdout.buffer.write(data)
