"""Styles and folds the text as Scintilla asks, redoing only as much as an edit has changed."""

from PySide6.QtCore import QObject

from izvod.editor.hidden_tags.caret import tag_lines
from izvod.editor.hidden_tags.readings import HOLDERS, holders_at
from izvod.editor.highlight import highlight
from izvod.editor.widget.scintilla import Scintilla, ScintillaEditor

_BATCH = 1 << 16
_LONGEST_TAG_IN_LINES = 200
_BASE, _HEADER = int(Scintilla.FoldLevel.Base), int(Scintilla.FoldLevel.HeaderFlag)
_AUTOMATIC = Scintilla.AutomaticFold.Show | Scintilla.AutomaticFold.Click


class Styler(QObject):
    """Styles the lines that Scintilla asks for.

    Between `_damaged` and `_styled` the old styles hold good, from any line whose state comes out as it was.
    """

    def __init__(self, engine: ScintillaEditor) -> None:
        super().__init__(engine)
        self._engine = engine
        self._damaged = self._styled = 0
        self._hiding = self._is_styling = False
        self._unchecked: tuple[int, int] | None = None
        engine.setAutomaticFold(_AUTOMATIC)
        engine.edited.connect(self._note)
        engine.styleNeeded.connect(self._style)

    def hide_tag_lines(self, hiding: bool) -> None:
        """Leave out the lines that hold only tags. Folding, which also hides lines, is off meanwhile."""
        engine = self._engine
        if hiding == self._hiding:
            return
        self._hiding = hiding
        if hiding and not engine.allLinesVisible():
            engine.foldAll(Scintilla.FoldAction.Expand)
        engine.setAutomaticFold(0 if hiding else _AUTOMATIC)
        self.start_again()

    def start_again(self) -> None:
        """Look at the whole text anew, since another view or another witness shows other parts of it."""
        engine = self._engine
        if any(f"<{name}".encode() in engine.document.data for name in HOLDERS):
            self._damaged = self._styled = 0
            engine.startStyling(0, 0)
        engine.showLines(0, engine.lineCount() - 1)
        self._unchecked = (0, engine.length())
        self.check_lines()

    def check_lines(self) -> None:
        """Hide or show again the lines that have been edited."""
        engine, unchecked, self._unchecked = self._engine, self._unchecked, None
        if not (self._hiding and unchecked):
            return
        edited = min(unchecked[0], engine.length()), min(unchecked[1], engine.length())
        start, end = self._with_entries(*edited)
        if (start, end) != edited:
            # Which form is read depends on all of an entry, so an edit inside it may change its other lines.
            self._damaged = max(self._damaged, end + 1)
            engine.startStyling(min(start, engine.endStyled()), 0)
        first, last = engine.lineFromPosition(start), engine.lineFromPosition(end)
        if not all(map(engine.lineVisible, range(first, last + 1))):
            engine.showLines(first, last)
        for offset in list(tag_lines(engine.document, engine.positionFromLine(first), engine.lineEndPosition(last))):
            line = engine.lineFromPosition(offset)
            engine.hideLines(line, line)

    def _with_entries(self, start: int, end: int) -> tuple[int, int]:
        """A range, grown to hold the entries and choices that its ends lie in."""
        document = self._engine.document
        first, last = (next(holders_at(document, offset), None) for offset in (start, end))
        closing = document.closing(last) if last else None
        return first.start if first else start, closing.end if closing else end

    def _note(self, offset: int, removed: int, added: int) -> None:
        def shifted(place: int) -> int:
            return place if place <= offset else max(offset, place - removed + added)

        self._styled = offset if offset < self._styled <= offset + removed else shifted(self._styled)
        self._damaged = max(shifted(self._damaged), offset + added + 1)
        first, last = self._unchecked or (offset, offset)
        self._unchecked = min(first, offset), max(shifted(last), offset + added)

    def _style(self, wanted: int) -> None:
        # A changed fold makes Scintilla look for its end, and ask for the styles of the lines on the way.
        if self._is_styling:
            return
        engine = self._engine
        # An edit that scrolls the view makes Scintilla ask before it has told of the edit. It asks again to paint.
        if engine.length() != len(engine.document.data):
            return
        if not self._hiding:
            # Unfolding what has lost its first line costs a search at every new fold, so it is on only when needed.
            engine.setAutomaticFold(_AUTOMATIC | (0 if engine.allLinesVisible() else Scintilla.AutomaticFold.Change))
        self._is_styling = True
        try:
            self._style_to(wanted)
        finally:
            self._is_styling = False

    def _style_to(self, wanted: int) -> None:
        engine = self._engine
        line = self._first_line()
        while (start := engine.positionFromLine(line)) < min(wanted, engine.length()) and start >= 0:
            reach = self._damaged if start < self._damaged < min(wanted, self._styled) else wanted
            following = engine.lineFromPosition(min(reach - 1, start + _BATCH)) + 1
            end = engine.positionFromLine(following)
            if self._paint(line, following, start, end) and self._damaged <= end < self._styled:
                following = engine.lineFromPosition(self._styled)
                engine.startStyling(engine.positionFromLine(following), 0)
                self._damaged = 0
            elif end >= self._styled:
                self._styled, self._damaged = end, 0
            else:
                self._damaged = max(self._damaged, end)
            line = following

    def _first_line(self) -> int:
        """An edit inside a tag that runs over several lines changes the look of its earlier lines too."""
        engine = self._engine
        line = engine.lineFromPosition(engine.endStyled())
        token = engine.document.token_around(engine.positionFromLine(line))
        limit = max(0, line - _LONGEST_TAG_IN_LINES)
        if token:
            line = max(limit, engine.lineFromPosition(token.start))
        while line > limit and not engine.lineState(line):
            line -= 1
        return line

    def _paint(self, first: int, following: int, start: int, end: int) -> bool:
        """Style whole lines, and say whether the line after them starts as it did before."""
        engine = self._engine
        styles, lines = highlight(engine.document, start, end, one_reading=self._hiding)
        engine.startStyling(start, 0)
        engine.setStylingEx(len(styles), styles.decode("ascii"))
        for number, line in enumerate(lines[: following - first]):
            opens = number + 1 < len(lines) and lines[number + 1].depth > line.depth
            engine.setLineState(first + number, line.state)
            engine.setFoldLevel(first + number, _BASE + line.depth | (_HEADER if opens else 0))
        if end == engine.length():
            engine.setFoldLevel(following, _BASE)
            return False
        return lines[-1].state != 0 and lines[-1].state == engine.lineState(following)
