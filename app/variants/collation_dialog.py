"""The dialog that collates works or files with a base text. The apparatus enters the base as one undo step."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QPushButton, QTreeWidget, QTreeWidgetItem

from izvod.app.editing.links.targets import works_like
from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.widgets.controls import button, row
from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.window.commands.chooser import Choice, Chooser
from izvod.app.window.labels import plain_label
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core import InputError, Progress
from izvod.core.i18n import tr, tr_plural
from izvod.dtd.encoding import as_utf8
from izvod.dtd.markup import checked_text
from izvod.dtd.parser import parse
from izvod.editor.appearance import ViewMode
from izvod.pipelines.automark.writers.loose_file import write_marked
from izvod.pipelines.collation.collator import Collation, WitnessText, collate
from izvod.pipelines.collation.equivalence import KIND_TITLES
from izvod.pipelines.collation.files import marked_text, refuse_overwriting

if TYPE_CHECKING:
    from izvod.repository import Node


@dataclass(frozen=True)
class CollatedSource:
    """A work or a file, with the siglum that it is offered under."""

    place: TextPlace
    siglum: str
    title: str

    @classmethod
    def of_file(cls, path: Path) -> "CollatedSource":
        return cls(TextPlace(file=path.absolute()), path.stem, path.name)

    @classmethod
    def of_work(cls, work: "Node") -> "CollatedSource":
        return cls(TextPlace(work.path), work.name, f"{work.title} ({work.path})")


_Taker = Callable[[CollatedSource], object]


class CollationDialog(FormDialog):
    def __init__(self, bench: Workbench) -> None:
        intro = tr("The base keeps its text and markup, and gains an entry wherever a witness differs.")
        super().__init__(bench, tr("Collate witnesses"), tr("Collate"), intro)
        self.setObjectName("variants")
        assert isinstance(bench.tabs.opener, EditorOpener)
        self._editors = bench.tabs.opener
        self._base: CollatedSource | None = None
        self.base_name = plain_label(tr("Not chosen yet"))
        self.form.addRow(
            tr("Base text"), row(self.base_name, *self._pickers(self._set_base, False), grow=self.base_name)
        )
        self.witnesses = self.add(tr("Witnesses"), QTreeWidget())
        self.witnesses.setRootIsDecorated(False)
        self.witnesses.setHeaderLabels([tr("Siglum"), tr("Description")])
        self.witnesses.setEditTriggers(QAbstractItemView.EditTrigger.AllEditTriggers)
        self.witnesses.setFixedHeight(self.fontMetrics().lineSpacing() * 8)
        self._sources: list[CollatedSource] = []
        self.form.addRow("", row(*self._pickers(self._add, True), button(tr("Remove"), self._remove), None))
        self.ignored = {kind: QCheckBox(tr(title)) for kind, title in KIND_TITLES.items()}
        for number, box in enumerate(self.ignored.values()):
            self.form.addRow("" if number else tr("Set aside"), box)
        self._start_with_what_is_open()

    def submit(self) -> None:
        base = self._base
        if base is None or not self._sources:
            raise InputError(tr("Choose the base text, and at least one witness."))
        if base.place in [source.place for source in self._sources]:
            raise InputError(tr("The base text cannot be its own witness. Remove it from the list."))
        if not all(siglum for siglum, _ in self._typed()):
            raise InputError(tr("Give the witness a siglum, such as A or ЧА."))
        if (file := base.place.file) and file.suffix.lower() != ".xml":
            suggested = f"{file.stem}.xml"
            self.bench.messages.pick_save(tr("Save the base as markup"), suggested, "XML (*.xml)", self._mark_base)
        else:
            self._collate(self._editors.open(base.place))

    def _mark_base(self, path: Path) -> None:
        """Only markup can hold an apparatus, so another kind of file is first marked up as Import would do it."""
        assert self._base
        file = self._base.place.file
        assert file
        inputs = [file, *(source.place.file for source in self._sources if source.place.file)]

        def mark(progress: Progress) -> None:
            refuse_overwriting(path, inputs)
            write_marked(marked_text(file, progress), path)

        def marked(_: None) -> None:
            self._set_base(CollatedSource.of_file(path))
            self._collate(self._editors.open(TextPlace(file=path)))

        self.ok.setEnabled(False)
        self.bench.tasks.run(self.windowTitle(), mark, marked, self.failed)

    def _collate(self, tab: EditorTab) -> None:
        snapshot, grammar, sources, name = tab.snapshot(), tab.editor.grammar, tab.origin.sources, tab.origin.name
        ignored = [kind for kind, box in self.ignored.items() if box.isChecked()]
        readers = [(self._reader(source), *typed) for source, typed in zip(self._sources, self._typed(), strict=True)]
        bench = self.bench

        def work(progress: Progress) -> Collation:
            parse(snapshot.text, name=name, sources=sources)
            witnesses = [WitnessText(siglum, read(progress), description) for read, siglum, description in readers]
            return collate(snapshot.data, witnesses, ignored, grammar=grammar, progress=progress)

        def review(result: Collation) -> None:
            tab.apply(result.edits, snapshot.revision)
            tab.set_view(ViewMode.HIDDEN)
            bench.panels.show("variants")
            text = tr_plural("Collation found {count} entry.", "Collation found {count} entries.", count=result.entries)
            bench.messages.status(text)
            close = {tr("Close"): partial(tab.notices.put, "collation", "")}
            tab.notices.put("collation", " ".join(result.notices), close)

        self.carry_out(work, review)

    def _reader(self, source: CollatedSource) -> Callable[[Progress], bytes]:
        """An open text is taken as it is on the screen."""
        place = source.place
        if tab := next(
            (one for one in self._editors.all() if (one.path or "", one.file) == (place.work, place.file)), None
        ):
            data = tab.snapshot().data
            return lambda _: data
        if file := place.file:
            return lambda progress: marked_text(file, progress).markup.encode()
        texts = self.bench.project.texts
        return lambda _: as_utf8(texts.read(place.work))

    def _start_with_what_is_open(self) -> None:
        """The text in front is the base, and the works that are selected in the tree are the witnesses."""
        project, tab = self.bench.state.project, self._editors.current
        nodes = project.tree.get_many(self.bench.state.selection) if project else []
        works = [CollatedSource.of_work(node) for node in nodes if node.is_work and node.has_text]
        if tab and tab.file:
            self._set_base(CollatedSource.of_file(tab.file))
        elif tab and tab.path and project:
            self._set_base(CollatedSource.of_work(project.tree.work(tab.path)))
        elif works:
            self._set_base(works[0])
        for work in works if len(works) > 1 else ():
            if work != self._base:
                self._add(work)

    def _pickers(self, take: _Taker, adds: bool) -> list[QPushButton]:
        def pick_files() -> None:
            def picked(paths: list[Path]) -> None:
                for path in paths:
                    take(CollatedSource.of_file(path))

            self.bench.messages.pick_files(tr("Collate witnesses"), f"{tr('All files')} (*)", picked)

        works = button(tr("Add a work…") if adds else tr("Work…"), partial(self._pick_work, take))
        works.setEnabled(self.bench.state.project is not None)
        return [works, button(tr("Add files…") if adds else tr("File…"), pick_files)]

    def _pick_work(self, take: _Taker) -> None:
        project = self.bench.project
        chooser = Chooser(self, tr("Collate witnesses"), tr("Part of a work's title or path"))

        def offer(works: list["Node"]) -> None:
            sources = [(work, CollatedSource.of_work(work)) for work in works if work.has_text]
            chooser.offer([Choice(work.title, work.path, partial(take, source)) for work, source in sources])

        def narrow(typed: str) -> None:
            self.bench.tasks.latest(chooser, partial(works_like, project, typed), offer)

        chooser.field.textChanged.connect(narrow)
        chooser.finished.connect(lambda: self.bench.tasks.forget(chooser))
        narrow("")
        chooser.open()

    def _set_base(self, source: CollatedSource) -> None:
        self._base = source
        self.base_name.setText(source.title)

    def _add(self, source: CollatedSource) -> None:
        if source not in self._sources:
            self._sources.append(source)
            item = QTreeWidgetItem(self.witnesses, [source.siglum, source.title])
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)

    def _remove(self) -> None:
        if (number := self.witnesses.currentIndex().row()) >= 0:
            self.witnesses.takeTopLevelItem(number)
            del self._sources[number]

    def _typed(self) -> list[tuple[str, str]]:
        """The siglum and the description of each witness."""
        items = filter(None, map(self.witnesses.topLevelItem, range(len(self._sources))))
        return [(checked_text(item.text(0).strip()), checked_text(item.text(1).strip())) for item in items]
