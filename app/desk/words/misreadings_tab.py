"""The review of a book's habitual misreadings: each word with its correction, and each place of the chosen word."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QSplitter, QWidget

from izvod.app.desk.scope import TextScope
from izvod.app.desk.view_state import word_image
from izvod.app.desk.words.loupe import Loupe
from izvod.app.widgets.controls import PanelKeys, button, choices, column, offer, row
from izvod.app.widgets.excerpts import Excerpt, ExcerptDelegate
from izvod.app.widgets.tables import ObjectTable, TableColumn, tick_column
from izvod.app.window.labels import EmptyState, plain_label
from izvod.app.window.tabs import Tab
from izvod.app.window.theme import colour
from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError, Progress
from izvod.core.i18n import tr, tr_plural
from izvod.pipelines.proofing.book_corrections import MisreadPlace, MisreadWord, found_again, misread_words
from izvod.pipelines.proofing.changes import Amendment, edits_of, store_many
from izvod.pipelines.proofing.materials import WorkProofMaterials
from izvod.pipelines.proofing.proof import Proof

_UNSURE = "?"


class MisreadingsTab(Tab):
    key = "misreadings"

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._scope: TextScope | None = None
        self._proofs: dict[str, Proof] = {}
        self._found: list[MisreadWord] = []
        self._ticked: set[MisreadPlace] = set()
        self.kind = choices({}, tr("Reason"))
        self.kind.setMinimumContentsLength(24)
        self.loupe, self.summary = Loupe(), plain_label("", muted=True)
        self.words = ObjectTable[MisreadWord](
            tr("Words"),
            [
                tick_column(lambda one: not self._ticked.isdisjoint(one.places)),
                TableColumn(tr("Misread"), lambda one: one.misreading.old),
                TableColumn(
                    tr("Correction"), lambda one: one.misreading.new + ("" if one.misreading.is_sure else " ?")
                ),
                TableColumn(tr("Times"), self._times, 5),
            ],
            tip=lambda one: one.misreading.why,
        )
        self.places = ObjectTable[MisreadPlace](
            tr("Matches"),
            [
                tick_column(lambda one: one in self._ticked),
                TableColumn(tr("In its context"), lambda one: one.change.before + one.change.old + one.change.after),
                TableColumn(tr("Page"), lambda one: one.change.page, 3),
                TableColumn(tr("Work"), self._title, 8, lambda _: colour("muted")),
            ],
        )
        self.places.setItemDelegateForColumn(1, ExcerptDelegate(self.places, self._excerpt))
        self.ok = button(tr("Correct the ticked places"), self.apply)
        self._lay_out()
        for table in (self.words, self.places):
            PanelKeys(table, {"Space": partial(self._toggle_chosen, table)})
            table.tick_clicked.connect(lambda row: self._toggle([row]))
        self.kind.activated.connect(self._filter)
        self.words.picked.connect(self._show_places)
        self.words.opened.connect(lambda: self.places.setFocus())
        self.places.picked.connect(self._show_image)
        self.places.opened.connect(self._open)

    def title(self) -> str:
        return tr("Habitual misreadings") + (f": {self._scope.title}" if self._scope else "")

    def closed(self) -> None:
        self._scope = None
        self._bench.tasks.forget(self)

    def show_scope(self, scope: TextScope) -> None:
        def work(progress: Progress) -> tuple[dict[str, Proof], list[MisreadWord]]:
            proofs = scope.proofs(progress)
            return proofs, misread_words(proofs, progress)

        def show(result: tuple[dict[str, Proof], list[MisreadWord]]) -> None:
            if scope is self._scope:
                self._proofs = result[0]
                self._ticked = {place for one in result[1] for place in one.places if place.change.advised}
                self._show(result[1])
                self.words.setFocus()

        def failed(error: IzvodError) -> None:
            if scope is self._scope:
                self._content.show_hint(str(error))

        self._scope, self._ticked = scope, set()
        self.title_changed.emit()
        self._show([])
        self._content.show_hint(tr("Looking for misreadings") + "…")
        scope.take_snapshots()
        self._bench.tasks.run(tr("Looking for misreadings"), work, show, failed)

    def apply(self) -> None:
        """An open text is changed in its tab, as one undo step. Any other gets a new version."""
        scope, ticked, found, seen = self._scope, set(self._ticked), self._found, self._proofs
        if scope is None:
            return
        scope.take_snapshots()
        tabs = {path: (tab, tab.revision) for path in seen if (tab := scope.tab_of(path))}

        def work(progress: Progress) -> dict[str, tuple[Proof, list[Amendment]]]:
            made, stored = {}, {}
            for path, proof in scope.proofs(progress).items():
                changes = [place.change for place in ticked if place.path == path]
                if changes and proof.snapshot.data != seen[path].snapshot.data:
                    changes = found_again(path, proof, found, ticked)
                made[path] = proof, changes
                if path not in tabs and isinstance(proof.materials, WorkProofMaterials):
                    stored[proof.materials.work] = changes
            if scope.project:
                store_many(scope.project, stored, tr("Habitual misreadings corrected"))
            return made

        def done(made: dict[str, tuple[Proof, list[Amendment]]]) -> None:
            count = 0
            for path, (proof, changes) in made.items():
                if path in tabs and changes and tabs[path][0] in self._bench.tabs.all():
                    tabs[path][0].apply(edits_of(proof.snapshot.data, changes), tabs[path][1])
                    count += len(changes)
                elif path not in tabs and not scope.file:
                    count += len(changes)
            self._bench.state.refresh()
            self._report(count, len(ticked))
            if scope is self._scope:
                self._ticked -= ticked
                rest = (MisreadWord(one.misreading, [p for p in one.places if p not in ticked]) for one in found)
                self._show([one for one in rest if one.places])

        self._bench.tasks.run(tr("Habitual misreadings"), work, done)

    def _report(self, made: int, ticked: int) -> None:
        text = tr_plural("{count} correction was made.", "{count} corrections were made.", count=made)
        if made < ticked:
            left = tr_plural(
                "{count} place was left alone, since its text has changed meanwhile.",
                "{count} places were left alone, since their text has changed meanwhile.",
                count=ticked - made,
            )
            self._bench.messages.inform(f"{text} {left}")
        else:
            self._bench.messages.status(text)

    def _lay_out(self) -> None:
        right, halves = QWidget(), QSplitter(childrenCollapsible=False)
        column(right, self.places, self.loupe, grow=self.places, margin=0)
        halves.addWidget(self.words)
        halves.addWidget(right)
        halves.setSizes([400, 600])
        self.loupe.hide()
        self._content = EmptyState(halves)
        every = button(tr("Tick or untick all"), lambda: self._toggle(self.words.rows))
        top, bottom = row(self.kind, every, None), row(self.summary, self.ok, grow=self.summary)
        column(self, top, self._content, bottom, grow=self._content)
        self.setFocusProxy(self.words)

    def _show(self, found: list[MisreadWord]) -> None:
        self._found = found
        self.places.setColumnHidden(3, len(self._proofs) < 2)
        kinds = Counter(each for one in found for each in set(one.misreading.confusions) for _ in one.places)
        named = {f"{kind.read}>{kind.printed}": f"{kind.label} ({count})" for kind, count in kinds.most_common()}
        offer(self.kind, {"": tr("All"), _UNSURE: tr("Unsure corrections"), **named}, "")
        self._filter()
        self._content.show_content_or_hint(found, tr("No habitual misreadings were found."))

    def _filter(self) -> None:
        kind = self.kind.currentData()

        def fits(word: MisreadWord) -> bool:
            if kind == _UNSURE:
                return not word.misreading.is_sure
            return not kind or tuple(kind.split(">")) in word.misreading.confusions

        self.words.show_rows([one for one in self._found if fits(one)])
        self.words.pick(0)
        self._show_places()
        self._count()

    def _show_places(self) -> None:
        self.places.show_rows([place for one in self.words.chosen() for place in one.places])
        self.places.pick(0)

    def _show_image(self) -> None:
        def show(found: tuple[Any, Any]) -> None:
            self.loupe.show_word(*found)
            self.loupe.setVisible(bool(found[1]))

        for path, change in self.places.chosen()[:1]:
            self._bench.tasks.latest(self, partial(word_image, self._proofs[path], change.offset), show)

    def _toggle_chosen(self, table: ObjectTable[Any]) -> None:
        self._toggle(table.chosen())

    def _toggle(self, rows: Sequence[MisreadWord | MisreadPlace]) -> None:
        places = [place for one in rows for place in (one.places if isinstance(one, MisreadWord) else [one])]
        if self._ticked.isdisjoint(places):
            self._ticked.update(places)
        else:
            self._ticked.difference_update(places)
        for table in (self.words, self.places):
            table.viewport().update()
        self._count()

    def _count(self) -> None:
        total = sum(len(one.places) for one in self._found)
        counts = tr("Ticked: {count} of {total}", count=len(self._ticked), total=total)
        self.summary.setText(f"{counts}  ·  {tr('Space ticks and unticks')}")
        self.ok.setEnabled(bool(self._ticked))

    def _times(self, word: MisreadWord) -> str:
        ticked, total = len(self._ticked.intersection(word.places)), len(word.places)
        return f"{ticked} / {total}" if 0 < ticked < total else str(total)

    def _title(self, place: MisreadPlace) -> str:
        return self._scope.title_of(place.path) if self._scope else ""

    def _excerpt(self, number: int) -> Excerpt:
        change = self.places.rows[number].change
        return Excerpt(change.before, change.old, change.new, change.after)

    def _open(self, place: MisreadPlace) -> None:
        if self._scope:
            line, column = self._proofs[place.path].snapshot.position(place.change.offset)
            self._bench.tabs.open(self._scope.place(place.path, line, column))
