"""The Go menu: moving by the markup, by pages and lines, and along links."""

import re
from collections.abc import Callable
from functools import partial

from izvod.app.editing.commands.groups import Action, CommandGroup
from izvod.app.editing.links.navigator import LinkNavigator
from izvod.app.editing.storage.origins import WorkOrigin
from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.window.commands.registry import Command
from izvod.app.window.messages import Messages
from izvod.app.window.tabs import TextPlace
from izvod.core import InputError
from izvod.core.i18n import later, tr
from izvod.dtd.markup import Target
from izvod.editor import navigation
from izvod.editor.document import EditorDocument


def go_commands(editors: EditorOpener, messages: Messages, linking: LinkNavigator) -> list[Command]:
    tree, places, links = (CommandGroup(editors, "go", number) for number in (10, 20, 30))

    def moving(find: Callable[[EditorDocument, int], int]) -> Action:
        return lambda tab: tab.go_to_offset(find(tab.editor.document, tab.caret))

    def widen(tab: EditorTab) -> None:
        tab.select(*navigation.wider_selection(tab.editor.document, *tab.selection))

    def ask_page(tab: EditorTab) -> None:
        current = navigation.page_before(tab.editor.document, tab.caret)
        messages.ask_text(
            tr("Go to a printed page"),
            tr("The page's number, as printed:"),
            partial(_go_to_page, editors, tab),
            current,
        )

    def ask_line(tab: EditorTab) -> None:
        messages.ask_text(tr("Go to a line"), tr("The line, or line:column:"), partial(_go_to_line, editors, tab))

    return [
        tree.command("go.matching_tag", later("Matching tag"), moving(navigation.matching_tag), "Ctrl+]"),
        tree.command("go.parent", later("Parent element"), moving(navigation.parent), "Ctrl+["),
        tree.command("go.next_sibling", later("Next element beside this one"), moving(navigation.sibling), "Alt+Down"),
        tree.command(
            "go.previous_sibling",
            later("Previous element beside this one"),
            moving(partial(navigation.sibling, forward=False)),
            "Alt+Up",
        ),
        tree.command("go.select_element", later("Select the element"), widen, "Ctrl+Shift+E"),
        places.command("go.page", later("Printed page…"), ask_page, "Ctrl+G"),
        places.command("go.line", later("Line…"), ask_line, "Ctrl+L"),
        links.command("go.follow_link", later("Follow the link"), linking.follow, "F12"),
        Command(
            "go.back",
            later("Back"),
            partial(editors.retrace, True),
            "go",
            30,
            ("Alt+Left",),
            enabled=lambda: bool(editors.back),
        ),
        Command(
            "go.forward",
            later("Forward"),
            partial(editors.retrace, False),
            "go",
            30,
            ("Alt+Right",),
            enabled=lambda: bool(editors.forward),
        ),
        links.command("go.links_here", later("What links here"), linking.list_links_here, "Shift+F12"),
    ]


def _go_to_page(editors: EditorOpener, tab: EditorTab, typed: str) -> None:
    """A page that this work lacks is looked for in the rest of its book."""
    label, origin = typed.strip(), tab.origin
    if not label:
        return
    editors.remember()
    try:
        tab.go_to_page(label)
    except InputError:
        target = Target(origin.name.partition("/")[0], page=label)
        place = origin.project.links.resolve([target]).get(target) if isinstance(origin, WorkOrigin) else None
        if place is None:
            raise
        editors.open(TextPlace(place.path, page=label))


def _go_to_line(editors: EditorOpener, tab: EditorTab, typed: str) -> None:
    match = re.fullmatch(r"\s*([0-9]{1,9})(?:[\s:,]+([0-9]{1,9}))?\s*", typed)
    if match is None:
        raise InputError(tr("“{typed}” is not a line's number. Type one such as 120 or 120:8.", typed=typed))
    editors.remember()
    tab.go_to(int(match[1]), int(match[2] or 1))
