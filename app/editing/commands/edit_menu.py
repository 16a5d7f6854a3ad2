"""The Edit menu, and the View menu's commands for a text."""

from functools import partial

from izvod.app.editing.commands.groups import CommandGroup
from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.window.commands.registry import Command
from izvod.app.window.settings.model import WindowSettings
from izvod.core import Refused
from izvod.core.i18n import later, tr
from izvod.dtd.text.edits import size
from izvod.editor import characters
from izvod.editor.appearance import ViewMode
from izvod.editor.change import Change
from izvod.editor.widget.scintilla import Scintilla

_VIEWS = {
    ViewMode.MARKUP: later("Full markup"),
    ViewMode.DIMMED: later("Tags dimmed"),
    ViewMode.HIDDEN: later("Tags hidden"),
}


def edit_commands(editors: EditorOpener) -> list[Command]:
    history, clipboard, letters = (CommandGroup(editors, "edit", number) for number in (10, 20, 40))

    def has_focus(tab: EditorTab) -> bool:
        """Otherwise these keys belong to whichever panel has it."""
        return tab.window().focusWidget() is tab.editor

    def has_selection(tab: EditorTab) -> bool:
        return has_focus(tab) and not tab.editor.selectionEmpty()

    return [
        history.command(
            "edit.undo",
            later("Undo"),
            lambda tab: tab.editor.step_history(True),
            "Ctrl+Z",
            icon="undo",
            when=lambda tab: tab.editor.can_step(True),
        ),
        history.command(
            "edit.redo",
            later("Redo"),
            lambda tab: tab.editor.step_history(False),
            "Ctrl+Y",
            "Ctrl+Shift+Z",
            icon="redo",
            when=lambda tab: tab.editor.can_step(False),
        ),
        clipboard.command(
            "edit.cut", later("Cut"), lambda tab: tab.editor.cut_selection(), "Ctrl+X", when=has_selection
        ),
        clipboard.command(
            "edit.copy", later("Copy"), lambda tab: tab.editor.copy_selection(), "Ctrl+C", when=has_selection
        ),
        clipboard.command(
            "edit.paste", later("Paste"), lambda tab: tab.editor.paste_clipboard(), "Ctrl+V", when=has_focus
        ),
        clipboard.command(
            "edit.paste_text",
            later("Paste as plain text"),
            lambda tab: tab.editor.paste_clipboard(plain=True),
            "Ctrl+Shift+V",
            when=has_focus,
        ),
        clipboard.command(
            "edit.select_all", later("Select all"), lambda tab: tab.editor.select_all(), "Ctrl+A", when=has_focus
        ),
        letters.command("edit.stress", later("Stress mark"), _toggle_stress, "Ctrl+'"),
        letters.command("edit.old_letter", later("Swap е and ѣ, и and і, ф and ѳ"), _swap_letter, "Ctrl+;"),
        letters.command(
            "edit.hard_space", later("No-break space"), lambda tab: tab.type_text("\u00a0"), "Ctrl+Shift+Space"
        ),
    ]


def view_commands(editors: EditorOpener, settings: WindowSettings) -> list[Command]:
    views, folds, sizes = (
        CommandGroup(editors, "view", 1),
        CommandGroup(editors, "view", 2, later("Folding")),
        CommandGroup(editors, "view", 2),
    )

    def choose(view: ViewMode, tab: EditorTab) -> None:
        tab.set_view(view)
        settings.set("editor.view", view.value)

    def cycle(tab: EditorTab) -> None:
        order = list(ViewMode)
        choose(order[(order.index(tab.view) + 1) % len(order)], tab)

    def resize(step: int, _: EditorTab) -> None:
        settings.set("editor.size", min(48, max(6, settings.get("editor.size") + step)))

    def view_command(view: ViewMode) -> Command:
        return views.command(
            f"view.{view}",
            _VIEWS[view],
            partial(choose, view),
            f"Ctrl+{list(ViewMode).index(view) + 1}",
            checked=lambda tab: tab.view is view,
        )

    def can_fold(tab: EditorTab) -> bool:
        return tab.view is not ViewMode.HIDDEN

    return [
        views.command("view.tags", later("Show, dim or hide the tags"), cycle, "F4", icon="code-tags"),
        *map(view_command, ViewMode),
        folds.command("view.fold", later("Fold or unfold this element"), _toggle_fold, "Ctrl+.", when=can_fold),
        folds.command(
            "view.fold_siblings",
            later("Fold this element and those beside it"),
            _fold_siblings,
            "Ctrl+Alt+.",
            when=can_fold,
        ),
        folds.command(
            "view.unfold_all",
            later("Unfold all"),
            lambda tab: tab.editor.foldAll(Scintilla.FoldAction.Expand),
            "Ctrl+Alt+,",
            when=can_fold,
        ),
        sizes.command("view.larger", later("Larger text"), partial(resize, 1), "Ctrl+=", "Ctrl++"),
        sizes.command("view.smaller", later("Smaller text"), partial(resize, -1), "Ctrl+-"),
    ]


def _letter_before(tab: EditorTab) -> tuple[int, int, str]:
    end = tab.selection[1]
    document = tab.editor.document
    letter = (
        "" if document.token_at(max(end - 1, 0)) else document.data[max(0, end - 4) : end].decode(errors="ignore")[-1:]
    )
    return end - size(letter), end, letter


def _toggle_stress(tab: EditorTab) -> None:
    start, end, letter = _letter_before(tab)
    if letter == characters.STRESS:
        tab.editor.perform(Change.insertion(start, end, ""))
    elif letter.isalpha() and not tab.editor.document.data.startswith(b";", end):
        tab.editor.perform(Change.insertion(end, end, characters.STRESS))
    else:
        raise Refused(tr("Put the caret just after the stressed vowel."))


def _swap_letter(tab: EditorTab) -> None:
    start, end, letter = _letter_before(tab)
    if not (other := characters.other_spelling(letter)):
        raise Refused(tr("Put the caret just after е, и or ф, or after the old letter for it."))
    tab.editor.perform(Change.insertion(start, end, other))


def _fold_line(tab: EditorTab) -> int:
    editor = tab.editor
    line = editor.lineFromPosition(tab.caret)
    editor.colourise(editor.endStyled(), editor.lineEndPosition(line))
    line = line if editor.foldLevel(line) & Scintilla.FoldLevel.HeaderFlag else editor.foldParent(line)
    if line < 0:
        raise Refused(tr("There is nothing to fold here."))
    editor.setEmptySelection(editor.lineEndPosition(line))
    return line


def _toggle_fold(tab: EditorTab) -> None:
    tab.editor.toggleFold(_fold_line(tab))


def _fold_siblings(tab: EditorTab) -> None:
    editor = tab.editor
    parent = editor.foldParent(_fold_line(tab))
    line, last = parent + 1, editor.lastChild(parent, -1) if parent >= 0 else editor.lineCount() - 1
    while line <= last:
        if editor.foldLevel(line) & Scintilla.FoldLevel.HeaderFlag:
            editor.foldLine(line, Scintilla.FoldAction.Contract)
            line = editor.lastChild(line, -1)
        line += 1
    editor.scrollCaret()
