"""The `izvod from-word` command."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.cli.console import progress_bar, say
from izvod.app.cli.projects import add_message, opened
from izvod.core import InputError, Refused
from izvod.core.files import write_atomically
from izvod.core.i18n import later, tr

if TYPE_CHECKING:
    from izvod.pipelines.word.exchange import PendingReturn

HELP = later("take back a work that was proofread in Word")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="SOURCE", help=tr("a project's folder, or an XML file"))
    parser.add_argument("file", type=Path, metavar="FILE", help=tr("the Word file that `izvod to-word` made"))
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help=tr("for an XML file, where the result goes"))
    parser.add_argument(
        "--force", action="store_true", help=tr("accept another text, a large loss, or an XML file changed since")
    )
    parser.add_argument(
        "--keep-removed", action="store_true", help=tr("where much is deleted, keep it and take the other changes")
    )
    parser.add_argument("--work", default="", metavar="PATH", help=tr("the work, if the Word file no longer names it"))
    parser.add_argument("--base", default="", metavar="V", help=tr("likewise, the version that was exported"))
    add_message(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.word.round_trip.conversion import AnotherText

    if args.project.is_dir() == bool(args.output):
        raise InputError(tr("An XML file needs -o OUT.xml for the result; a project takes none, and stores a version."))
    try:
        pending = _to_file(args) if args.output else _to_project(args)
    except AnotherText as error:
        raise Refused(tr("{cause} Choose the right file, or add --force.", cause=error)) from error
    say(*pending.notices)
    if not pending.is_changed:
        say(tr("Nothing was changed in Word."))


def _to_file(args: argparse.Namespace) -> PendingReturn:
    from izvod.pipelines.word.exchange import return_to_file

    if args.output.resolve() == args.file.resolve():
        raise InputError(tr("{file} would be overwritten. Name an XML file for the result.", file=args.file))
    with progress_bar() as progress:
        pending = return_to_file(args.project, args.file, args.force, progress)
    write_atomically(args.output, _accepted(pending, args))
    return pending


def _to_project(args: argparse.Namespace) -> PendingReturn:
    from izvod.pipelines.word.exchange import return_to_project

    with opened(args, writing=True) as project:
        with progress_bar() as progress:
            pending = return_to_project(project, args.file, args.work, args.base, args.force, progress)
        assert pending.work
        version, data = pending.work.version, _accepted(pending, args)
        if data != pending.exported:
            saved = project.texts.save(pending.work, data, base=pending.base, message=args.message or pending.message)
            version = saved.version.label
            if saved.merged:
                say(tr("The changes were merged with those saved since version {base}.", base=pending.base))
    print(pending.work.path, version, flush=True)
    return pending


def _accepted(pending: PendingReturn, args: argparse.Namespace) -> bytes:
    """The text to store. One that drops much needs the user's word."""
    from izvod.repository.review.decisions import Review
    from izvod.repository.texts.losses import serious_loss

    loss = serious_loss(pending.exported, pending.data)
    if loss and args.keep_removed:
        review = Review(pending.exported, pending.data)
        review.restore_losses()
        return review.result()
    if loss and not args.force:
        advice = tr("Nothing was stored. Add --keep-removed to take the other changes only, or --force to take all.")
        raise Refused(f"{loss} {advice}")
    return pending.data
