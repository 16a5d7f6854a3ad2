"""Taking an edition out of the repository."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.core import SILENT, InputError, Progress
from izvod.core.files import MEGABYTE, write_atomically
from izvod.core.i18n import tr
from izvod.pipelines.edition.entries import Entry, File, Withdrawn
from izvod.pipelines.edition.model import Edition, Selection, Store
from izvod.pipelines.edition.rechecking import is_edited, recheck
from izvod.pipelines.edition.report import Unready
from izvod.pipelines.edition.settings import SECTION, Settings
from izvod.pipelines.edition.workers import collector_paused
from izvod.repository.describing.card import Card
from izvod.repository.describing.profile import PROFILE_FILE, Profile, load_profile

if TYPE_CHECKING:
    from izvod.repository import Node, Project

TEMPLATES = "templates"
_MOST_OWN_FILES = 64 * MEGABYTE
_NO_CARD = Card()


def gather(project: "Project", *, draft: bool = False, where: str = "", tree: str = "", jobs: int = 0) -> Edition:
    """The ready works, or with `draft` the newest version of all, that `where` selects and `tree` holds."""
    return take(project, Selection(draft, where, tree), jobs)[0]


@collector_paused()
def take(
    project: "Project", selection: Selection, jobs: int, progress: Progress = SILENT
) -> tuple[Edition, list[Unready]]:
    """The edition, and the selected works that are not ready."""
    progress.start(tr("Gathering the edition"))
    settings = Settings.read(project.settings.section(SECTION), project.folder / "izvod.toml")
    own_files = _own_files(project.shared)
    selected = set(project.selections.ids(selection.where)) if selection.where else None
    # Not `project.snapshot()`, which first brings up to date an index of links that a build does not use.
    with project.db.snapshot():
        nodes = project.tree.walk()
        shown = project.tree.walk(tree=selection.tree) if selection.tree else nodes
        cards, attached = project.cards.get_many(), project.files.of_many()
        aliases, former_books = project.links.aliases(), project.links.former_books()
        withdrawn = project.tree.withdrawn()
    progress.advance(0)

    profile, last_stage = load_profile(project.shared), project.settings.stages[-1].number
    entries: dict[int, Entry] = {}
    for node in [*nodes, *(node for node in shown if selection.tree and not node.is_work)]:
        entry = entries[node.id] = _entry(node, cards.get(node.id, _NO_CARD), profile, last_stage)
        entry.home = entries.get(node.parent_id or 0)
        entry.book = entries.get(node.book_id or 0) if entry.is_work else None
        if files := attached.get(node.id):
            entry.files = {one.name: File(str(one.role), one.sha256) for one in sorted(files, key=lambda one: one.name)}
    root, unready = _grow(project, shown, entries, selected, selection.draft)
    edited = [node for node in nodes if node.stage >= last_stage and is_edited(node) and entries[node.id].parent]
    for node, line in recheck(project, edited, selection.draft, cache_of(project), progress):
        entry = entries[node.id]
        entry.version, entry.sha256, entry.size = node.version, node.sha256, node.size
        unready.append(line)
    if selection.tree:
        root.home = entries[nodes[0].id]

    def uids(ids: Iterable[int]) -> list[str]:
        return [entries[id].uid for id in ids if id in entries]

    edition = Edition(
        project.uid,
        nodes[0].title or project.title,
        root,
        settings,
        selection,
        profile,
        store_of(project, nodes),
        aliases={path: entries[id].uid for path, id in aliases.items() if id in entries and entries[id].path != path},
        moved_out={entries[book].uid: uids(works) for book, works in former_books.items() if book in entries},
        withdrawn=[
            Withdrawn(node.uid, node.path, node.title, node.withdrawn or node.modified)
            for node in sorted(withdrawn, key=lambda node: node.uid)
            if node.is_work and node.id == node.work_id and node.has_text
            if selection.draft or node.stage >= last_stage
        ],
        own_files=own_files,
        jobs=jobs,
    )
    return edition, unready


def _entry(node: "Node", card: Card, profile: Profile, last_stage: int) -> Entry:
    entry = Entry(node.uid, str(node.kind), node.path, node.title, node.description, card, node.modified, profile)
    if node.is_work and node.has_text:
        entry.version, entry.stage, entry.sha256, entry.size = node.version, node.stage, node.sha256, node.size
        entry.ready = node.stage >= last_stage
    return entry


def _grow(
    project: "Project", shown: Sequence["Node"], entries: dict[int, Entry], selected: set[int] | None, draft: bool
) -> tuple[Entry, list[Unready]]:
    """Hang the works that are taken on the tree. A container that gets none stays out."""
    parents = {node.id: node.parent_id for node in shown}
    stages = {stage.number: stage.label for stage in project.settings.stages}
    unready: dict[int, Unready] = {}
    for node in shown:
        if not node.is_work or (selected is not None and node.work_id not in selected):
            continue
        id = node.work_id or 0
        if (entry := entries.get(id)) is None:
            continue
        if not entry.sha256 and not (entry.home and entry.home.kind == "bibliography"):
            unready[id] = Unready(entry.path, tr("The work has no text yet, so it is left out."), left_out=True)
            continue
        if not entry.ready:
            unready[id] = _unfinished(entry, stages.get(entry.stage, ""), draft)
            if not draft:
                continue
        above = node.parent_id
        while above is not None:
            container = entries[above]
            first = not container.children
            container.children.append(entry)
            entry.parent = entry.parent or container
            entry, above = container, parents[above] if first else None
    return entries[shown[0].id], list(unready.values())


def _unfinished(work: Entry, stage: str, draft: bool) -> Unready:
    if draft:
        message = tr("Unfinished: version {version}, at the stage “{stage}”.", version=work.version, stage=stage)
    else:
        message = tr("Left out: version {version} is at the stage “{stage}”.", version=work.version, stage=stage)
    return Unready(work.path, message, left_out=not draft)


def store_of(project: "Project", nodes: Iterable["Node"]) -> Store:
    by_uid = {node.uid: node for node in nodes if node.is_work}

    def as_taken(work: Entry) -> "Node":
        node = by_uid.get(work.uid) or project.tree.get(work.uid)
        if node.version == work.version:
            return node
        return replace(node, version=work.version, stage=work.stage, sha256=work.sha256, size=work.size)

    def read(works: Sequence[Entry]) -> dict[str, bytes]:
        return {node.uid: data for node, data in project.texts.read_many(map(as_taken, works))}

    return Store(read, project.files.path, project.edition.rules().sources, cache_of(project))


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
