"""What a person should be told about the side effects of a step."""

from sqlalchemy import select

from izvod.core.i18n import tr
from izvod.core.phrasing import opening_words
from izvod.repository.model import Node
from izvod.repository.project import Project, database_of
from izvod.repository.storage.schema import log
from izvod.repository.tree.nodes import MAIN_TREE
from izvod.repository.workflow.stages import sharing_hint

_MOST_LISTED = 200
_ARRANGING = ("withdraw", "reinstate", "move", "rename", "describe", "card")


def second_reader_notice(project: Project, was_alone: bool) -> str:
    """The warning that the gate of the second reader has begun to apply, or ""."""
    gated = [stage for stage in project.settings.stages if "second-reader" in stage.gates]
    if not was_alone or not gated or project.people.is_alone():
        return ""
    notice = tr(
        "The project now has more than one person. From now on a work becomes “{stage}” only when someone "
        "other than the person who marked it up advances it.",
        stage=gated[0].label,
    )
    return notice if project.is_team else f"{notice} {sharing_hint()}"


def works_at_stake(project: Project, change: int) -> list[Node]:
    """The works with texts that undoing `change` would withdraw, though other changes brought or edited them."""
    db = database_of(project)
    made = select(log.c.node_id).where(log.c.change == change, log.c.action.in_(("create", "reinstate")))
    # A leaf of another tree takes no work out of the edition.
    tops = [node for node in project.tree.get_many(db.column(made)) if node.tree_id == MAIN_TREE]
    below = (project.tree.works(top) for top in tops if not top.is_work)
    works = {one.id: one for nodes in (tops, *below) for one in nodes if one.has_text and not one.withdrawn}
    worked_on = select(log.c.node_id).where(log.c.change != change, log.c.action.not_in(_ARRANGING)).distinct()
    return [works[one] for (one,) in sorted(db.rows_among(worked_on, log.c.node_id, works))]


def work_lines(works: list[Node]) -> str:
    """The works, one to a line, to go under a message."""
    lines = [f"  • {opening_words(work.title, 60)} ({work.path})" for work in works[:_MOST_LISTED]]
    return "\n".join([*lines, "…"] if len(works) > _MOST_LISTED else lines)
