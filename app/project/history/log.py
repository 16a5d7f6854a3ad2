"""The log of who did what."""

from dataclasses import dataclass
from datetime import date
from functools import partial

from PySide6.QtWidgets import QCheckBox

from izvod.app.widgets.controls import button, choices, column, offer, row
from izvod.app.widgets.formatting import day, moment
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.labels import EmptyState
from izvod.app.window.tabs import Tab
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later, tr
from izvod.repository import Project
from izvod.repository.describing import Profile
from izvod.repository.model import ROLE_LABELS, Entry

_PAGE = 500
_RECORDS = {
    "+ release": later("release {name} built"),
    "+ projection": later("projection “{name}” saved"),
    "− projection": later("projection “{name}” forgotten"),
    "+ stage-roles": later("roles named for stage {name}"),
    "− stage-roles": later("stage {name} opened to everyone"),
    "+ word": later("“{name}” added to the project's words"),
    "− word": later("“{name}” taken off the project's words"),
}


@dataclass(frozen=True)
class _LogPage:
    entries: list[Entry]
    titles: dict[int | None, str]
    names: dict[str, str]


def _read(project: Project, node: int | None, author: str, limit: int) -> _LogPage:
    entries = project.history.log(ref=node, author=author, limit=limit)
    nodes = project.tree.get_many({entry.node_id for entry in entries if entry.node_id})
    names = {person.login: person.name or person.login for person in project.people.all()}
    return _LogPage(entries, {node.id: node.title for node in nodes}, names)


def _describe(entry: Entry, profile: Profile) -> str:
    """What was done. The log keeps its details in no language, and some only for the program's own use."""
    detail = entry.detail
    rest, _, last = detail.rpartition(" ")
    match entry.action:
        case "undo" | "draft" | "dismiss" | "repair":
            detail = ""
        case "record":
            kind, _, key = detail.partition(": ")
            return tr(_RECORDS[kind], name=key) if kind in _RECORDS else entry.label
        case "card":
            detail = ", ".join(map(profile.label, filter(None, detail.split(", "))))
        case "check-out" | "check-in" if detail == entry.author:
            detail = ""
        case "attach" | "detach":
            detail = rest
        case "assign" if rest and (due := _date(last)):
            detail = f"{rest}, {tr('due {day}', day=day(due))}"
        case "person":
            who, _, roles = detail.rpartition(": ")
            labels = (tr(ROLE_LABELS[role]) if role in ROLE_LABELS else tr("deactivated") for role in roles.split())
            detail = ", ".join([who.removesuffix(" ()"), *labels])
    return f"{entry.label}: {detail}" if detail else entry.label


def _date(text: str) -> date | None:
    try:
        return date.fromisoformat(text)
    except ValueError:
        return None


class LogTab(Tab):
    key = "log"
    command = "project.log"

    def __init__(self, bench: Workbench) -> None:
        super().__init__(tr("Log"))
        self._bench = bench
        self._limit = _PAGE
        self._page = _LogPage([], {}, {})
        describe = partial(_describe, profile=bench.project.profile)
        self.person = choices({"": tr("Everyone")}, tr("Who"))
        self.person.setMinimumContentsLength(16)
        self.selected = QCheckBox(tr("Only what is selected in the tree"))
        self.table = ObjectTable[Entry](
            tr("Log"),
            [
                TableColumn(tr("When"), lambda entry: moment(entry.date), 15),
                TableColumn(tr("Who"), lambda entry: self._page.names.get(entry.author, entry.author), 12),
                TableColumn(tr("Where"), lambda entry: self._page.titles.get(entry.node_id, entry.path), 18),
                TableColumn(tr("What"), describe),
            ],
            key=lambda entry: entry.id,
            tip=lambda entry: "\n".join(filter(None, [entry.author, entry.path, describe(entry)])),
            single=True,
        )
        self._shown = EmptyState(self.table)
        self._earlier = button(tr("Show earlier"), self._extend)
        self._undo = button(tr("Undo this change…"), self._revert)
        top, bottom = row(self.person, self.selected, None), row(self._earlier, None, self._undo)
        column(self, top, self._shown, bottom, grow=self._shown)
        self.setFocusProxy(self._shown)

        self._live = LiveReload(self, bench, self._reload)
        self.person.currentIndexChanged.connect(self._reload)
        self.selected.toggled.connect(self._reload)
        bench.state.selection_changed.connect(self._follow)
        self.table.picked.connect(lambda: self._undo.setEnabled(bool(self.table.chosen())))
        self.table.opened.connect(lambda entry: bench.state.select([entry.node_id] if entry.node_id else []))

    def _follow(self) -> None:
        if self.selected.isChecked():
            self._live.outdate()

    def _extend(self) -> None:
        self._limit *= 2
        self._reload()

    def _reload(self) -> None:
        node = next(iter(self._bench.state.selection), None) if self.selected.isChecked() else None
        work = partial(_read, self._bench.project, node, self.person.currentData(), self._limit)
        self._live.read(work, self._take)

    def _take(self, page: _LogPage) -> None:
        self._page = page
        offer(self.person, {"": tr("Everyone"), **page.names})
        self.table.show_rows(page.entries)
        self._earlier.setEnabled(len(page.entries) == self._limit)
        self._undo.setEnabled(bool(self.table.chosen()))
        self._shown.show_content_or_hint(page.entries, tr("Nothing is logged for this choice."))

    def _revert(self) -> None:
        history, entry = self._bench.project.history, self.table.chosen()[0]
        undo = partial(self._bench.undo_stack.perform, tr("Undo"), lambda _: history.revert(entry.change))
        self._bench.messages.confirm(
            tr(
                "Undo “{action}” of {when}, with all that was done in the same step?",
                action=entry.label,
                when=moment(entry.date),
            ),
            tr("Undo"),
            lambda: self._bench.undo_stack.ask_before(entry.change, undo),
        )
