"""The window's commands by which the recogniser learns a book. Proofreading goes on while they run."""

from collections.abc import Callable, Mapping
from functools import partial

from izvod.app.desk.pages.dialogs import PageDialog
from izvod.app.desk.scope import TextScope
from izvod.app.window.workbench import Workbench
from izvod.core import Progress, Refused
from izvod.core.i18n import tr, tr_plural
from izvod.pipelines.proofing.changes import edits_of
from izvod.pipelines.proofing.learning.book_learning import Lesson, learn, store_update, take_over, undo_learning
from izvod.pipelines.proofing.learning.page_updates import WorkUpdate, work_update
from izvod.pipelines.proofing.materials import LEARNT
from izvod.pipelines.proofing.proof import Proof
from izvod.repository import Node

_MOST_TRIES = 3


class BookLearning:
    """One run of a command, on the book of the text in front or of the selected node."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self._scope = scope = TextScope(bench)
        if scope.file or scope.project is None:
            raise Refused(tr("Pages are ticked off only in a project. Import this file into one."))
        self._project = scope.project
        self._book = scope.node
        if self._book.book_id is None:
            raise Refused(tr("Select a book, or open one of its works."))
        self._changes = 0
        self._left: list[str] = []

    def learn(self) -> None:
        self._run(partial(learn, self._project, self._book))

    def undo(self) -> None:
        self._run(partial(undo_learning, self._project, self._book))

    def take_over(self) -> None:
        files = self._project.files.of_many(node.id for node in self._project.tree.walk() if node.book_id == node.id)
        taught = [id for id, own in files.items() if id != self._book.id and LEARNT in (file.name for file in own)]
        books = self._project.tree.get_many(taught)
        if not books:
            raise Refused(tr("Nothing has been learnt from any other book of this project."))
        intro = tr("The unread pages will be recognised again. What people corrected stays.")
        dialog = PageDialog(self._bench, tr("Learning"), tr("Recognise"), intro)
        which = dialog.ask_choice(tr("Book"), [book.title for book in books])

        def submit() -> None:
            self._run(partial(take_over, self._project, self._book, books[which.currentIndex()]))
            dialog.accept()

        dialog.on_submit = submit
        dialog.open()

    def _run(self, teach: Callable[[Mapping[Node, Proof], Progress], Lesson]) -> None:
        self._scope.take_snapshots()
        self._bench.tasks.run(
            tr("Learning"), lambda progress: teach(self._scope.work_proofs(progress), progress), self._update
        )

    def _update(self, lesson: Lesson, tries: int = 1) -> None:
        """The texts are looked at afresh, since people have gone on typing and ticking."""
        scope, project = self._scope, self._project
        if self._bench.state.project is not project:
            return
        scope.take_snapshots()
        tabs = {work.path: scope.tab_of(work.path) for work in project.tree.works(self._book)}
        revisions = {path: tab.revision for path, tab in tabs.items() if tab}

        def work(progress: Progress) -> list[tuple[Node, Proof, WorkUpdate]]:
            for_tabs = []
            for node, proof in self._scope.work_proofs(progress).items():
                update = work_update(proof, lesson.readings.get(node.uid, {}))
                if node.path in revisions:
                    for_tabs.append((node, proof, update))
                elif update.records:
                    try:
                        store_update(project, node, proof, update)
                        self._changes += len(update.amendments)
                    except Refused as refusal:
                        self._left.append(str(refusal))
            return [(node, proof, update) for node, proof, update in for_tabs if update.records]

        def done(for_tabs: list[tuple[Node, Proof, WorkUpdate]]) -> None:
            again = {}
            for node, proof, update in for_tabs:
                tab, ticked = scope.tab_of(node.path), proof.materials.read
                proof.materials.refresh()
                if tab and (tab, tab.revision, proof.materials.read) == (tabs[node.path], revisions[node.path], ticked):
                    try:
                        tab.apply(edits_of(proof.snapshot.data, update.amendments), tab.revision)
                        store_update(project, node, proof, WorkUpdate(update.records))
                        tab.save(tr("Unread pages recognised again"))
                        self._changes += len(update.amendments)
                    except Refused as refusal:
                        self._left.append(str(refusal))
                elif tries < _MOST_TRIES:
                    again[node.uid] = lesson.readings[node.uid]
                else:
                    self._left.append(tr("{path} kept changing, so its pages were left as they are.", path=node.path))
            if again:
                self._update(Lesson(lesson.summary, again), tries + 1)
            else:
                self._report(lesson)

        self._bench.tasks.run(tr("Learning"), work, done)

    def _report(self, lesson: Lesson) -> None:
        self._bench.state.refresh()
        made = (
            [tr_plural("{count} correction was made.", "{count} corrections were made.", count=self._changes)]
            if lesson.readings
            else []
        )
        self._bench.messages.inform("\n\n".join([lesson.summary, *made, *self._left]))
