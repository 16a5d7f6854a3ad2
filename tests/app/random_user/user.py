"""The random user's choice of steps. Each step says what it does, and what it means to remove."""

from functools import cache

from PySide6.QtCore import QMimeData, QPoint, Qt
from PySide6.QtGui import QContextMenuEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialogButtonBox,
    QFileDialog,
    QHeaderView,
    QLineEdit,
    QMenu,
    QMessageBox,
    QPlainTextEdit,
    QTabBar,
    QWidget,
)

from izvod.app.desk.words.bar import WordBar
from izvod.app.editing.tab import EditorTab
from izvod.app.project.cards.catalogue_dialog import CatalogueSettingDialog
from izvod.app.project.team.database_dialog import MoveDatabaseDialog
from izvod.app.window.tabs import TextPlace
from izvod.dtd.text.edits import is_continuation
from izvod.editor.widget.markup_editor import MarkupEditor
from tests.app.driving import answer_file_dialog
from tests.app.editing.typist import type_in
from tests.app.random_user import edition, intents
from tests.app.random_user.checks import EVERYTHING, check_typed, contents, in_unfinished_tags, word_length

LEFT = Qt.MouseButton.LeftButton
WORDS = ("ять", "Ѣздокъ ", " и", "ё", "12", "iv", "B", ", ", "«", "-", " ", "hi", "p", "о\u0301", "2030-01-29")
SIGNS = ("<", ">", "&", '"', "</", "<p>", "<hi ", "]]>", "<!--", "*", "(", "\\", "%", "'")
MOVES = ("Left", "Right", "Up", "Down", "Home", "End", "PgUp", "PgDown", "Ctrl+Left", "Ctrl+Right", "Ctrl+Home")
MOVES += ("Ctrl+End", "Shift+Left", "Shift+Right", "Shift+Down", "Shift+End", "Ctrl+Shift+Left", "Esc", "Insert")
ERASERS = ("Backspace", "Backspace", "Del", "Del", "Ctrl+Backspace", "Ctrl+Del")
BREAKS = ("Return", "Return", "Shift+Return", "Tab")
BAR_KEYS = ("Return", "Return", "Down", "Up", "Esc", "F9", "F10", "Ctrl+Z", "Ctrl+U", "Ctrl+D", "Ctrl+Return", "Del")
CLIPPINGS = (
    ("два\nабзаца", ""),
    ("а < б & в\x0b", ""),
    ("косой текст", "<p><i>косой</i> текст</p>"),
    ("раз два", '<h1>раз</h1><ul><li><a href="#x">два</a><sup>2</sup></li></ul>'),
)
# How often a command is chosen, by the start of its name. Those that end the sitting or take seconds are rare.
WEIGHTS = {"edit.": 5, "markup.": 5, "structure.": 5, "fragment.": 5, "desk.": 4, "view.": 2, "file.save": 4}
WEIGHTS |= {"project.": 0.5, "edition.": 0.3, "layout.": 0.2, "help.": 0.1, "settings": 0.2, "panel.preview": 0.2}
WEIGHTS |= {"project.sample": 0.02, "project.close": 0.2, "quit": 0.1, "view.hidden": 10, "desk.next_doubt": 15}
CONTROLS = (QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit, QPlainTextEdit, QTabBar)


class RandomUser:
    def __init__(self, sitting):
        self.sitting, self.bench, self.random = sitting, sitting.bench, sitting.random
        self._steps_in_dialog = 0
        self._activate(self.bench.window)
        if self.random.random() < 0.9:
            self.bench.panels.hide("preview")

    @property
    def tab(self):
        tab = self.bench.tabs.current
        return tab if isinstance(tab, EditorTab) else None

    def act(self):
        popup, dialog = QApplication.activePopupWidget(), QApplication.activeModalWidget()
        self._steps_in_dialog = self._steps_in_dialog + 1 if dialog else 0
        if popup:
            return self.use_popup(popup)
        self._activate(dialog or self.bench.window)
        if dialog:
            return self.use_dialog(dialog)
        steps = {self.command: 30, self.use_window: 14, self.open_text: 2 if self.tab else 40}
        if self.bench.state.project and not self.bench.state.selection:
            steps[self.select_work] = 1
        if self.sitting.server:
            steps[self.switch_server] = 2 if self.sitting.is_server_down else 0.5
        if self.tab:
            steps |= {self.put_caret: 16, self.type: 10, self.key: 16, self.right_click: 4, self.click_text: 2}
            steps |= {self.copy_outside: 1, self.undo_everything: 2, self.change_elsewhere: 0.5}
        if self._word_bar() or (self.tab and self.tab.editor.popup.isVisible()):
            steps |= {self.type: 40, self.key: 60}
        return self.random.choices(list(steps), list(steps.values()))[0]()

    def open_text(self, place=None):
        bench, sitting = self.bench, self.sitting
        if not bench.state.project and self.random.random() < 0.7:
            self._say("drop the project's folder on the window")
            return bench.window.dropped.emit([sitting.project_folder])
        works = [TextPlace(f"B/{name}") for name in (*edition.WORKS, "unwritten", *["scanned"] * 3, "prose", "play")]
        files = [TextPlace(file=sitting.files / name) for name in edition.FILES if name.endswith(".xml")]
        place = place or self.random.choice(works * 2 + files)
        self._say(f"open {place.work or place.file.name}")
        return bench.tabs.open(place)

    def select_work(self):
        self._say("select the work in the tree")
        if self.tab and self.tab.path:
            self.bench.state.select([self.tab.origin.node.id])

    def command(self, id=None):
        commands = self.bench.commands
        if id is None:
            ids = [command.id for command in commands]
            drawn = self.random.choices(ids, [_weight(id) for id in ids], k=20)
            id = next((id for id in drawn if commands.action(id).isEnabled()), drawn[0])
        keys = commands.keys(id)
        if keys and self.random.random() < 0.5:
            return self.key(self.random.choice(keys).toString())
        self._say(f"choose {id}")
        self._mean_command(id)
        return commands.action(id).trigger()

    def put_caret(self, start=None, end=None):
        data = self.tab.snapshot().data
        if start is None:
            body = max(0, data.find(b"<body>")) if self.random.random() < 0.95 else 0
            start = self.random.randint(body, len(data))
            if self.random.random() < 0.4:
                start = max(0, data.find(self.random.choice((b"<", b">", b"<pb", b"<note")), start))
                start += data[start : start + 1] == b">"
            end = min(len(data), start + self.random.choice((0, 0, 0, 0, 6, 20, 80, 300)))
        start, end = (offset - is_continuation(data, offset) for offset in (start, start if end is None else end))
        while is_continuation(data, start) or is_continuation(data, end):
            start, end = start - is_continuation(data, start), end - is_continuation(data, end)
        around = (data[max(0, start - 30) : start], data[start:end][-60:], data[end : end + 30])
        self._say("select " + repr("‸".join(part.decode(errors="ignore") for part in around)))
        self.tab.select(start, end)

    def click_text(self):
        viewport = self.tab.editor.viewport()
        point = self._point_in(viewport)
        click = self.random.choice((QTest.mouseClick, QTest.mouseClick, _double_click))
        modifier = self.random.choice([Qt.KeyboardModifier(0)] * 4 + [Qt.KeyboardModifier.ControlModifier])
        self._say(f"{click.__name__} in the text at {point.toTuple()} with {modifier}")
        click(viewport, LEFT, modifier, point)

    def right_click(self):
        self._say("open the text's menu")
        point = self.tab.editor.viewport().mapFromGlobal(self.tab.editor.point_below(self.tab.caret)) - QPoint(0, 4)
        _ask_for_menu(self.tab.editor.viewport(), point)

    def type(self, text=None):
        text = text or self.random.choice(WORDS if self.random.random() < 0.8 else SIGNS)
        target, tab, bar = self._focus(), self.tab, self._word_bar()
        self._say(f"type {text!r} in {_named(target)}")
        self._mean_key(target, "typing")
        refusals = []
        is_editor = tab and target is tab.editor and not tab.editor.popup.isVisible()
        if is_editor:
            tab.editor.refused.connect(refusals.append)
        for letter in text:
            type_in(target, letter)
        if is_editor:
            tab.editor.refused.disconnect(refusals.append)
        is_taken = (is_editor and not refusals) or (bar and not bar.field.isReadOnly())
        if is_taken and text.isalpha():
            check_typed(text, self.sitting.watches[tab].text, tab.snapshot().text)

    def key(self, keys=None):
        target = self._focus()
        keys = keys or self.random.choice(BAR_KEYS if self._word_bar() else (*MOVES, *ERASERS * 2, *BREAKS * 2))
        self._say(f"press {keys} in {_named(target)}")
        sequence = QKeySequence(keys)
        if id := self.bench.commands.with_keys(sequence):
            self._mean_command(id)
        if keys not in MOVES or not isinstance(target, MarkupEditor):
            self._mean_key(target, keys, is_command=bool(id))
        QTest.keyClick(target, sequence[0].key(), sequence[0].keyboardModifiers())

    def copy_outside(self):
        text, html = self.random.choice(CLIPPINGS)
        self._say(f"copy {html or text!r} in another program")
        clipping = QMimeData()
        clipping.setText(text)
        if html:
            clipping.setHtml(html)
        QApplication.clipboard().setMimeData(clipping)

    def undo_everything(self):
        self._say("undo everything, and redo it")
        self.sitting.watches[self.tab].check_undo()

    def change_elsewhere(self):
        """A colleague, or another program, adds a word to the stored text."""
        tab, sitting = self.tab, self.sitting
        self._say(f"change {tab.title()} elsewhere")
        sitting.change_elsewhere(tab)

    def switch_server(self):
        self._say("start the server" if self.sitting.is_server_down else "stop the server")
        self.sitting.switch_server()

    def use_window(self):
        window = self.bench.window
        parts = window.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
        parts = [one for one in parts if one.isVisible() and one.x() >= 0 and one is not window.menuBar()]
        self.use_control(self.random.choice([*parts, *[self.bench.tabs.current or window] * 3]))

    def use_popup(self, popup):
        path, menu = [], popup
        while isinstance(menu, QMenu) and self.random.random() < 0.95:
            menu.aboutToShow.emit() if path else None
            if not (entries := [one for one in menu.actions() if one.isEnabled() and one.isVisible() and one.text()]):
                break
            entry = self.random.choice(entries[:2] if self.random.random() < 0.3 else entries)
            path.append(entry.text())
            if not (menu := QMenu.menuInAction(entry)):
                self._say("pick " + " › ".join(path))
                self._mean_command(entry.objectName())
                self._mean_control(popup, path[0], is_menu=not entry.objectName())
                popup.close()
                return entry.trigger()
        self._say(f"leave {_named(popup)}")
        return popup.close()

    def use_dialog(self, dialog):
        # These forms would lead to whichever server is typed in them.
        is_barred = isinstance(dialog, MoveDatabaseDialog | CatalogueSettingDialog)
        if is_barred or self._steps_in_dialog > 8 or self.random.random() < 0.15:
            self._say(f"cancel {_named(dialog)}")
            return QTest.keyClick(dialog, Qt.Key.Key_Escape)
        if isinstance(dialog, QFileDialog):
            return self._choose_file(dialog)
        if self.random.random() < 0.65:
            return self.use_control(dialog)
        boxes = dialog.findChildren(QDialogButtonBox)
        accepting = [one for box in boxes for one in box.buttons() if box.buttonRole(one).name == "AcceptRole"]
        return self._click(self.random.choice(accepting)) if accepting else self.key("Return")

    def use_control(self, within):
        usable = [one for one in _shown_in(within) if isinstance(one, CONTROLS)]
        if not (usable := [one for one in usable if one.isEnabled() and not isinstance(one, QHeaderView)]):
            return self.key("Esc")
        weights = [4 if isinstance(one, QAbstractItemView) else 0.2 if "Hide" in one.toolTip() else 1 for one in usable]
        control = self.random.choices(usable, weights)[0]
        if isinstance(control, QAbstractButton):
            return self._click(control)
        self._mean_control(control, "")
        if isinstance(control, QAbstractItemView):
            return self._use_list(control)
        if isinstance(control, QTabBar):
            self._say(f"click a tab of {_named(control)}")
            return control.setCurrentIndex(self.random.randrange(max(1, control.count())))
        QWidget.setFocus(control)
        if isinstance(control, QLineEdit | QPlainTextEdit):
            if self.random.random() < 0.5:
                control.selectAll()
            return self.type()
        return self.key(self.random.choice(("Up", "Down", "Down")))

    def _click(self, button):
        text = button.text().replace("&", "") or button.toolTip()
        self._say(f"click “{text}” in {_named(button)}")
        self._mean_control(button, text)
        for action in button.actions():
            self._mean_command(action.objectName())
        if menu := getattr(button, "menu", lambda: None)():
            # The button's own way of showing it would not return until the menu is closed.
            return menu.popup(button.mapToGlobal(QPoint()))
        if button.focusPolicy() & Qt.FocusPolicy.ClickFocus:
            button.setFocus()
        return button.click()

    def _use_list(self, view):
        viewport = view.viewport()
        points = [self._point_in(viewport) for _ in range(6)] + [QPoint(40, 8)]
        point = next((point for point in points if view.indexAt(point).isValid()), points[0])
        how = self.random.choice(("click", "click", "double-click", "right-click"))
        self._say(f"{how} {view.indexAt(point).data()!r} in {_named(view)}")
        if how == "double-click":
            return _double_click(viewport, LEFT, Qt.KeyboardModifier(0), point)
        QTest.mouseClick(viewport, LEFT, pos=point)
        return _ask_for_menu(viewport, point) if how == "right-click" else None

    def _choose_file(self, dialog):
        sitting = self.sitting
        if dialog.fileMode() is QFileDialog.FileMode.Directory:
            path = self.random.choice((sitting.files, sitting.project_folder, sitting.sandbox.folder / "home"))
        elif dialog.acceptMode() is QFileDialog.AcceptMode.AcceptSave:
            path = sitting.files / f"made-{len(sitting.steps)}"
        else:
            path = self.random.choice(sorted(file for file in sitting.files.iterdir() if file.is_file()))
        self._say(f"choose {path.name} in “{dialog.windowTitle()}”")
        answer_file_dialog(self.bench, path)

    def _mean_command(self, id):
        if id in self.bench.commands:
            self.sitting.tally[id] += 1
        self.sitting.intent.kinds |= intents.of_command(id)
        if id in intents.OVER_SELECTION:
            self._mean_selection()

    def _mean_control(self, control, text, is_menu=False):
        intent, holders = self.sitting.intent, _holders(control)
        intent.kinds |= intents.of_control(holders, text)
        intent.discards |= text == "Discard changes"
        if text == "Delete it" and self.tab:
            intent.things += in_unfinished_tags(self.tab.snapshot().text)
        if "CharacterPalette" in holders:
            self._mean_typing()
        elif "WordBar" in holders or (is_menu and "EditorTab" in holders and " " not in text):
            # A suggestion replaces the word that it is for.
            intent.kinds.add("letter")

    def _mean_key(self, target, keys, is_command=False):
        intent, bar = self.sitting.intent, self._word_bar()
        if bar:
            leaves_typing = keys in ("Return", "Esc", "F9", "F10") and bar.is_typed and bar.field.text()
            if keys == "Ctrl+Z":
                intent.kinds |= EVERYTHING
            elif keys in ("typing", "Del"):
                self._mean_word(bar)
            elif not leaves_typing and (not is_command or keys in BAR_KEYS or keys in ("Ctrl+;", "Ctrl+X", "Ctrl+V")):
                intent.kinds.add("letter")
        elif not isinstance(target, MarkupEditor):
            self._mean_control(target, keys)
        elif not is_command:
            self._mean_selection()
            if keys in ERASERS and target.selectionEmpty():
                # One letter, or with Ctrl one word; with tags in sight, any part of a tag.
                data, caret = self.tab.snapshot().data, self.tab.caret
                if self.tab.view == "hidden":
                    # The header is folded away.
                    caret = max(caret, data.find(b"</teiHeader>"))
                intent.letters += word_length(data, caret) if "Ctrl" in keys else 1

    def _mean_typing(self):
        bar = self.tab and self.tab.findChild(WordBar)
        return self._mean_word(bar) if bar and bar.isVisible() and bar.word else self._mean_selection()

    def _mean_word(self, bar):
        """The word that the bar shows. In a broken tag that may be an attribute."""
        for word in (bar.word, bar.field.text()):
            attributes = contents(f"<pb {word.partition('>')[0]}>") - contents("<pb>")
            self.sitting.intent.things += contents(word) + attributes

    def _mean_selection(self):
        if tab := self.tab:
            data, (start, end) = tab.snapshot().data, tab.selection
            if start < end and data.rfind(b"<", 0, start) > data.rfind(b">", 0, start):
                start = data.rfind(b"<", 0, start)
            if start < end and data.rfind(b"<", 0, end) > data.rfind(b">", 0, end):
                end = data.find(b">", end) + 1 or end
            selected = data[start:end].decode()
            self.sitting.intent.things += contents(selected) | contents(selected.replace("<", ""))
            if tab.view != "hidden":
                # What is typed with tags in sight may break a tag.
                self.sitting.intent.kinds |= EVERYTHING - {"letter"}

    def _word_bar(self):
        bar = self._focus().parentWidget()
        return bar if isinstance(bar, WordBar) else None

    def _focus(self):
        window = QApplication.activeModalWidget() or self.bench.window
        return window.focusWidget() or window

    def _activate(self, window):
        """With no window manager, the focus does not follow dialogs by itself."""
        if not window.isActiveWindow():
            window.activateWindow()
            QApplication.processEvents()

    def _point_in(self, widget):
        width, height = min(widget.width(), 500), min(widget.height(), 300)
        return QPoint(int(self.random.random() * width), int(self.random.random() * height))

    def _say(self, step):
        tab = self.tab
        self.sitting.steps.append(f"{step} [{tab.title()}, {tab.view}]" if tab else step)


def _shown_in(widget):
    """Not `findChildren`, after which PySide holds a moved child for deleted once `widget` is."""
    for child in widget.children():
        if isinstance(child, QWidget) and child.isVisible() and not child.isWindow():
            yield child
            yield from _shown_in(child)


@cache
def _weight(id):
    return WEIGHTS[max(starts, key=len)] if (starts := [start for start in WEIGHTS if id.startswith(start)]) else 1


def _holders(widget):
    return [type(widget).__name__, *(_holders(widget.parentWidget()) if widget.parentWidget() else ())]


def _named(widget):
    own = [name for name in _holders(widget) if not name.startswith("Q") and name != "MainWindow"]
    title = widget.window().text()[:80] if isinstance(widget.window(), QMessageBox) else ""
    return " of ".join([*own[:2], *filter(None, [title])]) or type(widget).__name__


def _double_click(widget, button, modifier, point):
    QTest.mouseClick(widget, button, modifier, point)
    QTest.mouseDClick(widget, button, modifier, point)
    QTest.mouseRelease(widget, button, modifier, point)


def _ask_for_menu(widget, point):
    QApplication.sendEvent(widget, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, widget.mapToGlobal(point)))
