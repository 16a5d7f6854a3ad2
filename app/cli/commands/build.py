"""The `izvod build` command."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.cli.console import print_json, print_lines, progress_bar, say
from izvod.app.cli.projects import add_project, opened
from izvod.core import InputError, Refused
from izvod.core.i18n import later, tr, tr_plural
from izvod.core.phrasing import unknown_choice

if TYPE_CHECKING:
    from izvod.repository import Project

HELP = later("build the edition as a site or a package")
_LINES_SHOWN = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help=tr("the folder or file to write"))
    parser.add_argument(
        "--format", default="", metavar="F", help=tr("site (the default), epub, pdf, tei, tlt, saf, bag or mets")
    )
    parser.add_argument(
        "--draft", action="store_true", help=tr("build a proof: take the newest version of every work, ready or not")
    )
    parser.add_argument("--where", default="", metavar="QUERY", help=tr("take only the works that a query selects"))
    parser.add_argument("--tree", default="", metavar="T", help=tr("follow an alternative tree"))
    parser.add_argument(
        "--downloads",
        metavar="LIST",
        help=tr("what the site offers for each work, from now on: some of tei,epub,pdf, or none"),
    )
    parser.add_argument("--release", type=int, metavar="N", help=tr("make a recorded release again"))
    parser.add_argument("--force", action="store_true", help=tr("replace a file that holds other works"))
    parser.add_argument("--check", action="store_true", help=tr("only report what is unready"))
    parser.add_argument("--json", action="store_true", help=tr("with --check, report as JSON"))
    parser.add_argument("--jobs", type=int, default=0, metavar="N", help=tr("how many processes to use"))


def run(args: argparse.Namespace) -> int:
    from izvod.pipelines.edition import build, rebuild

    chosen = args.format or args.draft or args.where or args.tree or args.downloads or args.check
    if args.release is not None and chosen:
        raise InputError(tr("A release is made again just as it was. Give --release with -o alone."))
    if not args.check and args.output is None:
        raise InputError(tr("Say where to write the edition: -o OUT."))
    with opened(args) as project:
        if args.check:
            return _check(project, args)
        if args.release is None and not args.force and args.output.is_file():
            _require_same_selection(project, args)
        if args.downloads is not None:
            _choose_downloads(project, args.downloads)
        jobs = max(0, args.jobs)
        with progress_bar() as progress:
            if args.release is not None:
                built = rebuild(project, args.release, args.output, jobs=jobs, progress=progress)
            else:
                selection = {"draft": args.draft, "where": args.where, "tree": args.tree}
                format = args.format or "site"
                built = build(project, args.output, format=format, jobs=jobs, progress=progress, **selection)
    say(*built.unready[:_LINES_SHOWN], *built.notices)
    if (rest := len(built.unready) - _LINES_SHOWN) > 0:
        say(
            tr_plural(
                "There is {count} more line. `izvod build --check` lists them all.",
                "There are {count} more lines. `izvod build --check` lists them all.",
                count=rest,
            )
        )
    say(
        tr_plural(
            "Release {number} is built, with {count} work.",
            "Release {number} is built, with {count} works.",
            number=built.release.number,
            count=built.release.works,
        )
    )
    print(built.start)
    return 0


def _choose_downloads(project: "Project", listed: str) -> None:
    """They go into the settings, so that the next build does not take the published files away."""
    from izvod.pipelines.edition.model.settings import DOWNLOADS, SECTION

    names = [name for name in listed.lower().replace(",", " ").split() if name != "none"]
    if wrong := [name for name in names if name not in DOWNLOADS]:
        raise InputError(f"--downloads: {unknown_choice(wrong[0], [*DOWNLOADS, 'none'])}")
    project.settings.update(SECTION, {"downloads": names})


def _require_same_selection(project: "Project", args: argparse.Namespace) -> None:
    from izvod.pipelines.edition.packages.verification import other_selection

    if warning := other_selection(args.output, project, args.where, args.tree):
        raise Refused(tr("{cause} Choose another name, or add --force to replace it.", cause=warning))


def _check(project: "Project", args: argparse.Namespace) -> int:
    from izvod.pipelines.edition import readiness

    with progress_bar() as progress:
        report = readiness(project, draft=args.draft, where=args.where, tree=args.tree, progress=progress)
    if args.json:
        print_json(report.unready)
    else:
        print_lines(report.unready)
    say(tr_plural("A build would take {count} work.", "A build would take {count} works.", count=report.taken))
    return 1 if report.unready or not report.taken else 0
