"""Collects an edition's works and tree from the repository."""

import hashlib
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache, partial
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import select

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
from izvod.pipelines.edition.revalidation import recheck
from izvod.repository.describing.profile import PROFILE_FILE, Profile, load_profile
from izvod.repository.project import database_of
from izvod.repository.storage import blobs
from izvod.repository.storage.schema import cards, nodes, paths
from izvod.repository.tree.nodes import LIVE, TREE_ORDER, parents

if TYPE_CHECKING:
    from izvod.repository import Attachment, Node, Project

TEMPLATES = "templates"
_MOST_OWN_FILES = 64 * MEGABYTE
_RULE_FILES = (".dtd", ".ent", ".mod", ".xml")
_NODES = (
    select(
        TREE_ORDER,
        *nodes.c["id", "parent_id", "book_id", "work_id", "uid", "kind", "path", "title", "description"],
        cards.c.fields,
        *nodes.c["modified", "version", "stage", "sha256", "size"],
    )
    .join_from(nodes, parents, parents.c.id == nodes.c.parent_id)
    .outerjoin(cards, (cards.c.node_id == nodes.c.id) & (cards.c.number == nodes.c.card))
    .where(LIVE)
)


def gather(
    project: "Project", selection: Selection, jobs: int = 0, progress: Progress = SILENT
) -> tuple[Edition, list[Unready]]:
    """The edition, and the selected works that are not ready, in reading order."""
    progress.start(tr("Gathering the edition"))
    settings = EditionSettings.read(project.settings.section(SECTION), project.folder / "izvod.toml")
    own_files, profile, store = _own_files(project.shared), load_profile(project.shared), store_of(project)
    selected = set(project.selections.ids(selection.where)) if selection.where else None
    last_stage, entries = len(project.settings.stages), dict[int, EditionEntry]()
    # Not `project.snapshot()`, which first brings up to date an index of links that a build does not use.
    with database_of(project).snapshot(), collector_paused():
        main, top = project.tree.root(), project.tree.root(selection.tree)
        attached = project.files.of_many()
        shown = _read_tree(project, main, profile, attached, entries)
        if selection.tree:
            shown = _read_tree(project, top, profile, attached, entries)
            entries[top.id].home = entries[main.id]
        former = select(paths.c.path, nodes.c.uid).join(nodes).where(LIVE, paths.c.path != nodes.c.path)
        aliases = database_of(project).mapping(former.where(nodes.c.tree_id.in_({main.tree_id, top.tree_id})))
        former_books, withdrawn = project.links.former_books(), project.tree.withdrawn()
    progress.advance(0)

    works = {id: entries[id] for id, _ in shown if id in entries and entries[id].is_work}
    if selected is not None:
        works = {id: work for id, work in works.items() if id in selected}
    with collector_paused():
        unready = _unready(project, works, selection.draft)
    unready |= recheck(project, works, selection.draft, store.cache, jobs, progress)
    _add_to_tree(shown, entries, {id for id in works if id not in unready or not unready[id].left_out})
    with collector_paused():
        edition = Edition(
            project.uid,
            main.title or project.title,
            entries[top.id],
            settings,
            selection,
            profile,
            store,
            aliases=aliases,
            moved_out={
                entries[book].uid: [entries[id].uid for id in moved if id in entries]
                for book, moved in former_books.items()
                if book in entries
            },
            withdrawn=[
                WithdrawnWork(node.uid, node.path, node.title, node.withdrawn or node.modified)
                for node in sorted(withdrawn, key=lambda node: node.uid)
                if node.is_work and node.id == node.work_id and node.has_text
                if selection.draft or node.stage >= last_stage
            ],
            own_files=own_files,
            jobs=jobs,
        )
    return edition, [unready[id] for id in works if id in unready]


def _read_tree(
    project: "Project",
    top: "Node",
    profile: Profile,
    attached: Mapping[int, Sequence["Attachment"]],
    entries: dict[int, EditionEntry],
) -> list[tuple[int, int]]:
    """Add a tree's nodes to `entries`. Returns, in reading order, the id of what each shows and that of its parent.

    Every build does this for every node, so it reads bare rows, not `Node`s.
    """
    card = project.cards.get_many([top.id])[top.id].dumps()
    first = (top.id, 0, None, None, top.uid, str(top.kind), top.path, top.title, top.description, card)
    rows = [(*first, top.modified.isoformat(), "", 0, "", 0)]
    # Sorting such wide rows takes the database longer than it takes Python.
    below = sorted(database_of(project).rows(_NODES.where(nodes.c.tree_id == top.tree_id)), key=itemgetter(0))
    rows += (row[1:] for row in below)
    shown, last_stage = [], len(project.settings.stages)
    for id, parent, book, work, uid, kind, path, title, description, card, modified, version, stage, sha, size in rows:
        shown.append((work or id, parent))
        if work and work != id:
            continue
        date = datetime.fromisoformat(modified)
        entry = entries[id] = EditionEntry(uid, kind, path, title, description, card or "", date, profile)
        entry.home = entries.get(parent)
        if work:
            entry.book = entries.get(book)
        if version:
            entry.version, entry.stage, entry.sha256, entry.size = version, stage, sha, size
            entry.ready = stage >= last_stage
        if id in attached:
            files = sorted(attached[id], key=lambda one: one.name)
            entry.files = {one.name: EntryFile(str(one.role), one.sha256) for one in files}
    return shown


def _unready(project: "Project", works: Mapping[int, EditionEntry], draft: bool) -> dict[int, Unready]:
    labels = {stage.number: stage.label for stage in project.settings.stages}

    @cache
    def unfinished(version: str, number: int) -> str:
        stage = labels.get(number, "")
        if draft:
            return tr("Unfinished: version {version}, at the stage “{stage}”.", version=version, stage=stage)
        return tr("Left out: version {version} is at the stage “{stage}”.", version=version, stage=stage)

    lines = {}
    for id, work in works.items():
        if not work.sha256 and not (work.home and work.home.kind == "bibliography"):
            lines[id] = Unready(work.path, tr("The work has no text yet, so it is left out."), True, title=work.title)
        elif not work.ready:
            lines[id] = Unready(work.path, unfinished(work.version, work.stage), not draft, title=work.title)
    return lines


def _add_to_tree(shown: Sequence[tuple[int, int]], entries: Mapping[int, EditionEntry], taken: set[int]) -> None:
    """Add these works to the edition's tree. A container that gets none is left out."""
    parent_of, children = dict(shown), dict[int, list[EditionEntry]]()
    for id, above in shown:
        entry = entries[id] if id in taken else None
        while entry and above:
            first = above not in children
            children.setdefault(above, []).append(entry)
            entry, above = entries[above] if first else None, parent_of[above]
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
