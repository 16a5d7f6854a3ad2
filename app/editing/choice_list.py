"""A dialog for choosing from a short, fixed list."""

from PySide6.QtWidgets import QWidget

from izvod.app.window.commands.chooser import Choice, Chooser
from izvod.core.i18n import tr


def choose_from(parent: QWidget, title: str, choices: list[Choice]) -> None:
    chooser = Chooser(parent, title, tr("Filter"))

    def narrow(typed: str) -> None:
        chooser.offer([one for one in choices if typed.strip().casefold() in f"{one.title} {one.detail}".casefold()])

    chooser.field.textChanged.connect(narrow)
    narrow("")
    chooser.open()
