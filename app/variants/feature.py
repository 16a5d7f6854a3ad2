"""Puts witnesses, variants and collation into the window."""

from functools import partial

from izvod.app.editing.commands.groups import Action, CommandGroup
from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.variants import forms
from izvod.app.variants.entry_panel import EntryPanel
from izvod.app.variants.witness_panel import WitnessPanel
from izvod.app.window.commands.registry import Command
from izvod.app.window.tabs import Tab
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import later
from izvod.editor.appearance import ViewMode


def install(bench: Workbench) -> None:
    assert isinstance(bench.tabs.opener, EditorOpener)
    group = CommandGroup(bench.tabs.opener, "markup", 44)

    def command(id: str, title: str, action: Action, keys: str) -> Command:
        return group.command(id, title, action, keys, when=lambda tab: tab.editor.grammar.is_edition)

    entries, has_listed = EntryPanel(bench), False

    def list_entries(tab: EditorTab) -> None:
        """Hidden tags hide the readings, so the list comes up beside the first such text."""
        nonlocal has_listed
        if not has_listed and tab.view is ViewMode.HIDDEN and b"<app" in tab.editor.document.data:
            has_listed = True
            bench.panels.show("variants")

    def equip(tab: Tab) -> None:
        if isinstance(tab, EditorTab):
            tab.editor.view_changed.connect(partial(list_entries, tab))
            list_entries(tab)

    bench.panels.add("variants", later("Variants"), entries, "right")
    bench.panels.add("witnesses", later("Witnesses"), WitnessPanel(bench, entries.read), "left")
    bench.commands.add(
        command("markup.variant", later("Add a variant…"), partial(_add_variant, bench), "Ctrl+Alt+V"),
        command("markup.misprint", later("Correct a misprint…"), partial(forms.correct, bench), "Ctrl+Alt+C"),
        command("markup.abbreviation", later("Expand an abbreviation…"), partial(forms.expand, bench), "Ctrl+Alt+X"),
        Command("work.collate", later("Collate witnesses…"), partial(_collate, bench), "work", 60),
    )
    bench.tabs.added.connect(equip)


def _add_variant(bench: Workbench, tab: EditorTab) -> None:
    forms.VariantForm(bench, tab, *tab.selection).open()


def _collate(bench: Workbench) -> None:
    from izvod.app.variants.collation_dialog import CollationDialog

    CollationDialog(bench).open()
