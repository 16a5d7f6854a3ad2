"""Puts witnesses, variants and collation into the window."""

from functools import partial

from izvod.app.editing.commands.groups import Action, CommandGroup
from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.variants import forms
from izvod.app.variants.entry_panel import EntryPanel
from izvod.app.variants.witness_panel import WitnessPanel
from izvod.app.window.commands.registry import Command
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later


def install(bench: Workbench) -> None:
    assert isinstance(bench.tabs.opener, EditorOpener)
    group = CommandGroup(bench.tabs.opener, "markup", 44)

    def command(id: str, title: str, action: Action, keys: str) -> Command:
        return group.command(id, title, action, keys, when=lambda tab: tab.editor.grammar.is_edition)

    bench.panels.add("variants", later("Variants"), EntryPanel(bench), "right")
    bench.panels.add("witnesses", later("Witnesses"), WitnessPanel(bench), "left")
    bench.commands.add(
        command("markup.variant", later("Add a variant…"), partial(_add_variant, bench), "Ctrl+Alt+V"),
        command("markup.misprint", later("Correct a misprint…"), partial(forms.correct, bench), "Ctrl+Alt+C"),
        command("markup.abbreviation", later("Expand an abbreviation…"), partial(forms.expand, bench), "Ctrl+Alt+X"),
        Command("work.collate", later("Collate witnesses…"), partial(_collate, bench), "work", 60),
    )


def _add_variant(bench: Workbench, tab: EditorTab) -> None:
    forms.VariantForm(bench, tab, *tab.selection).open()


def _collate(bench: Workbench) -> None:
    from izvod.app.variants.collation_dialog import CollationDialog

    CollationDialog(bench).open()
