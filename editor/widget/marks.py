"""Named sets of underlined or highlighted ranges, which move with the text."""

from collections.abc import Iterable

from izvod.editor.widget.scintilla import Scintilla, ScintillaEditor, rgb

_LOOKS = {
    "squiggle": Scintilla.IndicatorStyle.SquigglePixmap,
    "dots": Scintilla.IndicatorStyle.Dots,
    "box": Scintilla.IndicatorStyle.StraightBox,
    "fill": Scintilla.IndicatorStyle.FullBox,
}
# The lower numbers are for lexers and the higher for input methods.
_NUMBERS = range(8, 32)


class RangeMarks:
    def __init__(self, engine: ScintillaEditor) -> None:
        self._engine = engine
        self._numbers: dict[str, int] = {}

    def set(self, name: str, ranges: Iterable[tuple[int, int]], look: str, colour: str) -> None:
        engine = self._engine
        number = self._numbers.setdefault(name, _NUMBERS[len(self._numbers) % len(_NUMBERS)])
        # Restyling an indicator lays the whole text out again, so it is done only when something differs.
        if (engine.indicStyle(number), engine.indicFore(number)) != (_LOOKS[look], rgb(colour)):
            engine.indicSetStyle(number, _LOOKS[look])
            engine.indicSetFore(number, rgb(colour))
            engine.indicSetUnder(number, look in ("box", "fill"))
            engine.indicSetAlpha(number, 90 if look == "fill" else 30)
            engine.indicSetOutlineAlpha(number, 0 if look == "fill" else 160)
        self.clear(name)
        length = engine.length()
        # Two values in turn keep ranges that touch apart.
        for index, (start, end) in enumerate(ranges):
            if 0 <= start < min(end, length):
                engine.setIndicatorValue(1 + index % 2)
                engine.indicatorFillRange(start, min(end, length) - start)

    def clear(self, name: str) -> None:
        if name in self._numbers:
            self._engine.setIndicatorCurrent(self._numbers[name])
            self._engine.indicatorClearRange(0, self._engine.length())

    def get(self, name: str) -> list[tuple[int, int]]:
        engine, number = self._engine, self._numbers.get(name)
        ranges, start = [], 0
        while number is not None and (end := engine.indicatorEnd(number, start)) > start:
            if engine.indicatorValueAt(number, start):
                ranges.append((start, end))
            start = end
        return ranges
