"""The texts that a list of words or queries is drawn from, as they stand in their tabs."""

from collections.abc import Iterator
from pathlib import Path

from izvod.app.editing.storage.origins import WorkOrigin
from izvod.app.editing.tab import EditorTab
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core import SILENT, Progress, Refused
from izvod.core.i18n import tr
from izvod.dtd.text.snapshot import Snapshot
from izvod.pipelines.proofing.book import book_of, texts_of
from izvod.pipelines.proofing.materials import ProofMaterials
from izvod.pipelines.proofing.proof import Proof, stored_proofs
from izvod.repository import Node


class TextScope:
    """The book of the current text or of the selected node, the whole edition, or a loose file."""

    def __init__(self, bench: Workbench) -> None:
        self._bench = bench
        self.project = project = bench.state.project
        self._unsaved: dict[int, bytes] = {}
        self._loose = b""
        self._titles: dict[str, str] = {}
        tab = bench.tabs.current
        self.file: Path | None = tab.file if isinstance(tab, EditorTab) else None
        if self.file:
            self.title = self.file.name
        elif project:
            chosen = project.tree.get(bench.state.selection[0]) if bench.state.selection else project.tree.root()
            self.node = book_of(project, chosen)
            self.title = self.node.title
        else:
            raise Refused(tr("Open a project or a text first."))

    def take_snapshots(self) -> None:
        """On the interface thread, before `texts`."""
        tabs = [tab for tab in self._bench.tabs.all() if isinstance(tab, EditorTab)]
        self._loose = next((tab.snapshot().data for tab in tabs if tab.file and tab.file == self.file), self._loose)
        self._unsaved = {tab.origin.node.id: tab.snapshot().data for tab in tabs if isinstance(tab.origin, WorkOrigin)}

    def texts(self, progress: Progress = SILENT) -> Iterator[tuple[str, bytes]]:
        if self.file or self.project is None:
            yield self.title, self._loose
            return
        for work, data in texts_of(self.project, self.project.tree.works(self.node.id), self._unsaved, progress):
            self._titles[work.path] = work.title
            yield work.path, data

    def proofs(self, progress: Progress = SILENT) -> dict[str, Proof]:
        """`texts`, each with its scans and with what people have decided about its words."""
        if self.file:
            return {self.title: Proof(Snapshot(self._loose), ProofMaterials(self.file.parent))}
        return {work.path: proof for work, proof in self.work_proofs(progress).items()}

    def work_proofs(self, progress: Progress = SILENT) -> dict[Node, Proof]:
        """`proofs`, of a project's works."""
        assert self.project
        works = self.project.tree.works(self.node.id)
        self._titles |= {work.path: work.title for work in works}
        return dict(stored_proofs(self.project, works, progress, self._unsaved))

    def tab_of(self, path: str) -> EditorTab | None:
        tabs = (tab for tab in self._bench.tabs.all() if isinstance(tab, EditorTab))
        return next((tab for tab in tabs if (tab.file == self.file if self.file else tab.path == path)), None)

    def title_of(self, path: str) -> str:
        """Of a text that `texts` has given."""
        return self._titles.get(path, path)

    def own_words(self) -> frozenset[str]:
        return self.project.words.all() if self.project and not self.file else frozenset()

    def place(self, path: str, line: int, column: int) -> TextPlace:
        return TextPlace("" if self.file else path, self.file, line, column)
