"""The two pages of the Build dialog: what to build, and how the edition presents itself."""

from dataclasses import asdict
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from izvod.app.widgets.controls import button, choices, offer, row
from izvod.app.window.labels import plain_label
from izvod.app.window.workbench import Workbench
from izvod.core import InputError
from izvod.core.i18n import later, tr
from izvod.pipelines.edition.model.contents import Selection
from izvod.pipelines.edition.model.settings import DOWNLOADS, SECTION, EditionSettings
from izvod.pipelines.edition.output import MARKER
from izvod.pipelines.edition.writers import FORMATS, FormatWriter
from izvod.repository import Project
from izvod.repository.selection.query import quote

W = TypeVar("W", bound=QWidget)
_SELECTED = "selected"
_HINTS = {
    "site": later("A folder for readers. It opens from a disc, a stick or any web host."),
    "epub": later("One file for e-readers, with pop-up notes and the printed page numbers."),
    "pdf": later("One file set as a book, with notes at the foot and the source's page numbers in the margin."),
    "tei": later("A folder with a TEI file for each work, and one file of the whole corpus."),
    "tlt": later("A folder in the exchange format of Russian electronic editions."),
    "saf": later("A folder to load into a DSpace repository."),
    "bag": later("A folder for an archive: originals, texts, the site and checksums."),
    "mets": later("A folder for a digital library: each book's cards, scans and the text of its pages."),
}


def usual_place(project: Project, format: str, number: int = 0) -> Path:
    suffix = FORMATS.load(format).suffix
    name = ("edition" if suffix else format) + (f"-{number}" if number else "")
    return project.folder.resolve() / "built" / (name + suffix)


class _BuildFormPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.form = QFormLayout(self)

    def add(self, label: str, widget: W) -> W:
        widget.setAccessibleName(label)
        self.form.addRow(label, widget)
        return widget


class BuildOptionsForm(_BuildFormPage):
    changed = Signal()
    """Other works would be taken now."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self._project = bench, bench.project
        self._selected = bench.state.selection
        self._places: dict[str, str] = {}
        self.format = self.add(tr("Format"), choices({name: tr(FORMATS.load(name).label) for name in _formats()}))
        self._hint = plain_label("", wrap=False, muted=True)
        self.form.addRow("", self._hint)
        self.scope = self.add(tr("Works"), choices({}))
        self.tree = self.add(tr("Tree"), choices({}))
        states = {False: tr("Only the ready works"), True: tr("A proof: the newest version of every work")}
        self.draft = self.add(tr("Versions"), choices(states))
        self.place = QLineEdit()
        self.place.setAccessibleName(tr("Write to"))
        self.form.addRow(tr("Write to"), row(self.place, button(tr("Choose…"), self._choose), grow=self.place))
        self.offer_choices()
        self._show_format()
        self.format.currentIndexChanged.connect(self._show_format)
        self.place.textChanged.connect(lambda text: self._places.update({self.format.currentData(): text}))
        self.scope.currentIndexChanged.connect(self.take_selection)
        for box in (self.scope, self.tree, self.draft):
            box.currentIndexChanged.connect(lambda: self.changed.emit())

    @property
    def writer(self) -> FormatWriter:
        return FORMATS.load(self.format.currentData())

    def take_selection(self) -> None:
        """Following a line of the report selects its work, so the selection is read only when the user asks."""
        self._selected = self._bench.state.selection

    def offer_choices(self) -> None:
        scopes = {"": tr("All the works"), _SELECTED: tr("What is selected in the tree")}
        for name in self._project.selections.saved():
            scopes[f"in:{quote('@' + name)}"] = tr("The projection “{name}”", name=name)
        offer(self.scope, scopes)
        others = {tree.name: tree.name for tree in self._project.trees.all() if tree.kind != "main"}
        offer(self.tree, {"": tr("The main tree")} | others)
        self.form.setRowVisible(self.tree, bool(others))

    def selection(self) -> Selection:
        where = self.scope.currentData()
        if where == _SELECTED:
            if not self._selected:
                raise InputError(tr("Nothing is selected. Select works or books in the tree, and choose this again."))
            where = self._project.selections.where_for(self._selected)
        return Selection(self.draft.currentData(), where, self.tree.currentData())

    def output(self) -> Path:
        """A relative name is taken from the project's folder, and a file gets its suffix."""
        if not (text := self.place.text().strip()):
            raise InputError(tr("Say where to write the edition."))
        suffix = "" if text.lower().endswith(self.writer.suffix) else self.writer.suffix
        return self._project.folder / Path(text + suffix).expanduser()

    def _show_format(self) -> None:
        format = self.format.currentData()
        self._hint.setText(tr(_HINTS.get(format, "")))
        self.place.setText(self._places.get(format) or str(usual_place(self._project, format)))

    def _choose(self) -> None:
        def take_folder(folder: Path) -> None:
            free = (folder / MARKER).exists() or not any(folder.iterdir())
            self.place.setText(str(folder if free else folder / self.format.currentData()))

        messages, title = self._bench.messages, tr("Where to write the edition")
        if suffix := self.writer.suffix:
            messages.pick_save(title, f"edition{suffix}", f"*{suffix}", lambda file: self.place.setText(str(file)))
        else:
            messages.pick_folder(title, take_folder)


def _formats() -> list[str]:
    return [*_HINTS, *(name for name in FORMATS.names() if name not in _HINTS)]


class EditionSettingsForm(_BuildFormPage):
    def __init__(self, project: Project) -> None:
        super().__init__()
        self._project = project
        self._shown = asdict(EditionSettings(downloads=[])) | project.settings.section(SECTION)
        self.language = self.add(tr("Language of its headings"), choices({}))
        offer(self.language, {"ru": "Русский", "en": "English"}, self._shown["language"])
        labels = {
            "publisher": tr("Publisher"),
            "base_url": tr("Web address"),
            "email": tr("Contact e-mail"),
            "rights": tr("Rights"),
        }
        self.lines = {name: self.add(label, QLineEdit(str(self._shown[name]))) for name, label in labels.items()}
        self.lines["base_url"].setPlaceholderText(tr("Where the site will be published: https://…"))
        self.scans = QCheckBox(tr("Publish reduced copies of the scans"))
        self.scans.setChecked(bool(self._shown["scans"]))
        self.form.addRow("", self.scans)
        self.downloads = {name: QCheckBox(name.upper()) for name in DOWNLOADS}
        for name, box in self.downloads.items():
            box.setChecked(name in str(self._shown["downloads"]))
        hint = plain_label(tr("A file for each work makes the build longer."), wrap=False, muted=True)
        self.form.addRow(tr("Downloads on the site"), row(*self.downloads.values(), hint, None))

    def save(self) -> None:
        """Only what was changed here is written, so a colleague's change to another setting stays."""
        values: dict[str, object] = {name: line.text().strip() for name, line in self.lines.items()}
        values |= {"language": self.language.currentData(), "scans": self.scans.isChecked()}
        values["downloads"] = [name for name, box in self.downloads.items() if box.isChecked()]
        try:
            EditionSettings.read(values, "")
        except InputError as error:
            raise InputError(tr("The web address must start with https:// or http:// and have no spaces.")) from error
        if changed := {name: value for name, value in values.items() if value != self._shown[name]}:
            self._project.settings.update(SECTION, changed)
            self._shown |= changed
