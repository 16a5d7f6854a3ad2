"""The tab that shows two versions of a work side by side, and makes a new version of parts of both."""

from __future__ import annotations

from typing import TYPE_CHECKING

from izvod.app.project.history.versions import VersionRow, restore
from izvod.app.review.storage import save_reviewed
from izvod.app.review.view import ReviewCaptions, ReviewView
from izvod.app.widgets.controls import button, choices, column, row
from izvod.app.widgets.formatting import moment
from izvod.app.widgets.live_reload import LiveReload
from izvod.app.window.labels import plain_label
from izvod.app.window.tabs import Tab
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr, tr_plural

if TYPE_CHECKING:
    from izvod.repository import Node, Saved
    from izvod.repository.review.decisions import Review


def open_comparison(bench: Workbench, work: Node, texts: list[VersionRow], chosen: list[VersionRow]) -> None:
    """With one text chosen, it is set against the version before it; with none, the newest is."""
    newest = max(number for number, text in enumerate(texts) if not text.draft)
    numbers = sorted(texts.index(text) for text in chosen) or [newest]
    if len(numbers) == 1:
        numbers = [min(numbers[0] - 1, newest), numbers[0]] if numbers[0] else [0, min(1, len(texts) - 1)]
    bench.tabs.replace(ComparisonTab(bench, work, texts, numbers[0], numbers[-1]))


class ComparisonTab(Tab):
    def __init__(self, bench: Workbench, work: Node, texts: list[VersionRow], old: int, new: int) -> None:
        super().__init__(tr("Comparison: {title}", title=work.title))
        self.key = f"comparison {work.id}"
        self._bench, self._work, self._texts = bench, work, texts
        self._live = LiveReload(self, bench)
        names = {number: f"{text.label} · {text.author} · {moment(text.date)}" for number, text in enumerate(texts)}
        self.old, self.new = choices(names, tr("Earlier version")), choices(names, tr("Later version"))
        self.old.setCurrentIndex(old)
        self.new.setCurrentIndex(new)
        self.summary = plain_label("", muted=True)
        self.view = ReviewView(
            bench.messages, ReviewCaptions.usual(tr("Save as a new version")), self._save, self._live.read
        )
        versions = row(self.old, plain_label("→"), self.new)
        versions.setStretch(0, 1)
        versions.setStretch(2, 1)
        restoring = button(tr("Restore the left one"), lambda: restore(bench, work, texts[self.old.currentIndex()]))
        column(self, versions, row(self.summary, restoring, grow=self.summary), self.view, grow=self.view)
        self.setFocusProxy(self.view)
        self.old.currentIndexChanged.connect(self._compare)
        self.new.currentIndexChanged.connect(self._compare)
        self._compare()

    def closed(self) -> None:
        self._live.forget()

    def _sides(self) -> tuple[tuple[VersionRow, VersionRow], int]:
        """The two texts, and which of them a new version starts from: the later one that is no draft."""
        left, right = self.old.currentIndex(), self.new.currentIndex()
        ranks = [-1 if self._texts[number].draft else number for number in (left, right)]
        return (self._texts[left], self._texts[right]), int(ranks[1] >= ranks[0])

    def _compare(self) -> None:
        from izvod.repository.review.decisions import Review

        project, work = self._bench.project, self._work
        (old, new), present = self._sides()

        def work_out() -> tuple[Review, str]:
            review = Review(old.read(project, work), new.read(project, work), present)
            return review, _summary(review)

        def show(outcome: tuple[Review, str]) -> None:
            self.summary.setText(outcome[1])
            self.view.show_review(outcome[0], old.label, new.label)

        self.summary.setText(tr("Comparing…"))
        self.view.show_review(None)
        self._live.read(work_out, show, self.summary.setText)

    def _save(self, data: bytes) -> None:
        bench = self._bench
        (old, new), present = self._sides()
        start = (old, new)[present]

        def saved(outcome: Saved) -> None:
            bench.messages.status(tr("Saved as version {version}.", version=outcome.version.label))
            bench.tabs.discard([self])

        if start.draft:
            bench.messages.inform(tr("Choose a version on one side, to compare the draft with."))
        elif self.view.review and data == self.view.review.texts[present]:
            bench.messages.inform(tr("With these decisions the text is that of {version}.", version=start.label))
        else:
            message = tr("Chosen from {old} and {new}", old=old.label, new=new.label)
            save_reviewed(bench, self._work, data, start.label, message, saved)


def _summary(review: Review) -> str:
    if review.texts[0] == review.texts[1]:
        return tr("The two versions are identical.")
    if not review.decisions:
        return tr("The text is the same; only its encoding differs.")
    removed, added = review.word_counts()
    if not (removed or added):
        return tr("The words are the same; only markup, spaces or punctuation differ.")
    return tr_plural(
        "{count} word was removed, and {added} added.",
        "{count} words were removed, and {added} added.",
        count=removed,
        added=added,
    )
