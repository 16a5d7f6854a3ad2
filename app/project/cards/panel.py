"""The card of the selected node. Whatever is typed is saved at the latest when the selection moves on."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFrame, QMenu, QScrollArea, QWidget

from izvod.app.project.cards.form import CardForm
from izvod.app.widgets.controls import NoticeLabel, PanelKeys, button, column, command_menu, row, tool_button
from izvod.app.widgets.formatting import kind_label
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.window.labels import ElidedLabel, EmptyState, plain_label, plain_tip
from izvod.app.window.workbench import Workbench
from izvod.core import Cancelled, IzvodError
from izvod.core.i18n import in_context, tr, tr_plural
from izvod.repository.describing.bibliography.citation import format_description
from izvod.repository.describing.card import Card, card_changes, rebased
from izvod.repository.describing.card_edits import CardConflict, edit_card
from izvod.repository.describing.profile import Profile

if TYPE_CHECKING:
    from izvod.repository import Node, Project

_MORE = "card.paste card.find card.marc card.copy | card.history | cards.export tree.import card.profile"


@dataclass(frozen=True)
class _StoredCard:
    node: Node
    profile: Profile
    card: Card
    inherited: Card
    book: Card | None


def _read(project: Project, id: int) -> _StoredCard:
    node = project.tree.get(id)
    above = project.cards.effective(node.parent_id) if node.parent_id else Card()
    books = [one for one in project.tree.ancestors(node) if one.id == node.book_id and one.kind == "book"]
    book = project.cards.effective(books[0]) if books and node.is_work else None
    return _StoredCard(node, project.profile, project.cards.get(node), project.profile.inherit(Card(), above), book)


class CardPanel(EmptyState):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(QWidget())
        self._bench = bench
        self._stored: _StoredCard | None = None
        self._added: tuple[str, ...] = ()
        self._unsaved: dict[int, tuple[Card, Card]] = {}
        """By node, a card as it was read and as it was edited, kept until the store has confirmed it."""
        self.form: CardForm | None = None
        self.caption = ElidedLabel()
        self.notice = NoticeLabel()
        self.description = plain_label("", muted=True)
        self.description.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.description.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.description.setMaximumHeight(self.fontMetrics().lineSpacing() * 4)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._fields = QMenu(self)
        self._fields.aboutToShow.connect(self._offer_fields)
        adding = button(tr("Add a field"), self._fields)
        self._save = button(tr("Save"), self.save)
        self._revert = tool_button("undo", tr(in_context("revert", "Discard changes")), self._discard)
        paste = tool_button("content-paste", tr("Paste a GOST description…"), partial(bench.commands.run, "card.paste"))
        paste.setText(tr("GOST…"))
        paste.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        find = tool_button(
            "book-search-outline", tr("Find in library catalogues…"), partial(bench.commands.run, "card.find")
        )
        more = tool_button("dots-horizontal", tr("More"), command_menu(self, bench.commands, _MORE))
        top, bottom = (
            row(self.caption, paste, find, more, grow=self.caption),
            row(adding, None, self._revert, self._save),
        )
        column(self.content, top, self._scroll, self.description, self.notice, bottom, grow=self._scroll, margin=6)
        self._live = LiveReload(self, bench, self._reload)
        PanelKeys(self, {"Ctrl+S": self.save})
        bench.state.selection_changed.connect(self._leave)
        bench.state.closing.connect(self._close)

    @property
    def node(self) -> Node | None:
        return self._stored.node if self._stored else None

    def is_modified(self) -> bool:
        return bool(self.form and self._stored and card_changes(self._stored.card, self.form.card()))

    def save(self) -> None:
        if not (self.form and self._stored and self.is_modified()):
            return
        id, edit = self._stored.node.id, (self._stored.card, self.form.card())
        self._unsaved[id] = edit
        project, label = self._bench.project, tr("Saving the card")
        work = self._bench.undo_stack.recorded(label, lambda _: edit_card(project, id, *edit))
        self._bench.tasks.run(label, work, lambda _: self._saved(id, edit), partial(self._not_saved, id, edit))

    def save_now(self) -> None:
        """For a step that must see the card as it is on the screen."""
        if self.form and self._stored and self.is_modified():
            id, edit = self._stored.node.id, (self._stored.card, self.form.card())
            self._unsaved[id] = edit
            try:
                edit_card(self._bench.project, id, *edit)
            except CardConflict as clash:
                self._not_saved(id, edit, clash)
                raise Cancelled from clash
            self._saved(id, edit)

    def copy_description(self) -> None:
        stored = _read(self._bench.project, self._bench.state.selection[0])
        card = self.form.card() if self.form and self.node and self.node.id == stored.node.id else stored.card
        QGuiApplication.clipboard().setText(_describe(stored, card))
        self._bench.messages.status(tr("The description is copied."))

    def _saved(self, id: int, edit: tuple[Card, Card]) -> None:
        if self._unsaved.get(id) is edit:
            del self._unsaved[id]
        if self._stored and self._stored.node.id == id:
            self._stored = replace(self._stored, card=edit[1])
            self._show_edit_state()
        self._bench.messages.status(tr("The card is saved."))
        self._bench.state.refresh()

    def _not_saved(self, id: int, edit: tuple[Card, Card], error: IzvodError) -> None:
        if isinstance(error, CardConflict):
            # The user has now been told, so saving again replaces the colleague's values knowingly.
            self._unsaved[id] = (error.current, rebased(*edit, error.current))
            if self._stored and self._stored.node.id == id:
                self._stored = replace(self._stored, card=error.current)
                self._build(self._unsaved[id][1])
        self._bench.messages.error(f"{error}\n{tr('What you typed stays in the card panel, to be saved again.')}")

    def _leave(self) -> None:
        self.save()
        self._stored, self._added = None, ()
        self.content.setEnabled(False)
        self._live.forget()
        self._live.outdate()

    def _close(self) -> None:
        with self._bench.messages.reporting():
            self.save_now()
            for id, edit in self._unsaved.items():
                edit_card(self._bench.project, id, *edit)
        self._unsaved.clear()
        self._stored = None

    def _discard(self) -> None:
        if self._stored:
            self._unsaved.pop(self._stored.node.id, None)
            self._build(self._stored.card)
            self._live.outdate()

    def _reload(self) -> None:
        project, selection = self._bench.state.project, self._bench.state.selection
        if project and len(selection) == 1:
            self._live.read(partial(_read, project, selection[0]), self._take, self._fail)
        elif selection:
            self.show_hint(
                tr_plural(
                    "{count} object is selected. Work › Set a field… changes its card.",
                    "{count} objects are selected. Work › Set a field… changes their cards at once.",
                    count=len(selection),
                )
            )
        else:
            self.show_hint(tr("Select a work or a book in the tree to see its card."))

    def _fail(self, message: str) -> None:
        (self._bench.messages.status if self._stored else self.show_hint)(message)

    def _take(self, stored: _StoredCard) -> None:
        before, typing = self._stored, self.is_modified()
        self.caption.setText(f"{kind_label(stored.node)} · {stored.node.path}")
        self.caption.setToolTip(plain_tip(self.caption.text()))
        self.content.setEnabled(True)
        self.show_content()
        if typing:
            return
        self._stored = stored
        if edit := self._unsaved.get(stored.node.id):
            self._build(rebased(*edit, stored.card))
        elif before is None or replace(before, node=stored.node) != stored:
            self._build(stored.card)

    def _build(self, card: Card) -> None:
        assert self._stored
        stored = self._stored
        self.form = CardForm(stored.profile, stored.node.kind, card, stored.inherited, self._added)
        self.form.edited.connect(self._show_edit_state)
        self.form.entered.connect(self.save)
        if old := self._scroll.takeWidget():
            old.deleteLater()
        self._scroll.setWidget(self.form)
        self.content.setFocusProxy(self.form.editors["title"][0] if "title" in self.form.editors else self._scroll)
        self._show_edit_state()

    def _show_edit_state(self) -> None:
        if self.form and (stored := self._stored):
            card, modified = self.form.card(), self.is_modified()
            self._save.setEnabled(modified)
            self._revert.setEnabled(modified)
            self.notice.warn("\n".join(stored.profile.problems(stored.inherited.updated(card), stored.node.kind)))
            self.description.setText(_describe(stored, card))
            self.description.setVisible(stored.node.kind in ("work", "book"))

    def _offer_fields(self) -> None:
        self._fields.clear()
        specs = self.form.hidden if self.form else []
        for before, spec in zip([None, *specs], specs, strict=False):
            if before and before.group != spec.group:
                self._fields.addSeparator()
            self._fields.addAction(spec.label.replace("&", "&&"), partial(self.add_field, spec.name))

    def add_field(self, name: str) -> None:
        assert self.form
        self._added += (name,)
        self._build(self.form.card())
        self.form.editors[name][0].setFocus()
        self._scroll.ensureWidgetVisible(self.form.editors[name][0])


def _describe(stored: _StoredCard, card: Card) -> str:
    return format_description(stored.inherited.updated(card), stored.book)
