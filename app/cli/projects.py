"""Arguments and helpers for the commands that work on a project."""

import argparse
import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from izvod.app.cli.console import attributes, print_json, print_table, progress_bar, say
from izvod.core import InputError, IzvodError, Refused
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Node, Project


def add_project(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT", help=tr("the project's folder"))


def add_path(parser: argparse.ArgumentParser) -> None:
    """The project and one object in it."""
    add_project(parser)
    parser.add_argument("path", metavar="PATH", help=tr("a path such as BOOK/NAME, or a permanent identifier"))


def add_where(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--where", default="", metavar="QUERY", help=tr("choose works, as in: stage>=3 AND book:CODE, or @projection")
    )


def add_works(parser: argparse.ArgumentParser) -> None:
    """The project and any works in it; `chosen_works` reads them."""
    add_project(parser)
    parser.add_argument("paths", nargs="*", metavar="PATH", help=tr("works, or books and sections that hold them"))
    add_where(parser)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help=tr("print JSON"))


def add_message(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-m", "--message", default="", metavar="TEXT", help=tr("why, for the history"))


def add_position(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--at", type=positive, metavar="N", help=tr("its place among its siblings; last by default"))


def add_roles(parser: argparse.ArgumentParser) -> None:
    roles = ("proofreader", "editor", "lead", "production")
    parser.add_argument("--role", action="append", choices=roles, help=tr("repeat it for several roles"))


def positive(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 1 << 30:
        raise argparse.ArgumentTypeError(tr("expected a whole number from 1"))
    return int(text)


@contextmanager
def opened(args: argparse.Namespace, writing: bool = False) -> Iterator["Project"]:
    """The project that `args` names. A command that is `writing` makes a backup afterwards, when one is due."""
    with _loading():
        from izvod.repository import Project

    with Project.open(args.project) as project:
        say(*project.warnings)
        yield project
        if writing:
            try:
                with progress_bar() as progress:
                    project.backups.make_if_due(progress=progress)
            except (IzvodError, OSError) as error:
                say(tr("The change is stored, but the automatic backup failed: {cause}", cause=error))


@contextmanager
def _loading() -> Iterator[None]:
    """Keep the garbage collector off the libraries being imported: it would take a third of a short command."""
    if "izvod.repository" in sys.modules:
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def chosen_works(project: "Project", args: argparse.Namespace) -> "list[Node]":
    """The works at or below the paths; with a query too, those of them that answer it."""
    if not args.paths and not args.where:
        raise InputError(tr("Name the works, or choose them with --where."))
    if not args.paths:
        return project.selections.select(args.where)
    named = project.tree.work_ids(work for path in args.paths for work in project.tree.works(path))
    allowed = set(project.selections.ids(args.where) if args.where else named)
    return project.tree.get_many(one for one in named if one in allowed)


def for_each(works: "list[Node]", step: "Callable[[Node], str]") -> int:
    """Print each work's path and what `step` says. A refusal is reported, and stops none of the others."""
    status = 0
    for work in works:
        try:
            print(f"{work.path} {step(work)}".rstrip(), flush=True)
        except Refused as refusal:
            say(refusal)
            status = refusal.exit_status
    if not works:
        say(tr("Nothing was found."))
    return status


def print_works(project: "Project", works: "list[Node]", as_json: bool) -> None:
    if as_json:
        print_json([node_json(work) for work in works])
        return
    labels = {stage: project.stages.label(stage) for stage in {work.stage for work in works}}
    print_table(
        (
            work.path,
            work.version or "—",
            labels[work.stage],
            one_line(work.title),
            work.assignee,
            work.due or "",
            work.holder and tr("held by {person}", person=work.holder),
        )
        for work in works
    )


def ask_password() -> str:
    """From the keyboard, unseen; or a line of standard input, in a script. Never from the command line."""
    import getpass

    return getpass.getpass(tr("Password: ")) if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")


def node_json(node: "Node") -> dict[str, Any]:
    plain = ("path", "version", "stage", "title", "name", "kind", "uid", "description", "sha256", "size")
    return attributes(node, *plain, "assignee", "holder", "due", "created", "modified", "withdrawn")


def local_time(moment: datetime) -> str:
    return f"{moment.astimezone():%Y-%m-%d %H:%M}"


def one_line(text: str) -> str:
    """Someone's text as a cell of a table, with nothing in it that a terminal would obey."""
    return "".join(letter if letter.isprintable() else " " for letter in " ".join(text.split()))
