"""The `izvod comment` command."""

import argparse
from typing import TYPE_CHECKING

from izvod.app.cli.projects import add_path, opened, positive
from izvod.core import InputError
from izvod.core.i18n import later, tr

if TYPE_CHECKING:
    from izvod.pipelines.annotation.places import TextPlaces

HELP = later("add a note on a verse line or a phrase to the commentary, linked both ways")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    parser.add_argument("text", metavar="TEXT", help=tr("the note"))
    parser.add_argument("--words", default="", help=tr("the phrase that it explains"))
    parser.add_argument("--line", type=positive, metavar="N", help=tr("the verse line, as the edition numbers it"))
    parser.add_argument("--match", type=positive, metavar="N", help=tr("which of several places that fit"))
    parser.add_argument("--into", default="", metavar="PATH", help=tr("the commentary; by default BOOK/commentary"))


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.annotation.commentary import add_comment, passage_at
    from izvod.pipelines.annotation.places import TextPlaces
    from izvod.pipelines.annotation.revision import Revision, revise

    if not (args.words or args.line):
        raise InputError(tr("Say what the note explains: give --words, --line or both."))
    with opened(args, writing=True) as project:
        path = project.tree.work(args.path).path
        into = project.tree.work(args.into).path if args.into else ""

        def comment(revision: Revision) -> object:
            places = TextPlaces(revision.read(path), revision.sources)
            return add_comment(revision, path, passage_at(places, *_chosen(places, args)), args.text, into)

        print(revise(project, tr("Commentary added"), comment).result)


def _chosen(places: "TextPlaces", args: argparse.Namespace) -> tuple[int, int]:
    from izvod.dtd.text.matches import ComposedText, SearchPattern
    from izvod.dtd.text.reading_text import ReadingText
    from izvod.dtd.text.views import MAIN_TEXT

    found = [(node.content_start, node.content_end) for node, number in places.lines.items() if number == args.line]
    if args.words:
        reading, lines = ReadingText(places.data, view=MAIN_TEXT), found
        matches = SearchPattern(args.words, False, True, True).occurrences(ComposedText(reading.text))
        found = [reading.span(one.first, one.last) for one in matches]
        found = [span for span in found if not args.line or any(start <= span[0] < end for start, end in lines)]
    if len(found) < (args.match or 1):
        raise InputError(tr("{path} has no such place. Check --words, --line and --match.", path=args.path))
    if len(found) > 1 and not args.match:
        raise InputError(tr("Several places fit. Add --match and a number from 1 to {last}.", last=len(found)))
    return found[(args.match or 1) - 1]
