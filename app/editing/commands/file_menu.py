"""The File menu's commands for a text."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from izvod.app.editing.choice_list import choose_from
from izvod.app.editing.commands.groups import CommandGroup
from izvod.app.editing.storage.origins import FileOrigin
from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.window.commands.chooser import Choice
from izvod.app.window.commands.registry import Command
from izvod.app.window.tabs import TextPlace
from izvod.app.window.workbench import Workbench
from izvod.core import InputError, Refused
from izvod.core.files import write_atomically
from izvod.core.i18n import in_context, later, tr
from izvod.dtd.markup import skeleton

_ENCODINGS = ("utf-8", "windows-1251", "koi8-r", "cp866", "x-mac-cyrillic", "iso-8859-5", "windows-1252", "utf-16-le")


def file_commands(bench: Workbench, editors: EditorOpener) -> list[Command]:
    messages = bench.messages
    saving = CommandGroup(editors, "file", 30)

    def save(tab: EditorTab, message: str = "") -> None:
        # A refused save deserves more than a line of small print.
        with messages.reporting():
            messages.status(tr("Saving…"))
            tab.save_soon(message)

    def save_all(_: EditorTab) -> None:
        for tab in editors.all():
            if tab.modified():
                save(tab)

    def save_with_note(tab: EditorTab) -> None:
        messages.ask_text(tr("Save with a comment"), tr("What was changed, and why:"), partial(save, tab))

    def save_as(tab: EditorTab) -> None:
        def write(file: Path) -> None:
            if bench.tabs.find(FileOrigin(file).key) not in (None, tab):
                raise InputError(tr("{file} is open in another tab. Close it first.", file=file))
            tab.storage.save_as(file)
            tab.revalidate()
            messages.status(tr("Saved as {file}.", file=file))

        name = (
            str(tab.file.with_stem(f"{tab.file.stem}-2")) if tab.file else f"{tab.origin.name.rpartition('/')[2]}.xml"
        )
        messages.pick_save(tr("Save as a file"), name, _xml_files(), write)

    def open_file() -> None:
        messages.pick_file(tr("Open an XML file"), _xml_files(), lambda file: editors.open(TextPlace(file=file)))

    def start_file() -> None:
        def write(file: Path) -> None:
            write_atomically(file, skeleton(file.stem).encode())
            editors.open(TextPlace(file=file))

        messages.pick_save(tr("New XML file"), "text.xml", _xml_files(), write)

    def revert(tab: EditorTab) -> None:
        question = tr("Give up all changes to “{title}” since it was saved?", title=tab.title())
        messages.confirm(question, tr(in_context("revert", "Discard changes")), tab.storage.revert)

    return [
        Command("file.open", later("Open an XML file…"), open_file, "file", 10, ("Ctrl+O",), "file-code-outline"),
        Command("file.new_xml", later("New XML file…"), start_file, "file", 10, ("Ctrl+N",)),
        saving.command("file.save", later("Save"), save, "Ctrl+S", icon="content-save-outline"),
        saving.command(
            "file.save_with_comment",
            later("Save with a comment…"),
            save_with_note,
            "Ctrl+Alt+S",
            when=lambda tab: bool(tab.path),
        ),
        saving.command("file.save_as", later("Save as a file…"), save_as, "Ctrl+Shift+S"),
        saving.command("file.save_all", later("Save all"), save_all),
        saving.command("file.revert", later("Give up the changes…"), revert, when=EditorTab.modified),
        saving.command("file.encoding", later("Read in another encoding…"), partial(_reread, bench.window)),
    ]


def _reread(window: QWidget, tab: EditorTab) -> None:
    if tab.modified():
        raise Refused(tr("Save or give up the changes first."))
    choices = [Choice(name, "", partial(tab.storage.revert, name)) for name in _ENCODINGS]
    choose_from(window, tr("Read in another encoding"), choices)


def _xml_files() -> str:
    return tr("XML files") + " (*.xml *.tei *.xhtml);;" + tr("All files") + " (*)"
