"""`izvod learn`: the recogniser learns a book from its proofread pages."""

import argparse

from izvod.app.cli.console import progress_bar, say
from izvod.app.cli.projects import add_path, for_each, opened
from izvod.core.i18n import later, tr, tr_plural

HELP = later("teach the recogniser a book from the pages ticked off, and recognise the unread pages again")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    other = parser.add_mutually_exclusive_group()
    other.add_argument("--from", dest="source", metavar="BOOK", help=tr("use what was learnt from another book"))
    other.add_argument("--undo", action="store_true", help=tr("undo the last learning"))


def run(args: argparse.Namespace) -> int:
    from izvod.pipelines.proofing.book import book_of
    from izvod.pipelines.proofing.learning.book_learning import learn, store_update, take_over, undo_learning
    from izvod.pipelines.proofing.learning.page_updates import work_update
    from izvod.pipelines.proofing.proof import stored_proofs
    from izvod.repository import Node

    with opened(args, writing=True) as project:
        book = book_of(project, project.tree.get(args.path))
        with progress_bar() as progress:
            proofs = dict(stored_proofs(project, project.tree.works(book), progress))
            if args.undo:
                lesson = undo_learning(project, book, proofs, progress)
            elif args.source:
                lesson = take_over(project, book, book_of(project, project.tree.get(args.source)), proofs, progress)
            else:
                lesson = learn(project, book, proofs, progress)
        say(lesson.summary)

        def update(work: Node) -> str:
            # People may have typed and ticked meanwhile.
            [(work, proof)] = stored_proofs(project, [project.tree.get(work.id)])
            made = work_update(proof, lesson.readings[work.uid])
            store_update(project, work, proof, made)
            return tr_plural(
                "{count} correction was made.", "{count} corrections were made.", count=len(made.amendments)
            )

        works = [work for work in proofs if work.uid in lesson.readings]
        return for_each(works, update) if works else 0
