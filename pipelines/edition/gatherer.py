"""Collects an edition's works and tree from the repository."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.core import SILENT, InputError, Progress
from izvod.core.files import MEGABYTE, write_atomically
from izvod.core.i18n import tr
from izvod.core.workers import collector_paused
from izvod.dtd.sources import stamp
from izvod.pipelines.edition.model.contents import EditionStore, Selection
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import EditionEntry, EntryFile, WithdrawnWork
from izvod.pipelines.edition.model.settings import SECTION, EditionSettings
from izvod.pipelines.edition.report import Unready
from izvod.pipelines.edition.revalidation import is_edited, recheck
from izvod.repository.describing.card import Card
from izvod.repository.describing.profile import PROFILE_FILE, Profile, load_profile
from izvod.repository.project import database_of
from izvod.repository.storage import blobs

if TYPE_CHECKING:
    from izvod.repository import Attachment, Node, Project

TEMPLATES = "templates"
_MOST_OWN_FILES = 64 * MEGABYTE
_RULE_FILES = (".dtd", ".ent", ".mod", ".xml")


@dataclass(slots=True)
class Candidate:
    """A selected work, whether or not the build takes it."""

    node: "Node"
    entry: EditionEntry
    taken: bool
    unready: Unready | None


class Gatherer:
    """Decides what a build takes, of the whole project or of a few of its works."""

    def __init__(self, project: "Project", selection: Selection, jobs: int = 0, progress: Progress = SILENT) -> None:
        progress.start(tr("Gathering the edition"))
        self.project, self.selection, self.jobs, self.progress = project, selection, jobs, progress
        self.settings = EditionSettings.read(project.settings.section(SECTION), project.folder / "izvod.toml")
        self.own_files = _own_files(project.shared)
        self.profile, self.store = load_profile(project.shared), store_of(project)
        self.selected = set(project.selections.ids(selection.where)) if selection.where else None
        self._stages = {stage.number: stage.label for stage in project.settings.stages}
        self._last_stage = max(self._stages)

    @collector_paused()
    def take(self) -> tuple[Edition, list[Candidate]]:
        """The edition, and the selected works in reading order."""
        project, selection = self.project, self.selection
        # Not `project.snapshot()`, which first brings up to date an index of links that a build does not use.
        with database_of(project).snapshot():
            nodes = project.tree.walk()
            shown = project.tree.walk(tree=selection.tree) if selection.tree else nodes
            cards, attached = project.cards.get_many(), project.files.of_many()
            aliases, former_books = project.links.aliases(), project.links.former_books()
            withdrawn = project.tree.withdrawn()
        self.progress.advance(0)

        entries: dict[int, EditionEntry] = {}
        for node in [*nodes, *(node for node in shown if selection.tree and not node.is_work)]:
            entry = entries[node.id] = self.entry(node, cards[node.id], attached.get(node.id, ()))
            entry.home = entries.get(node.parent_id or 0)
            entry.book = entries.get(node.book_id or 0) if entry.is_work else None
        works = {
            node.id: node for node in nodes if node.is_work and (self.selected is None or node.id in self.selected)
        }
        leaves = [node for node in shown if node.work_id in works]
        in_order = dict.fromkeys(leaf.work_id or 0 for leaf in leaves)
        candidates = self.assess_works([(works[id], entries[id]) for id in in_order], nodes)
        taken = {one.node.id for one in candidates if one.taken}
        _add_to_tree(shown, entries, [leaf for leaf in leaves if leaf.work_id in taken])
        root = entries[shown[0].id]
        if selection.tree:
            root.home = entries[nodes[0].id]

        def uids(ids: Iterable[int]) -> list[str]:
            return [entries[id].uid for id in ids if id in entries]

        edition = Edition(
            project.uid,
            nodes[0].title or project.title,
            root,
            self.settings,
            selection,
            self.profile,
            self.store,
            aliases={
                path: entries[id].uid for path, id in aliases.items() if id in entries and entries[id].path != path
            },
            moved_out={entries[book].uid: uids(works) for book, works in former_books.items() if book in entries},
            withdrawn=[
                WithdrawnWork(node.uid, node.path, node.title, node.withdrawn or node.modified)
                for node in sorted(withdrawn, key=lambda node: node.uid)
                if node.is_work and node.id == node.work_id and node.has_text
                if selection.draft or node.stage >= self._last_stage
            ],
            own_files=self.own_files,
            jobs=self.jobs,
        )
        return edition, candidates

    def entry(self, node: "Node", card: Card, files: Sequence["Attachment"]) -> EditionEntry:
        entry = EditionEntry(
            node.uid, str(node.kind), node.path, node.title, node.description, card, node.modified, self.profile
        )
        if node.is_work and node.has_text:
            entry.version, entry.stage, entry.sha256, entry.size = node.version, node.stage, node.sha256, node.size
            entry.ready = node.stage >= self._last_stage
        if files:
            entry.files = {
                one.name: EntryFile(str(one.role), one.sha256) for one in sorted(files, key=lambda one: one.name)
            }
        return entry

    def assess_works(self, works: Sequence[tuple["Node", EditionEntry]], homes: Iterable["Node"]) -> list[Candidate]:
        """`homes` has their parents. The entry of a work spoilt since it was ready is put back to its sound version."""
        lists = {node.id for node in homes if node.kind == "bibliography"}
        candidates = {
            node.id: Candidate(node, entry, *self._verdict(entry, node.parent_id in lists)) for node, entry in works
        }
        edited = [(node, entry.files) for node, entry in works if entry.sha256 and entry.ready and is_edited(node)]
        for node, line in recheck(
            self.project, edited, self.selection.draft, self.store.cache, self.jobs, self.progress
        ):
            candidate = candidates[node.id]
            candidate.entry.version, candidate.entry.sha256, candidate.entry.size = node.version, node.sha256, node.size
            candidate.unready = line
        return list(candidates.values())

    def _verdict(self, work: EditionEntry, in_bibliography: bool) -> tuple[bool, Unready | None]:
        if not work.sha256 and not in_bibliography:
            return False, Unready(work.path, tr("The work has no text yet, so it is left out."), left_out=True)
        if work.ready:
            return True, None
        draft, stage = self.selection.draft, self._stages.get(work.stage, "")
        if draft:
            message = tr("Unfinished: version {version}, at the stage “{stage}”.", version=work.version, stage=stage)
        else:
            message = tr("Left out: version {version} is at the stage “{stage}”.", version=work.version, stage=stage)
        return draft, Unready(work.path, message, left_out=not draft)


def _add_to_tree(shown: Sequence["Node"], entries: Mapping[int, EditionEntry], leaves: Iterable["Node"]) -> None:
    """Add these works to the edition's tree. A container that gets none is left out."""
    parents = {node.id: node.parent_id for node in shown if not node.is_work}
    children: dict[int, list[EditionEntry]] = {}
    for leaf in leaves:
        entry, above = entries[leaf.work_id or 0], leaf.parent_id
        while above is not None:
            first = above not in children
            children.setdefault(above, []).append(entry)
            entry, above = entries[above], parents[above] if first else None
    for id, some in children.items():
        entries[id].children = some


def store_of(project: "Project") -> EditionStore:
    rule_files = stamp(sorted(file for file in project.shared.rglob("*") if file.suffix in _RULE_FILES))
    read, sources = partial(blobs.read_many, database_of(project)), project.checks.rules().sources
    return EditionStore(read, project.files.path, sources, repr(rule_files), cache_of(project))


def cache_of(project: "Project") -> Path:
    return project.cache / "edition"


def profile_from(own_files: Mapping[str, bytes], cache: Path) -> Profile:
    """The profile as it was when a release was made."""
    if PROFILE_FILE not in own_files:
        return load_profile()
    folder = cache / f"profile-{hashlib.sha256(own_files[PROFILE_FILE]).hexdigest()[:16]}"
    write_atomically(folder / PROFILE_FILE, own_files[PROFILE_FILE])
    return load_profile(folder)


def _own_files(shared: Path) -> dict[str, bytes]:
    found = [shared / PROFILE_FILE, *(shared / TEMPLATES).rglob("*")]
    files = [path for path in found if path.is_file() and not path.name.startswith(".")]
    if sum(path.stat().st_size for path in files) > _MOST_OWN_FILES:
        limit = _MOST_OWN_FILES // MEGABYTE
        raise InputError(
            tr(
                "{folder} holds more than {limit} MB. Keep only templates and styles there.",
                folder=shared / TEMPLATES,
                limit=limit,
            )
        )
    return {path.relative_to(shared).as_posix(): path.read_bytes() for path in sorted(files)}
