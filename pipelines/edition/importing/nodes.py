"""The nodes that a package holds, and adding them to a project."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from izvod.core import InputError, Progress, Refused
from izvod.core.i18n import tr
from izvod.core.workers import batches
from izvod.repository import Kind, NewWork, Node, Project, Role
from izvod.repository.describing.card import Card
from izvod.repository.project import database_of
from izvod.repository.tree.paths import add_former_paths

_AT_ONCE = 200


@dataclass
class PackageImportResult:
    works: int = 0
    notices: list[str] = field(default_factory=list)


@dataclass
class PackagedNode:
    path: str
    kind: Kind
    parent: str | None
    """Its path; None for the root."""
    card: Card
    description: str = ""
    stage: int = 1
    text: Path | None = None
    files: list[tuple[str, Role, Path]] = field(default_factory=list)
    former_paths: Sequence[str] = ()

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]


def add_nodes(project: Project, nodes: Sequence[PackagedNode], source: Path, progress: Progress) -> int:
    """Add nodes that are in reading order, under their own paths, which links name. Returns the number of works.

    A book or section that the project has already keeps its card, and takes the new works at its end.
    """
    tree = project.tree
    found = {node.path: one for node in nodes if (one := tree.find(node.path)) and one.path == node.path}
    found = {path: one for path, one in found.items() if not one.withdrawn}
    if taken := [one.path for one in nodes if one.path in found and found[one.path].kind in _clashing(one.kind)]:
        message = tr("The project has these paths already. Import into a new project, or rename them first.")
        raise Refused(message, taken[:20])
    stages, works = {stage.number for stage in project.settings.stages}, 0
    message = tr("Imported from {file}", file=source.name)
    progress.start(tr("Storing works"), sum(node.kind is Kind.WORK for node in nodes))
    placed: dict[str | None, Node] = {}
    for (parent, are_works), group in groupby(nodes, lambda node: (node.parent, node.kind is Kind.WORK)):
        if parent not in placed and (parent is not None or are_works):
            raise InputError(tr("The tree in {folder} is damaged. Copy or build it again.", folder=source))
        for some in batches(group, _AT_ONCE if are_works else 1):
            if are_works:
                new = [_new_work(node, stages, message) for node in some]
                placed |= zip((node.path for node in some), project.bulk.add(placed[parent], new), strict=True)
                works += len(some)
                progress.advance(len(some))
            else:
                placed[some[0].path] = found.get(some[0].path) or _container(project, some[0], placed.get(parent))
                if parent is None:
                    _describe_root(project, some[0])
    former = {path: placed[node.path].id for node in nodes for path in node.former_paths}
    add_former_paths(database_of(project), former)
    return works


def _clashing(kind: Kind) -> set[Kind]:
    return set(Kind) if kind is Kind.WORK else set(Kind) - {kind}


def _new_work(node: PackagedNode, stages: set[int], message: str) -> NewWork:
    data, stage = node.text.read_bytes() if node.text else None, node.stage if node.stage in stages else min(stages)
    return NewWork(node.name, data, node.card, stage, node.description, message, node.files)


def _container(project: Project, node: PackagedNode, parent: Node | None) -> Node:
    if parent is None:
        return project.tree.root()
    is_volume = "/" not in node.path and parent.kind is node.kind is not Kind.SECTION
    made = project.tree.create(
        parent, node.kind, node.name, card=node.card, description=node.description, volume=is_volume
    )
    for file in node.files:
        project.files.attach(made, *file)
    return made


def _describe_root(project: Project, node: PackagedNode) -> None:
    """An empty project becomes the package's collection."""
    root = project.tree.root()
    if not project.tree.children(root, limit=1):
        project.cards.set(root, project.cards.get(root).updated(node.card))
        project.tree.describe(root, node.description or root.description)
        for file in node.files:
            project.files.attach(root, *file)
