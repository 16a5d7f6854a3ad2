"""The `izvod replace` command."""

import argparse
from dataclasses import asdict

from izvod.app.cli.console import print_json, print_table, progress_bar, say
from izvod.app.cli.previews import ChangePreview, add_applying
from izvod.app.cli.projects import add_project, add_where, one_line, opened
from izvod.core.i18n import later, tr, tr_plural

HELP = later("preview a replacement across works, and make it with --apply")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("find", metavar="FIND")
    parser.add_argument("replacement", metavar="REPLACEMENT")
    add_where(parser)
    parser.add_argument("--regex", action="store_true", help=tr("FIND is a regular expression"))
    parser.add_argument("--ignore-case", action="store_true", help=tr("capitals and small letters are alike"))
    parser.add_argument("--words", action="store_true", help=tr("whole words only"))
    parser.add_argument("--markup", action="store_true", help=tr("search tags and attributes too"))
    parser.add_argument(
        "--also",
        action="append",
        default=[],
        choices=("header", "sic", "orig", "rdg"),
        help=tr("change this too; without it the header and what a source says are left alone"),
    )
    add_applying(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.dtd.text.matches import withheld_notice

    options = {"regex": args.regex, "case": not args.ignore_case, "words": args.words, "markup": args.markup}
    with opened(args, writing=args.apply) as project, progress_bar() as progress:
        found = project.replacing.preview(
            args.find, args.replacement, where=args.where, also=args.also, progress=progress, **options
        )
        preview = ChangePreview(args, found, lambda one: (one.work_id, one.before, one.old, one.new, one.after))
        chosen = preview.chosen
        change = (
            project.replacing.apply(chosen.values(), message=args.message, progress=progress)
            if args.apply and chosen
            else None
        )
        if args.json:
            print_json([{"number": number, "seen": preview.code, **asdict(match)} for number, match in chosen.items()])
        else:
            print_table(
                (number, f"{one.path}:{one.line}", one_line(f"{one.before}[-{one.old}-]{{+{one.new}+}}{one.after}"))
                for number, one in chosen.items()
            )
        if change:
            say(
                tr_plural(
                    "{count} match was replaced. `izvod undo` with {change} takes it all back.",
                    "{count} matches were replaced. `izvod undo` with {change} takes it all back.",
                    count=len(chosen),
                    change=change,
                )
            )
        elif chosen:
            say(preview.advice())
        elif not found.withheld:
            say(tr("Nothing was found."))
        if found.withheld:
            options_needed = " ".join(f"--also {name}" for name in sorted(found.withheld))
            say(
                withheld_notice(found.withheld) + " " + tr("To change them too, add {options}.", options=options_needed)
            )
