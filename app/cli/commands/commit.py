"""The `izvod commit` command."""

import argparse
from pathlib import Path

from izvod.app.cli.console import say
from izvod.app.cli.projects import add_message, add_path, opened
from izvod.core import InputError
from izvod.core.files import read_input
from izvod.core.i18n import later, tr

HELP = later("store a file as a work's next version")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--base", default="", metavar="V", help=tr("the version that was edited; later changes are merged")
    )
    add_message(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.repository import Conflict
    from izvod.repository.texts.texts import LARGEST_TEXT

    data = read_input(args.file, LARGEST_TEXT)
    if _is_word_file_or_scan(data, args.file):
        raise InputError(
            tr("{file} is a Word file or a scan, not markup. Use `izvod from-word`, `mark` or `ocr`.", file=args.file)
        )
    with opened(args, writing=True) as project:
        try:
            saved = project.texts.save(args.path, data, base=args.base, message=args.message)
        except Conflict as conflict:
            say(tr("To see both readings, run `izvod drafts` with --merge {number}.", number=conflict.draft))
            raise
        print(saved.version.label, flush=True)
        if (work := project.tree.work(args.path)).withdrawn:
            say(tr("{path} is withdrawn: the version is stored, but no edition will show it.", path=work.path))
        if saved.merged:
            say(
                tr("Your changes were merged with later ones. Get the result with `izvod show` before editing further.")
            )


def _is_word_file_or_scan(data: bytes, file: Path) -> bool:
    """Any text may be saved, however broken."""
    if data.startswith(b"<"):
        return False
    from izvod.pipelines.readers.formats import builtin_format

    return builtin_format(data[:4096], file) in ("rtf", "docx", "doc", "odt", "scan")
