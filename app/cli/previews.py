"""Numbered previews, for the commands that store their changes only with `--apply`."""

import argparse
import hashlib
import json
from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

from izvod.app.cli.projects import add_json, add_message, positive
from izvod.core import InputError, Refused
from izvod.core.i18n import tr, tr_plural

T = TypeVar("T")


def add_applying(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--skip", type=positive, nargs="+", default=[], metavar="N", help=tr("leave out the matches with these numbers")
    )
    parser.add_argument("--apply", action="store_true", help=tr("store the changes"))
    parser.add_argument(
        "--seen", default="", metavar="CODE", help=tr("the preview's code: nothing is stored if the matches now differ")
    )
    add_message(parser)
    add_json(parser)


class ChangePreview(Generic[T]):
    """The changes by number, less those skipped. `shown` gives what a person sees of each.

    Each run finds the changes afresh, so its numbers are those that were seen only if its code is the same.
    """

    def __init__(self, args: argparse.Namespace, found: Iterable[T], shown: Callable[[T], object]) -> None:
        changes = list(found)
        self.code = hashlib.sha256(json.dumps(list(map(shown, changes))).encode()).hexdigest()[:8]
        if args.apply and args.skip and not args.seen:
            raise InputError(tr("The numbers of --skip belong to one preview. Add --seen and the code that it gave."))
        if args.seen and args.seen.lower() != self.code:
            raise Refused(tr("The matches have changed since that preview, so nothing was stored. Preview them again."))
        if args.skip and max(args.skip) > len(changes):
            raise InputError(tr("There is no match {number}. Check the numbers after --skip.", number=max(args.skip)))
        self.chosen = {number: change for number, change in enumerate(changes, 1) if number not in args.skip}

    def advice(self) -> str:
        return tr_plural(
            "{count} match. Nothing is changed until you add --apply --seen {code}",
            "{count} matches. Nothing is changed until you add --apply --seen {code}",
            count=len(self.chosen),
            code=self.code,
        )
