"""Connects one editor tab to its scan view and word checker."""

from izvod.app.desk.change_review import ChangeReview
from izvod.app.desk.desk import Desk
from izvod.app.desk.pages.commands import PageCommands
from izvod.app.desk.pages.ticks import PageTicks
from izvod.app.desk.queries import leave_query
from izvod.app.desk.words.checker import WordChecker
from izvod.app.editing.tab import EditorTab
from izvod.app.window.workbench import Workbench


class DeskController:
    def __init__(self, bench: Workbench, tab: EditorTab) -> None:
        self.desk = Desk(bench, tab)
        self.reviews = ChangeReview(self.desk)
        self.words = WordChecker(self.desk, self.reviews)
        self.ticks = PageTicks(self.desk, self.words)
        self.pages = PageCommands(self.desk, self.reviews)
        self.desk.scans_lost.connect(self.pages.show_lost)

    def leave_query(self) -> None:
        leave_query(self.desk.bench, self.desk.tab)
