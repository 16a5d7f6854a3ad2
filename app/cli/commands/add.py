"""`izvod add`: files into a project."""

import argparse
from pathlib import Path

from izvod.app.cli.commands.mark import add_marking_arguments, say_notices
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
    parser.add_argument(
        "--leave-out", type=Path, action="append", default=[], metavar="FILE", help=tr("a file of a folder not to add")
    )
    add_marking_arguments(parser)
    add_recognition_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from izvod.pipelines.automark.rules import project_rules
    from izvod.pipelines.intake import Options
    from izvod.pipelines.intake.adding import Choices, add_by_rules

    options = Options(
        rules=args.rules,
        recognition=recognition_options(args),
        encoding=args.encoding,
        split_level=args.split,
        join_pages=args.one_work,
        stage=args.stage,
        as_is=args.as_is,
        kind=args.kind,
    )
    with opened(args, writing=True) as project:
        rules = project_rules(project.shared, *args.rules)
        with progress_bar() as progress:
            intake = add_by_rules(project, args.files, args.book, rules, options, progress, Choices(args.leave_out))
        print("\n".join(intake.paths))
        say_notices(intake.notices, intake.unsure)
        if intake.offers:
            say(tr("Doubtful links: {count}. `izvod link` lists them.", count=len(intake.offers)))
    return int(any(notice.code == "page-failed" for notice in intake.notices))
