"""The base of the forms that change a text together with its commentary or registers."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from PySide6.QtCore import Qt

from izvod.app.editing.links.changes import change_works
from izvod.app.editing.tab import EditorTab
from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.window.workbench import Workbench
from izvod.pipelines.annotation.revision import Revision

T = TypeVar("T")


class ChangeDialog(FormDialog):
    """`data` is the text as it was when the form opened. A colleague's save may have changed it by the end."""

    def __init__(self, bench: Workbench, tab: EditorTab | None, title: str, action: str, intro: str = "") -> None:
        super().__init__(bench, title, action, intro)
        self.setObjectName("annotation")
        self.accepted.connect(self.deleteLater)
        self.tab = tab
        self.path, self.data = (tab.path or "", tab.snapshot().data) if tab else ("", b"")

    def change(
        self, label: str, others: Iterable[str], work: Callable[[Revision], T], done: Callable[[T], object]
    ) -> None:
        def succeeded(result: T) -> None:
            self.accept()
            done(result)

        # The work cannot be stopped half-way, and its answer must find the form, even one that was closed.
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
        change_works(self.bench, self.tab, label, others, work, succeeded, self.failed)
        self.ok.setEnabled(False)
