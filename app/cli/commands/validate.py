"""The `izvod validate` command."""

import argparse
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.cli.console import attributes, print_json, progress_bar, say
from izvod.core import ComputerError, InputError, Progress
from izvod.core.files import check_input
from izvod.core.i18n import later, tr, tr_plural
from izvod.core.progress import track

if TYPE_CHECKING:
    from izvod.validator import Problem

HELP = later("check XML files, or every work of a project")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help=tr("XML files, or a project's folder"))
    parser.add_argument("--dtd", type=Path, metavar="F", help=tr("check files against this DTD, whatever they name"))
    parser.add_argument("--schema", type=Path, metavar="F", help=tr("check files against this RELAX NG schema instead"))
    parser.add_argument(
        "--catalog", type=Path, action="append", default=[], metavar="F", help=tr("an OASIS XML catalog")
    )
    parser.add_argument("--schematron", type=Path, action="append", default=[], metavar="F", help=tr("further rules"))
    parser.add_argument("--where", default="", metavar="QUERY", help=tr("in a project, only the works that match"))
    parser.add_argument("--waived", action="store_true", help=tr("also list the warnings that are waived"))
    parser.add_argument("--jobs", type=int, metavar="N", help=tr("how many processes check a project"))
    parser.add_argument("--json", action="store_true", help=tr("print the problems as JSON"))


def run(args: argparse.Namespace) -> int:
    from izvod.validator import Severity, codes

    _check_options(args)
    with progress_bar() as progress:
        problems = [problem for problem in _problems(args, progress) if args.waived or not problem.waived]
    if args.json:
        fields = ("file", "line", "column", "severity", "code", "message", *["waived"] * args.waived)
        print_json([attributes(problem, *fields) for problem in problems])
    else:
        for problem in problems:
            print(
                tr("{problem} (waived: {reason})", problem=problem, reason=problem.waived)
                if problem.waived
                else problem
            )
    errors = sum(problem.severity == Severity.ERROR for problem in problems)
    if not args.json:
        summary = tr_plural("{count} error", "{count} errors", count=errors) + ", "
        summary += tr_plural("{count} warning", "{count} warnings", count=len(problems) - errors) + "."
        say(summary if problems else tr("No problems."))
    if unread := [problem.file for problem in problems if problem.code == codes.FILE_UNREADABLE.name]:
        forbidden = all(Path(file).is_file() and not os.access(file, os.R_OK) for file in unread)
        return (ComputerError if forbidden else InputError).exit_status
    return 1 if errors else 0


def _check_options(args: argparse.Namespace) -> None:
    """A faulty option is one message, not a problem in every file."""
    from izvod.dtd.catalogs import check_catalog
    from izvod.dtd.grammar import load_grammar
    from izvod.dtd.relax_ng import compile_schema
    from izvod.dtd.sources import Sources
    from izvod.validator.checks.schematron import compile_rules

    if args.jobs is not None and args.jobs < 1:
        raise InputError(tr("--jobs must be 1 or more."))
    for catalog in args.catalog:
        check_catalog(catalog)
    for rules in args.schematron:
        compile_rules(rules)
    if args.schema:
        if args.dtd or any(Path(file).is_dir() for file in args.files):
            raise InputError(tr("--schema is for separate files, and takes the place of --dtd."))
        compile_schema(args.schema, Sources(catalogs=tuple(args.catalog)))
    if args.dtd:
        check_input(args.dtd)
        if not load_grammar(args.dtd, Sources(catalogs=tuple(args.catalog))).elements:
            raise InputError(tr("{file} declares no elements. Name a DTD.", file=args.dtd))


def _problems(args: argparse.Namespace, progress: Progress) -> Iterator["Problem"]:
    from izvod.dtd.sources import Sources
    from izvod.validator import Rules, validate_file

    for file in track(args.files, tr("Validating"), progress):
        if (Path(file) / "izvod.toml").is_file():
            yield from _project_problems(Path(file), args, progress)
            continue
        sources = Sources.beside(Path(file), catalogs=tuple(args.catalog))
        if args.dtd:
            sources = replace(sources, dtd=args.dtd, overrule=True)
        yield from validate_file(file, rules=Rules(sources, tuple(args.schematron), args.schema))


def _project_problems(folder: Path, args: argparse.Namespace, progress: Progress) -> list["Problem"]:
    from izvod.app.cli.projects import opened

    with opened(argparse.Namespace(project=folder)) as project:
        rules = project.checks.rules()
        sources = replace(rules.sources, catalogs=(*args.catalog, *rules.sources.catalogs))
        if args.dtd:
            sources = replace(sources, dtd=args.dtd, overrule=True)
        return project.checks.validate_many(
            [work.path for work in project.selections.select(args.where)] if args.where else None,
            rules=replace(rules, sources=sources, schematron=(*rules.schematron, *args.schematron)),
            jobs=args.jobs or 0,
            progress=progress,
        )
