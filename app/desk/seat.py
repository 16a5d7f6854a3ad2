"""All that one text has at the desk, for the commands to act on."""

from izvod.app.desk.checking import Checking
from izvod.app.desk.desk import Desk
from izvod.app.desk.page_commands import PageCommands
from izvod.app.desk.queries import leave_query
from izvod.app.desk.reviewing import Reviews
from izvod.app.desk.ticking import Ticking
from izvod.app.editing.tab import EditorTab
from izvod.app.window.workbench import Workbench


class Seat:
    def __init__(self, bench: Workbench, tab: EditorTab) -> None:
        self.desk = Desk(bench, tab)
        self.reviews = Reviews(self.desk)
        self.words = Checking(self.desk, self.reviews)
        self.ticks = Ticking(self.desk, self.words)
        self.pages = PageCommands(self.desk, self.reviews)
        self.desk.scans_lost.connect(self.pages.show_lost)

    def leave_query(self) -> None:
        leave_query(self.desk.bench, self.desk.tab)
