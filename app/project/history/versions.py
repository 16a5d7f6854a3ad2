"""A work's versions and the drafts that conflicts left, as one list."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Node, Project


@dataclass(frozen=True)
class VersionRow:
    label: str
    author: str
    date: datetime
    message: str
    stage: int = 0
    draft: int = 0

    @property
    def key(self) -> str:
        return f"draft {self.draft}" if self.draft else self.label

    def read(self, project: Project, work: Node) -> bytes:
        return project.texts.read_draft(self.draft) if self.draft else project.texts.read(work, version=self.label)


def texts_of(project: Project, work: Node) -> list[VersionRow]:
    """Oldest first, with the drafts at the end."""
    from izvod.repository.model import action_label

    texts = []
    for version in project.texts.history(work):
        action = action_label(version.action)
        if version.action == "advance":
            action = f"→ {project.stages.label(version.stage)}"
        why = (
            version.message
            if version.message and version.action == "save"
            else ": ".join(filter(None, [action, version.message]))
        )
        texts.append(VersionRow(version.label, version.author, version.date, why, version.stage))
    for draft in project.texts.drafts(work):
        why = tr("kept from a refused save on {version}", version=draft.base)
        texts.append(VersionRow(tr("draft"), draft.author, draft.date, why, draft=draft.id))
    return texts


def why_sent_back(project: Project, work: Node) -> str:
    """Who sent the work back and why, unless it has been advanced since."""
    turns = [version for version in project.texts.history(work) if version.action in ("advance", "send-back")]
    if not turns or turns[-1].action == "advance":
        return ""
    return tr("Sent back by {person}: {reason}", person=turns[-1].author, reason=turns[-1].message)


def restore(bench: Workbench, work: Node, text: VersionRow) -> None:
    project = bench.project

    def store(_: object) -> str:
        if not text.draft:
            return project.texts.restore(work, text.label).label
        with project.transaction():
            saved = project.texts.save(work, text.read(project, work), message=tr("From a draft"))
            project.texts.dismiss_draft(text.draft)
        return saved.version.label

    def stored(label: str) -> None:
        bench.state.refresh()
        bench.messages.status(tr("Restored as version {version}.", version=label))

    def confirmed() -> None:
        bench.tabs.save_works(work.path)
        bench.tasks.run(tr("Restore"), store, stored)

    question = tr(
        "Make {version} the newest version of “{title}”? Every other version is kept.",
        version=text.label,
        title=work.title,
    )
    bench.messages.confirm(question, tr("Restore"), confirmed)
