"""The `izvod add` command."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.cli.commands.mark import add_marking_arguments, say_notices
from izvod.app.cli.commands.ocr import add_recognition_arguments, recognition_options
from izvod.app.cli.console import progress_bar, say
from izvod.app.cli.projects import add_project, opened
from izvod.core import InputError
from izvod.core.files import write_atomically
from izvod.core.i18n import later, tr, tr_plural

if TYPE_CHECKING:
    from izvod.pipelines.automark.rules.rule_set import MarkingRules
    from izvod.pipelines.intake import ImportOptions
    from izvod.pipelines.intake.inputs import Input

HELP = later("mark or recognise files, keep their originals, and place them in a book")
_AUTOMATIC = "auto"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=tr("texts, scans, or folders of them"))
    parser.add_argument("--book", required=True, metavar="CODE", help=tr("the book; it is made if it is missing"))
    parser.add_argument("--stage", type=int, default=1, metavar="N", help=tr("the stage that the works start at"))
    cutting = parser.add_mutually_exclusive_group()
    cutting.add_argument(
        "--split",
        choices=[*map(str, range(10)), _AUTOMATIC],
        default="0",
        metavar="LEVEL",
        help=tr("make a work of each heading at this level, or with “auto” cut as Izvod proposes"),
    )
    cutting.add_argument(
        "--propose", type=Path, metavar="CUTS.txt", help=tr("add nothing, but write the proposed cuts, to be corrected")
    )
    cutting.add_argument(
        "--cuts", type=Path, metavar="CUTS.txt", help=tr("cut the volume into works as this file says")
    )
    parser.add_argument("--one-work", action="store_true", help=tr("make one work of all the scans"))
    parser.add_argument("--as-is", action="store_true", help=tr("take XML files unchanged, valid or not"))
    parser.add_argument(
        "--leave-out", type=Path, action="append", default=[], metavar="FILE", help=tr("a file of a folder not to add")
    )
    add_marking_arguments(parser)
    add_recognition_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from izvod.pipelines.automark.rules.rule_set import project_rules
    from izvod.pipelines.intake import ImportOptions
    from izvod.pipelines.intake.cutting.cuts_file import read_cuts
    from izvod.pipelines.intake.importer import FileChoices, add_by_rules

    options = ImportOptions(
        rules=args.rules,
        recognition=recognition_options(args),
        encoding=args.encoding,
        split_level=0 if args.split == _AUTOMATIC else int(args.split),
        join_pages=args.one_work,
        stage=args.stage,
        as_is=args.as_is,
        kind=args.kind,
    )
    with opened(args, writing=True) as project:
        rules = project_rules(project.shared, *args.rules)
        if args.propose:
            _write_proposal(args, options, rules)
            return 0
        cuts = {_only_volume(args).paths[0]: read_cuts(args.cuts)} if args.cuts else {}
        choices = FileChoices(args.leave_out, cuts, args.split == _AUTOMATIC)
        with progress_bar() as progress:
            intake = add_by_rules(project, args.files, args.book, rules, options, progress, choices)
        print("\n".join(intake.paths))
        say_notices(intake.notices, intake.unsure)
        if intake.offers:
            say(
                tr_plural(
                    "{count} link is doubtful. `izvod link` lists it.",
                    "{count} links are doubtful. `izvod link` lists them.",
                    count=len(intake.offers),
                )
            )
    return int(any(notice.code == "page-failed" for notice in intake.notices))


def _only_volume(args: argparse.Namespace) -> "Input":
    from izvod.pipelines.intake.inputs import sort_inputs

    inputs = sort_inputs(args.files, args.one_work, args.leave_out)
    if len(inputs) != 1:
        raise InputError(tr("A file of cuts is for one volume. Add the volumes one at a time."))
    return inputs[0]


def _write_proposal(args: argparse.Namespace, options: "ImportOptions", rules: "MarkingRules") -> None:
    from izvod.pipelines.intake.conversion import peek, rules_for_kind
    from izvod.pipelines.intake.cutting.cuts_file import proposed_text
    from izvod.pipelines.intake.cutting.volume import VolumeText

    if args.propose.exists():
        raise InputError(tr("{file} exists, and may hold your corrections. Name a new file.", file=args.propose))
    rules = rules_for_kind(rules, options.kind)
    with progress_bar() as progress:
        marked, _ = peek(_only_volume(args), options, progress).mark(rules, link=False)
    write_atomically(args.propose, proposed_text(VolumeText(marked.markup), rules).encode())
    say(tr("Correct {file}, then run this command again with --cuts in place of --propose.", file=args.propose))
