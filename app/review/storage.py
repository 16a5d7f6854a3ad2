"""Storing the result of a review as a work's next version."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from izvod.app.window.workbench import Workbench
from izvod.core import IzvodError
from izvod.core.i18n import tr

if TYPE_CHECKING:
    from izvod.repository import Node, Saved


def save_reviewed(
    bench: Workbench, work: Node, data: bytes, base: str, message: str, then: Callable[[Saved], object], draft: int = 0
) -> None:
    """What was saved since `base` is merged in, and a conflict with it is settled side by side.

    `draft` is the one that such a conflict left, which a successful save makes needless.
    """
    from izvod.app.review.conflict_dialog import ConflictDialog
    from izvod.editor.conflicts import both_sides
    from izvod.repository.errors import Conflict
    from izvod.repository.review.decisions import Review

    project = bench.project

    def store(_: object) -> Saved:
        saved = project.texts.save(work.id, data, base=base, message=message)
        if draft:
            project.texts.dismiss_draft(draft)
        return saved

    def stored(saved: Saved) -> None:
        bench.state.refresh()
        then(saved)

    def failed(error: IzvodError) -> None:
        if not isinstance(error, Conflict):
            bench.messages.error(error)
            return

        def settle(settled: bytes) -> None:
            save_reviewed(bench, work, settled, error.current, message, then, error.draft)

        mine, theirs = both_sides(error.marked)
        if mine == theirs:
            # The marks cannot be found in a text in UTF-16.
            mine, theirs = data, project.texts.read(work.id, version=error.current)
        ConflictDialog(bench.window, str(error), Review(mine, theirs), settle).open()

    bench.tabs.save_works(work.path)
    bench.tasks.run(tr("Saving"), store, stored, failed)
