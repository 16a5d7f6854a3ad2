"""The forms of page management."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QLineEdit

from izvod.app.importing.recognition_form import spelling_choices
from izvod.app.widgets.controls import choices, offer
from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import in_context, tr
from izvod.pipelines.ocr.engine import Language, languages
from izvod.pipelines.ocr.options import RecognitionOptions
from izvod.pipelines.proofing.sheets import Sheet


def page_title(pages: Sequence[Sheet], page: Sheet) -> str:
    return page.label or f"[{pages.index(page) + 1}]"


class PageDialog(FormDialog):
    """A form to which each command adds the questions that it needs. `on_submit` is set before it opens."""

    def __init__(self, bench: Workbench, title: str, action: str, intro: str) -> None:
        super().__init__(bench, title, action, intro)
        self.on_submit: Callable[[], object] = self.accept

    def submit(self) -> None:
        self.on_submit()

    def ask_line(self, label: str, text: str) -> QLineEdit:
        field = self.add(label, QLineEdit(text))
        field.selectAll()
        return field

    def ask_choice(self, label: str, options: Sequence[str], current: int = 0) -> QComboBox:
        box = self.add(label, choices(dict(enumerate(options)), label))
        box.setCurrentIndex(current)
        return box

    def ask_place(
        self, pages: Sequence[Sheet], before: Sheet | None, without: Sequence[Sheet] = ()
    ) -> Callable[[], Sheet | None]:
        """Before which page, or None for the end."""
        places = [*(page for page in pages if page not in without), None]
        titles = [tr("Before page {page}", page=page_title(pages, one)) if one else tr("At the end") for one in places]
        box = self.ask_choice(
            tr(in_context("destination", "Where")), titles, places.index(before if before in places else None)
        )
        return lambda: places[box.currentIndex()]

    def ask_recognition(self, usual: RecognitionOptions) -> Callable[[], RecognitionOptions]:
        main, second, *_ = *usual.languages, ""
        boxes = (
            self.add(tr("Language"), choices({main: main})),
            self.add(tr("Second language"), choices({second: second})),
        )
        spelling = self.add(tr("Spelling"), spelling_choices())
        spelling.setCurrentIndex(spelling.findData(usual.spelling))

        def show(installed: list[Language]) -> None:
            names = {language.code: language.name for language in installed}
            offer(boxes[0], {main: main} | names, main)
            offer(boxes[1], {second: second, "": tr("None")} | names, second)

        def options() -> RecognitionOptions:
            codes = dict.fromkeys(filter(None, (box.currentData() for box in boxes)))
            return replace(usual, languages=tuple(codes), spelling=spelling.currentData())

        self.bench.tasks.latest(self, languages, show, self.failed)
        self.finished.connect(lambda: self.bench.tasks.forget(self))
        return options
