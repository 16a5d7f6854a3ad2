"""The list of recorded builds, any of which can be made again."""

from pathlib import Path

from izvod.app.building.forms import usual_place
from izvod.app.widgets.controls import button, column, row
from izvod.app.widgets.formatting import moment
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.widgets.tables import ObjectTable, TableColumn
from izvod.app.window.labels import EmptyState
from izvod.app.window.tabs import Tab
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.pipelines.edition import Built, Release, rebuild, release_versions, releases
from izvod.pipelines.edition.writers import FORMATS


def show_releases(bench: Workbench) -> None:
    bench.tabs.show_view(ReleasesTab, bench)


def _format(release: Release) -> str:
    """The plug-in that wrote it may be gone."""
    return tr(FORMATS.load(release.format).label) if release.format in FORMATS.names() else release.format


def _scope(release: Release) -> str:
    parts = (tr("proof") if release.draft else "", release.tree, release.where or tr("All the works"))
    return " · ".join(filter(None, parts))


class ReleasesTab(Tab):
    key = "releases"
    command = "edition.releases"

    def __init__(self, bench: Workbench) -> None:
        super().__init__(tr("Releases"))
        self._bench, self._project = bench, bench.project
        self.table = ObjectTable[Release](
            tr("Releases"),
            [
                TableColumn("№", lambda one: one.number, 4),
                TableColumn(tr("When"), lambda one: moment(one.date), 16),
                TableColumn(tr("Who"), lambda one: one.author, 11),
                TableColumn(tr("Format"), _format, 14),
                TableColumn(tr("Works"), lambda one: one.works, 12),
                TableColumn(tr("Made from"), _scope),
            ],
            key=lambda one: one.number,
            single=True,
        )
        self.versions = ObjectTable[tuple[str, str]](
            tr("Versions"),
            [TableColumn(tr("Work"), lambda one: one[0]), TableColumn(tr("Version"), lambda one: one[1], 12)],
        )
        self._list = EmptyState(self.table)
        self._again = button(tr("Make again…"), self._make_again)
        layout = column(self, self._list, row(self._again, None), self.versions, grow=self._list)
        layout.setStretchFactor(self.versions, 1)
        self.setFocusProxy(self._list)
        self._live = LiveReload(self, bench, lambda: self._live.read(lambda: releases(self._project), self._show))
        self._reading = LiveReload(self.versions, bench)
        self.table.picked.connect(self._show_versions)
        self.table.opened.connect(self._make_again)

    def _show(self, found: list[Release]) -> None:
        self.table.show_rows(found[::-1])
        self._again.setEnabled(bool(found))
        if not found:
            self._list.show_hint(tr("There is no release yet. Every build is recorded here."))
            return
        self._list.show_content()
        if not self.table.chosen():
            self.table.pick(0)

    def _show_versions(self) -> None:
        if chosen := self.table.chosen():
            number = chosen[0].number
            self._reading.read(lambda: list(release_versions(self._project, number).items()), self.versions.show_rows)

    def _make_again(self) -> None:
        if not self.table.chosen():
            return
        release, project, messages = self.table.chosen()[0], self._project, self._bench.messages
        name, suffix = usual_place(project, release.format, release.number).name, FORMATS.load(release.format).suffix

        def made(built: Built) -> None:
            told = tr("Release {number} is made again in {place}.", number=release.number, place=built.path)
            messages.offer_to_open("\n".join([told, *built.notices]), built.start)

        def make(out: Path) -> None:
            self._bench.tasks.run(
                tr("Build the edition"), lambda progress: rebuild(project, release.number, out, progress=progress), made
            )

        if suffix:
            messages.pick_save(tr("Where to write the edition"), name, f"*{suffix}", make)
        else:
            messages.pick_folder(tr("Where to write the edition"), lambda folder: make(folder / name))
