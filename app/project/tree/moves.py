"""Moving several nodes to one place, as a drag does."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from izvod.repository import Node, Project


def outermost(project: Project, nodes: list[Node]) -> list[Node]:
    """Without the nodes that lie inside other ones of the list, and go wherever those go."""
    ids = {node.id for node in nodes}
    parents = {node.parent_id for node in nodes if node.parent_id}
    covered = {id for id in parents if id in ids or any(above.id in ids for above in project.tree.ancestors(id))}
    return [node for node in nodes if node.parent_id not in covered]


def move_before(project: Project, nodes: list[Node], parent: Node, before: Node | None) -> None:
    """Put `nodes`, in their order, under `parent`: ahead of its child `before`, or last."""
    nodes = outermost(project, nodes)
    moved = {node.id for node in nodes}
    while before and before.id in moved:
        before = next(iter(project.tree.children(parent, offset=project.tree.index(before) + 1, limit=1)), None)
    for node in nodes:
        index = project.tree.index(before) if before else None
        if index is not None and node.parent_id == parent.id and project.tree.index(node) < index:
            index -= 1
        project.tree.move(node, parent, index=index)


def move_by(project: Project, node: Node, by: int) -> None:
    """Move a node up or down among its siblings."""
    if node.parent_id:
        last = project.tree.child_counts([node.parent_id])[node.parent_id] - 1
        project.tree.move(node, node.parent_id, index=min(last, max(0, project.tree.index(node) + by)))
