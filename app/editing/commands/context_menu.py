"""The menu under the right button: what the DTD allows at that place, and the commands that bear on it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from izvod.app.editing.commands.custom_markup import PREFIX
from izvod.app.editing.commands.groups import Action, attempt
from izvod.app.editing.commands.markup_menu import current_element, rename, wrap
from izvod.app.editing.tab import EditorTab
from izvod.app.window.commands.registry import CommandRegistry
from izvod.app.window.labels import plain_tip
from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.editor import navigation
from izvod.editor.commands import structure
from izvod.editor.completion import Completion, complete

_LONGEST_MENU = 25
_Item = tuple[str, str, Action]


def open_context_menu(commands: CommandRegistry, tab: EditorTab, offset: int, at: QPoint) -> None:
    editor = tab.editor
    start, end = tab.selection
    if not start <= offset <= end:
        editor.setEmptySelection(offset)
    tab.focus_content()
    commands.refresh()
    menu = QMenu(tab)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    tab.menu_opening.emit(menu, offset)
    menu.addSeparator()
    if navigation.links_at(editor.document, tab.caret):
        menu.addAction(commands.action("go.follow_link"))
        menu.addSeparator()
    menu.addActions([commands.action(id) for id in ("edit.cut", "edit.copy", "edit.paste")])
    menu.addSeparator()
    # Outside the root, or in an element that is not closed, some of these have no answer.
    with suppress(Refused):
        if editor.selectionEmpty():
            offered = complete(editor.document, editor.grammar, _place_to_insert(tab), editor.lookups)
            _submenu(menu, tab, tr("Insert"), [(one.label, one.detail, partial(_take, one)) for one in offered])
        else:
            names = structure.wrappers(editor.document, editor.grammar, *tab.selection)
            _submenu(menu, tab, tr("Wrap in"), _elements(tab, names, wrap))
    with suppress(Refused):
        element = current_element(tab)
        names = structure.new_names(editor.document, editor.grammar, element)
        _submenu(menu, tab, tr("Rename <{name}> to", name=element.name), _elements(tab, names, rename))
    marking = [commands.action(one.id) for one in commands if one.id.startswith(PREFIX) and one.enabled()]
    if marking:
        menu.addMenu(tr("Mark as")).addActions(marking)
    for title, prefix in ((tr("Make it"), "structure."), (tr("Fragment"), "fragment.")):
        steps = [commands.action(one.id) for one in commands if one.id.startswith(prefix) and one.submenu]
        menu.addMenu(title).addActions(steps)
    for ids in (
        ("markup.note", "structure.tie_note", "markup.link", "markup.commentary", "markup.mention"),
        ("markup.variant", "markup.misprint", "markup.abbreviation"),
        ("markup.attributes", "markup.unwrap", "go.select_element"),
    ):
        menu.addActions([commands.action(id) for id in ids])
        menu.addSeparator()
    menu.popup(at)


def _place_to_insert(tab: EditorTab) -> int:
    """In a tag's name, completion would offer to rename the element, which is not inserting."""
    offset = tab.editor.seen_caret
    tag = tab.editor.document.token_around(offset)
    return tag.end if tag and tag.is_element and offset <= tag.name_span[1] else offset


def _take(completion: Completion, tab: EditorTab) -> None:
    tab.editor.take(completion)


def _elements(tab: EditorTab, names: list[str], action: Callable[..., object]) -> list[_Item]:
    return [(name, tab.editor.grammar.help(name), partial(action, name=name)) for name in names]


def _submenu(parent: QMenu, tab: EditorTab, title: str, items: Sequence[_Item]) -> None:
    """A long list is cut into runs, named by their first and last entries."""
    menu = parent.addMenu(title.replace("&", "&&"))
    menu.setEnabled(bool(items))
    menu.setToolTipsVisible(True)
    if len(items) > _LONGEST_MENU:
        for first in range(0, len(items), _LONGEST_MENU - 5):
            run = items[first : first + _LONGEST_MENU - 5]
            _submenu(menu, tab, f"{run[0][0]} … {run[-1][0]}", run)
        return
    for label, detail, action in items:
        entry = menu.addAction(label.replace("&", "&&"), partial(attempt, tab, action))
        entry.setToolTip(plain_tip(detail))
