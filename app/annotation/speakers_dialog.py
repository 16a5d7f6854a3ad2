"""The form that ties the speakers of a play to its cast."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QFormLayout, QScrollArea, QWidget

from izvod.app.annotation.change_dialog import ChangeDialog
from izvod.app.editing.links.changes import apply_in_view, revision_for
from izvod.app.editing.tab import EditorTab
from izvod.app.widgets.controls import choices
from izvod.app.window.labels import plain_label
from izvod.app.window.workbench import Workbench
from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.pipelines.annotation.cast import PlayCast, tie_speakers, tying_report


class SpeakersDialog(ChangeDialog):
    def __init__(self, bench: Workbench, tab: EditorTab) -> None:
        cast = PlayCast(tab.snapshot().data)
        self._speakers = cast.speakers()
        if not self._speakers:
            raise Refused(tr("This text has no speeches that are not tied to the cast."))
        if not cast.members:
            raise Refused(tr("This play has no cast. Mark its list of characters as a castList first."))
        intro = tr("Izvod has guessed who is who. Check each speaker, and choose where it could not tell.")
        super().__init__(bench, tab, tr("Speakers and the cast"), tr("Tie the speakers"), intro)
        self._options = list(
            dict.fromkeys([(), *((one,) for one in cast.members), *(one.members for one in self._speakers)])
        )
        labels = {
            number: "; ".join(one.name if len(members) > 1 else one.label for one in members) or tr("(leave untied)")
            for number, members in enumerate(self._options)
        }
        page, area = QWidget(), QScrollArea(widgetResizable=True)
        rows = QFormLayout(page)
        self.boxes = {speaker.name: choices(labels, speaker.name) for speaker in self._speakers}
        for speaker in self._speakers:
            self.boxes[speaker.name].setCurrentIndex(self._options.index(speaker.members))
            self.boxes[speaker.name].installEventFilter(self)
            label = plain_label(f"{speaker.name} ({speaker.speeches})")
            label.setWordWrap(False)
            rows.addRow(label, self.boxes[speaker.name])
        area.setWidget(page)
        self.form.addRow(area)
        self.resize(720, min(page.sizeHint().height() + 220, bench.window.height() * 9 // 10))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The wheel scrolls the list, and never changes a choice that passes under the pointer."""
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return super().eventFilter(watched, event)

    def submit(self) -> None:
        """Only this text changes, so it is ordinary typing."""
        assert self.tab
        chosen = [one._replace(members=self._options[self.boxes[one.name].currentIndex()]) for one in self._speakers]
        revision = revision_for(self.bench, self.tab)
        count = tie_speakers(revision, self.path, self.data, chosen)
        apply_in_view(self.tab, revision.edits[self.path])
        self.accept()
        self.tab.tell(tying_report(count))
