"""The form for a note on a line or a phrase."""

from functools import partial

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QPlainTextEdit

from izvod.app.annotation.change_dialog import ChangeDialog
from izvod.app.editing.links.changes import report, revision_for
from izvod.app.editing.tab import EditorTab
from izvod.app.window.labels import plain_label
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.dtd.markup import Target
from izvod.pipelines.annotation.commentary import add_comment, commentary_of, passage_at
from izvod.pipelines.annotation.places import TextPlaces
from izvod.pipelines.annotation.revision import Revision, found_again


class CommentDialog(ChangeDialog):
    def __init__(self, bench: Workbench, tab: EditorTab) -> None:
        revision = revision_for(bench, tab)
        home = commentary_of(revision, path := tab.path or "")
        places = TextPlaces(revision.read(path), revision.sources)
        passage = passage_at(places, *tab.selection)
        super().__init__(bench, tab, tr("Comment on a line or a phrase"), tr("Add the note"))
        self._span, self._home = passage.span, home
        self.lemma = self.add(tr("Words"), plain_label(f"{passage.key(revision.language)} {passage.lemma}]".strip()))
        self.text = self.add(tr("Note"), QPlainTextEdit(tabChangesFocus=True))
        self.add(tr("Kept in"), plain_label(self._home or tr("the end of this file"), muted=True))
        QShortcut(QKeySequence("Ctrl+Return"), self).activated.connect(self.ok.click)

    def submit(self) -> None:
        path, data, span, text = self.path, self.data, self._span, self.text.toPlainText()

        def comment(revision: Revision) -> Target:
            places = TextPlaces(revision.read(path), revision.sources)
            return add_comment(revision, path, passage_at(places, *found_again(data, *span, places.data)), text)

        self.change(tr("Commentary added"), [self._home], comment, self._added)

    def reject(self) -> None:
        """A note may have taken long to write, so Escape alone does not throw it away."""
        if self.text.toPlainText().strip() and self.ok.isEnabled():
            discard = partial(ChangeDialog.reject, self)
            self.bench.messages.confirm(tr("Discard the note that you have typed?"), tr("Discard"), discard, risky=True)
        else:
            super().reject()

    def _added(self, note: Target) -> None:
        assert self.tab
        show = partial(self.bench.tabs.open, TextPlace(note.path, id=note.id))
        report(self.bench, self.tab, tr("The note is in the commentary."), {tr("Open"): show})
