"""`izvod add`: files into a project."""

import argparse
from pathlib import Path

from izvod.app.cli.commands.mark import add_marking_arguments
from izvod.app.cli.commands.ocr import add_recognition_arguments, recognition_options
from izvod.app.cli.console import progress_bar, say
from izvod.app.cli.projects import add_project, opened
from izvod.core.i18n import later, tr

HELP = later("mark or recognise files, keep their originals, and place them in a book")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=tr("texts, scans, or folders of them"))
    parser.add_argument("--book", required=True, metavar="CODE", help=tr("the book; it is made if it is missing"))
    parser.add_argument("--stage", type=int, default=1, metavar="N", help=tr("the stage that the works start at"))
    parser.add_argument(
        "--split",
        type=int,
        choices=range(10),
        default=0,
        metavar="LEVEL",
        help=tr("make a work of each heading at this level"),
    )
    parser.add_argument("--one-work", action="store_true", help=tr("make one work of all the scans"))
    parser.add_argument("--as-is", action="store_true", help=tr("take XML files unchanged, valid or not"))
    add_marking_arguments(parser)
    add_recognition_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from izvod.pipelines.intake import Options, add_files

    options = Options(
        rules=args.rules,
        recognition=recognition_options(args),
        encoding=args.encoding,
        split_level=args.split,
        join_pages=args.one_work,
        stage=args.stage,
        as_is=args.as_is,
    )
    with opened(args, writing=True) as project:
        with progress_bar() as progress:
            intake = add_files(project, args.files, args.book, options=options, progress=progress)
        print("\n".join(intake.paths))
        for notice in intake.notices:
            say(notice)
        if intake.offers:
            say(tr("Doubtful links: {count}. `izvod link` lists them.", count=len(intake.offers)))
    return int(any(notice.code == "page-failed" for notice in intake.notices))
