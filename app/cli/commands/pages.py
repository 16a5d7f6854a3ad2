"""The `izvod pages` command."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.app.cli.commands.ocr import add_recognition_arguments, recognition_options
from izvod.app.cli.console import attributes, print_json, print_table, progress_bar, say
from izvod.app.cli.previews import ChangePreview, add_applying
from izvod.app.cli.projects import add_path, one_line, opened
from izvod.core import InputError
from izvod.core.i18n import later, tr, tr_plural

if TYPE_CHECKING:
    from izvod.pipelines.ocr import RecognitionOptions
    from izvod.pipelines.proofing.pages.manager import PageChange
    from izvod.pipelines.proofing.proof import Proof
    from izvod.pipelines.proofing.sheets import Sheet
    from izvod.repository import Node, Project

HELP = later("list a work's pages; add, replace, move, rotate, remove, renumber or recognise them again")
_CHANGES = ("add", "replace", "move", "rotate", "remove", "restore", "renumber")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    one = parser.add_mutually_exclusive_group()
    one.add_argument("--add", nargs="+", type=Path, metavar="SCAN", help=tr("recognise scans and add their pages"))
    one.add_argument("--replace", nargs=2, metavar=("PAGE", "SCAN"), help=tr("give a page another scan"))
    one.add_argument("--move", nargs="+", metavar="PAGE", help=tr("move pages with their text"))
    one.add_argument("--rotate", nargs="+", metavar="PAGE", help=tr("rotate the scans of pages"))
    one.add_argument("--remove", nargs="+", metavar="PAGE", help=tr("remove pages with their text"))
    one.add_argument("--restore", metavar="SCAN", help=tr("bring a removed or lost page back"))
    one.add_argument("--renumber", nargs=2, metavar=("PAGE", "NUMBER"), help=tr("number the pages from this one on"))
    one.add_argument("--recognise", nargs="+", metavar="PAGE", help=tr("preview a new recognition of pages"))
    parser.add_argument("--before", metavar="PAGE", help=tr("where added or moved pages go (the end)"))
    parser.add_argument("--degrees", type=int, choices=(90, 180, 270), default=90, help=tr("clockwise (90)"))
    parser.add_argument("--keep-text", action="store_true", help=tr("remove only the scans"))
    parser.add_argument("--last", metavar="PAGE", help=tr("the last page to renumber"))
    add_recognition_arguments(parser)
    parser.set_defaults(lang=None, spelling=None)
    add_applying(parser)


def run(args: argparse.Namespace) -> None:
    from izvod.pipelines.proofing.changes import store_text
    from izvod.pipelines.proofing.pages.manager import PageManager
    from izvod.pipelines.proofing.proof import stored_proofs

    is_change = any(getattr(args, name) for name in _CHANGES)
    with opened(args, writing=is_change or args.apply) as project:
        work = project.tree.work(args.path)
        if not work.has_text:
            raise InputError(tr("{path} has no text yet. Give it one with `izvod add`.", path=work.path))
        proof = dict(stored_proofs(project, [work]))[work]
        if args.recognise:
            _recognise_again(args, project, work, proof)
            return
        if is_change:
            change = _change(args, proof)
            with project.transaction():
                PageManager(proof).store_files(change)
                version = store_text(project, work, change.data, args.message or change.message)
            say(*change.notices)
            say(tr("{change}. The version is {version}.", change=change.message, version=version))
            ((_, proof),) = stored_proofs(project, [project.tree.work(work.id)])
        _list(proof, args.json)


def _list(proof: "Proof", as_json: bool) -> None:
    from izvod.pipelines.proofing.pages.manager import PageManager

    rows = [
        {"place": place, "label": page.label, "scan": page.scan}
        | {"state": "read" if page.scan in proof.materials.read else "unread"}
        for place, page in enumerate(proof.pages, 1)
    ]
    rows += [
        {"place": None, "label": one.label, "scan": one.scan, "state": "lost" if one.is_lost else "removed"}
        for one in PageManager(proof).absent()
    ]
    states = {"read": "✓", "unread": "", "lost": tr("has no page in the text"), "removed": tr("was removed")}
    if as_json:
        print_json(rows)
    else:
        print_table(
            (f"[{row['place']}]" if row["place"] else "", row["label"], row["scan"], states[str(row["state"])])
            for row in rows
        )


def _pages(proof: "Proof", names: list[str]) -> "list[Sheet]":
    from izvod.pipelines.proofing.pages.numbers import page_named

    return sorted({page_named(proof.pages, name) for name in names}, key=lambda page: page.mark)


def _options(args: argparse.Namespace, proof: "Proof") -> "RecognitionOptions":
    """The work's own languages and spelling, unless others are named."""
    args.lang, args.spelling = args.lang or "+".join(proof.options.languages), args.spelling or proof.options.spelling
    return recognition_options(args)


def _change(args: argparse.Namespace, proof: "Proof") -> "PageChange":
    from izvod.dtd.text.edits import applied
    from izvod.pipelines.proofing.pages.manager import PageChange, PageManager
    from izvod.pipelines.proofing.pages.numbers import renumbering

    manager, data = PageManager(proof), proof.snapshot.data
    before = _pages(proof, [args.before])[0] if args.before else None
    with progress_bar() as progress:
        if args.add:
            return manager.add(args.add, before, _options(args, proof), progress)
        if args.replace:
            (page,) = _pages(proof, args.replace[:1])
            return manager.replace(page, Path(args.replace[1]), _options(args, proof), progress)
    if args.move:
        return manager.move(_pages(proof, args.move), before)
    if args.rotate:
        return manager.rotate(_pages(proof, args.rotate), args.degrees)
    if args.remove:
        if set(args.remove) <= {one.scan for one in manager.absent()}:
            return manager.give_up(args.remove)
        return manager.remove(_pages(proof, args.remove), args.keep_text)
    if args.restore:
        return manager.restore(args.restore)
    first, last = _pages(proof, args.renumber[:1])[0], _pages(proof, [args.last])[0] if args.last else proof.pages[-1]
    if last.mark < first.mark:
        raise InputError(tr("The last page comes before the first. Name them the other way round."))
    pages = [page for page in proof.pages if first.mark <= page.mark <= last.mark]
    message = tr_plural("{count} page renumbered", "{count} pages renumbered", count=len(pages))
    return PageChange(applied(data, renumbering(data, pages, args.renumber[1])), message)


def _recognise_again(args: argparse.Namespace, project: "Project", work: "Node", proof: "Proof") -> None:
    """Only words that nobody has corrected, accepted or ticked off are changed."""
    from izvod.pipelines.proofing import changes

    with progress_bar() as progress:
        records, found = changes.recognise_pages(proof, _pages(proof, args.recognise), _options(args, proof), progress)
    advised = [one for one in found if one.advised]
    preview = ChangePreview(args, advised, lambda one: (one.before, one.old, one.new, one.after))
    rows = [
        {"number": number, "seen": preview.code} | attributes(one, "page", "before", "old", "new", "after")
        for number, one in preview.chosen.items()
    ]
    if args.json:
        print_json(rows)
    else:
        print_table(
            (one["number"], one["page"], one_line("{before}[{old}→{new}]{after}".format(**one))) for one in rows
        )
    if len(found) > len(advised):
        say(
            tr_plural(
                "{count} difference is left, to keep what people decided.",
                "{count} differences are left, to keep what people decided.",
                count=len(found) - len(advised),
            )
        )
    if not args.apply:
        say(preview.advice())
        return
    with project.transaction():
        changes.store_records(proof, records)
        version = changes.store(project, work, preview.chosen.values(), args.message or tr("Recognising again"))
    say(
        tr_plural(
            "{count} change was made. The new version is {version}.",
            "{count} changes were made. The new version is {version}.",
            count=len(preview.chosen),
            version=version,
        )
    )
