"""Which page of the manual is about which part of the window."""

import re

from PySide6.QtWidgets import QApplication, QDialog, QDockWidget, QWidget

from izvod.app.window.workbench import Workbench

CONTENTS = "index"
PANELS = {
    "tree": "tree",
    "my_work": "team",
    "card": "cards",
    "history": "versions",
    "outline": "structure",
    "unsure": "structure",
    "links_here": "structure",
    "attributes": "markup",
    "characters": "editor",
    "matches": "editor",
    "preview": "editor",
    "problems": "validation",
    "variants": "variants",
    "witnesses": "variants",
}
TABS = {
    "work": "editor",
    "file": "editor",
    "queries": "proofreading",
    "frequencies": "proofreading",
    "misreadings": "proofreading",
    "word": "proofreading",
    "return": "word",
    "comparison": "versions",
    "log": "versions",
    "search": "search",
    "replace": "search",
    "people": "team",
    "board": "team",
    "releases": "edition",
    "registers": "commentary",
}
"""By the first word of the tab's key."""
DIALOGS = {
    "import": "importing",
    "variants": "variants",
    "build": "edition",
    "catalogues": "libraries",
    "settings": "settings",
    "conflict": "versions",
    "annotation": "commentary",
}
"""By the dialog's object name. Any other dialog takes the page of what was in use behind it."""


def page_in_use(bench: Workbench) -> str:
    """The page about the dialog, panel or tab that has the keyboard."""
    front = QApplication.activeWindow()
    if isinstance(front, QDialog) and front.objectName() in DIALOGS:
        return DIALOGS[front.objectName()]
    widget: QWidget | None = bench.window.focusWidget()
    while widget and not isinstance(widget, QDockWidget):
        widget = widget.parentWidget()
    if widget and widget.isVisible():
        return PANELS.get(widget.objectName(), CONTENTS)
    if bench.commands.action("desk.open").isChecked():
        return "proofreading"
    tab = bench.tabs.current
    return TABS.get(re.split("[ :]", tab.key)[0], CONTENTS) if tab else CONTENTS
