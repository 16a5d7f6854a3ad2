"""The part of the Markup menu that comes from the settings: elements to mark words with, and snippets."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject

from izvod.app.editing.commands.groups import CommandGroup
from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.window.commands.registry import Command, CommandRegistry
from izvod.app.window.settings.model import WindowSettings
from izvod.core.i18n import language, later
from izvod.editor.commands import phrases

PREFIX = "markup.as."
_ICONS = {"italic": "format-italic", "bold": "format-bold", "spaced": "format-text-rotation-none"}


class CustomMarkup(QObject):
    def __init__(self, editors: EditorOpener, commands: CommandRegistry, settings: WindowSettings) -> None:
        super().__init__(editors)
        self._editors, self._commands, self._settings = editors, commands, settings
        self._declared: object = None
        self._ids: list[str] = []
        settings.changed.connect(self._declare)
        self._declare()

    def _declare(self) -> None:
        entries, snippets = declared = self._settings.get("markup_menu"), self._settings.get("snippets")
        if declared == self._declared:
            return
        self._declared = declared
        while self._ids:
            self._commands.remove(self._ids.pop())
        group = CommandGroup(self._editors, "markup", 31, later("Snippets"))
        wanted = [self._marking(entry) for entry in entries if isinstance(entry, Mapping) and entry.get("element")]
        wanted += [
            group.command(f"markup.snippet.{name}", name, partial(_put, str(text))) for name, text in snippets.items()
        ]
        for command in wanted:
            if command.id not in self._commands:
                try:
                    self._commands.add(command)
                except ValueError:
                    # Its keys belong to another command; it is still worth having in the menu.
                    self._commands.add(replace(command, keys=()))
                self._ids.append(command.id)

    def _marking(self, entry: Mapping[str, Any]) -> Command:
        element, given = str(entry["element"]), entry.get("attributes")
        values = {str(name): str(value) for name, value in given.items()} if isinstance(given, Mapping) else {}
        keys = entry.get("keys") or []
        return CommandGroup(self._editors, "markup", 30, later("Mark as")).command(
            PREFIX + ".".join([element, *values.values()]),
            str(entry.get(f"title_{language()}") or entry.get("title") or element),
            partial(_mark, element, values),
            *map(str, keys if isinstance(keys, list) else [keys]),
            icon=_ICONS.get(values.get("rend", ""), ""),
            when=lambda tab: phrases.in_vocabulary(tab.editor.grammar, element, values) is not None,
        )


def _mark(element: str, values: Mapping[str, str], tab: EditorTab) -> None:
    editor = tab.editor
    if written := phrases.in_vocabulary(editor.grammar, element, values):
        editor.perform(phrases.toggle(editor.document, editor.grammar, *tab.selection, *written))


def _put(template: str, tab: EditorTab) -> None:
    tab.editor.perform(phrases.snippet(tab.editor.document, *tab.selection, template))
    tab.editor.offer_values()
