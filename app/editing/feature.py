"""Puts the editor into the window."""

from izvod.app.editing.edit_commands import edit_commands, view_commands
from izvod.app.editing.file_commands import file_commands
from izvod.app.editing.opening import Editors
from izvod.app.window.workbench import Workbench


def install(bench: Workbench) -> None:
    editors = Editors(bench)
    bench.commands.add(*file_commands(bench, editors), *edit_commands(editors), *view_commands(editors, bench.settings))
