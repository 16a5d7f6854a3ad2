"""The `izvod tick` command."""

import argparse

from izvod.app.cli.console import print_table
from izvod.app.cli.projects import add_path, opened
from izvod.core import InputError
from izvod.core.i18n import later, tr

HELP = later("list a work's scanned pages, or tick them off as read")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    parser.add_argument("pages", nargs="*", metavar="PAGE", help=tr("printed page numbers, or names of scans"))
    parser.add_argument("--all", action="store_true", help=tr("every page"))
    parser.add_argument("--unread", action="store_true", help=tr("take the ticks off"))


def run(args: argparse.Namespace) -> None:
    with opened(args) as project:
        pages = project.pages.of(args.path)
        scans = [page.scan for page in pages if args.all]
        for wanted in args.pages:
            named = [page.scan for page in pages if wanted in (page.label, page.scan)]
            if not named:
                raise InputError(tr("{path} has no scanned page “{page}”.", path=args.path, page=wanted))
            scans += named
        if scans:
            project.pages.tick(args.path, scans=scans, read=not args.unread)
        print_table(
            ("✓" if page.read_by else "·", page.label, page.scan, page.read_by) for page in project.pages.of(args.path)
        )
