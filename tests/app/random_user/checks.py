"""What must hold after every step. Texts are read with patterns of the test's own, not with the editor's code."""

import html
import re
from collections import Counter
from dataclasses import dataclass, field
from xml.parsers import expat

from izvod.app.editing.storage.decoding import readable
from izvod.core import IzvodError

_TAG = re.compile(r"<[^<>]*>")
_SOUND_TAG = re.compile(r"""<[\w:]+(?:\s+[\w:]+=(?:"[^"<]*"|'[^'<]*'))*\s*/?>""")
_MARKUP = re.compile(r"<[^<>]*>|&[a-z\0]+;")
_LETTER = re.compile("[Ѐ-ӿ]")
_REFERENCE = re.compile(r"&#(?:x4[0-9A-Fa-f]{2}|1[0-2][0-9]{2});")
_MARKS = {
    "page": re.compile(r"<(pb)\b[^<>]*>"),
    "scan": re.compile(r'<pb\b[^<>]* (facs)="[^"<>]+"[^<>]*>'),
    "scan's name": re.compile(r'<pb\b[^<>]* facs="([^"<>]+)"[^<>]*>'),
    "note": re.compile(r"<(note)\b[^<>]*(?<!/)>(?!\s*</note>)"),
    "identifier": re.compile(r'<\w[^<>]* xml:id="([^"<>]+)"[^<>]*>'),
}
_ATTRIBUTES = ("scan", "scan's name", "identifier")
EVERYTHING = frozenset({"letter", "form", *_MARKS})


class Fault(AssertionError):
    pass


@dataclass
class Intent:
    """What the steps since the window last came to rest were meant to remove."""

    kinds: set = field(default_factory=set)
    """Whole kinds of thing; "form" is well-formedness."""
    things: Counter = field(default_factory=Counter)
    """What was selected and typed over."""
    letters: int = 0
    """How many more letters the erasing keys may have taken."""
    discards: bool = False


def contents(text):
    """The Cyrillic letters outside tags, and the pages, scans, notes and identifiers."""
    found = Counter(("letter", letter) for letter in _letters(_TAG.sub("", text)))
    return found + Counter((kind, name) for kind, pattern in _MARKS.items() for name in pattern.findall(text))


def _letters(text):
    """A file whose encoding lacks a letter has it as a character reference."""
    return _LETTER.findall(_REFERENCE.sub(lambda match: html.unescape(match[0]), text))


def word_length(data, caret):
    """The letters in the longer of the two words beside a caret. Tags and signs between do not count."""
    text = f"{data[:caret].decode()}\0{data[caret:].decode()}"
    before, _, after = _MARKUP.sub(lambda match: "\0" * ("\0" in match[0]), text).partition("\0")
    return max(len(_letters(re.match(r"\W*[\w\u0301]*", side)[0])) for side in (before[::-1], after))


def check_typed(word, before, after):
    """A word that replaces another keeps its tags, which may then stand between the new letters."""
    if word not in after and word not in _TAG.sub("", after):
        raise Fault(f"{word!r} was typed, and is not in the text\n{difference(before, after)}")


def vanished(before, after):
    """A letter that has gone into a tag, an emptied note, or a page mark that was broken already, is still there."""
    kept = contents(after) | Counter(("letter", letter) for letter in _letters(after))
    kept["note", "note"], kept["page", "pb"] = after.count("<note"), after.count("<pb")
    was = contents(before)
    # An identifier that stood twice is still there if it stands once.
    kept |= Counter({thing: count for thing, count in was.items() if thing[0] == "identifier" and kept[thing]})
    # So is an attribute of a tag that was broken already.
    broken = was - contents("".join(_SOUND_TAG.findall(before)))
    kept |= Counter({thing: after.count(thing[1]) for thing in broken if thing[0] in _ATTRIBUTES})
    return was - kept


def in_unfinished_tags(text):
    """The letters that have run into the name of an end tag with no bracket after it."""
    return contents(" ".join(re.findall(r"</([^\s<>]+)(?![^<>]*>)", text)))


def is_well_formed(text):
    try:
        expat.ParserCreate("utf-8").Parse(text.encode(errors="replace"), True)
    except expat.ExpatError:
        return False
    return True


class TextWatch:
    """Follows one tab from step to step."""

    def __init__(self, tab):
        self.tab = tab
        self.text = self.first = self._present()
        self._stored, self._compared = tab.storage.stored, None
        self._told = []
        tab.editor.refused.connect(self._told.append)
        tab.storage.changed.connect(self._note_fresh_start)

    def check(self, intent, can_read):
        tab, before, after = self.tab, self.text, self._present()
        was_stored, self._stored, self.text = self._stored, tab.storage.stored, after
        if after != before:
            self._check_change(before, after, intent)
            if not tab.editor.can_step(True) and not tab.editor.can_step(False):
                if self._stored is was_stored and not intent.discards and "letter" not in intent.kinds:
                    raise Fault("the text has changed, and there is nothing to undo")
                self.first = after
            elif not tab.editor.can_step(True):
                self._check_first(after)
        elif not tab.editor.can_step(True):
            self.first = after
        if can_read and not tab.modified() and self._compared != (after, self._stored.version):
            self._compared = after, self._stored.version
            self._check_stored()

    def check_undo(self):
        """Undo everything, and then redo it."""
        editor, steps = self.tab.editor, 0
        while editor.can_step(True):
            editor.step_history(True)
            steps += 1
        undone = self._present()
        for _ in range(steps):
            editor.step_history(False)
        self._check_first(undone)
        if self._present() != self.text:
            raise Fault(f"redoing everything does not give the last text\n{difference(self.text, self._present())}")

    def _note_fresh_start(self):
        """Undo stops at a colleague's changes, which may come in half way through a step."""
        if not self.tab.editor.can_step(True) and not self.tab.editor.can_step(False):
            self.first = self._present()

    def _check_first(self, undone):
        if undone != self.first:
            raise Fault(f"undoing everything does not give the first text\n{difference(self.first, undone)}")

    def _check_change(self, before, after, intent):
        editor = self.tab.editor
        if editor.length() != len(editor.document.data):
            raise Fault("the editor and its document differ")
        lost = vanished(before, after) - intent.things
        letters = sum(count for (kind, _), count in lost.items() if kind == "letter")
        meant = intent.kinds | ({"letter"} if letters <= intent.letters else set())
        meant |= {"scan's name"} if "scan" in meant else set()
        gone = [thing for thing in lost if thing[0] not in meant]
        gone = [(kind, name) for kind, name in gone if kind != "identifier" or name not in " ".join(self._told)]
        self._told.clear()
        if gone and not self.tab.notices.text("restored"):
            raise Fault(f"gone unasked: {gone}\n{difference(before, after)}")
        may_break = "form" in intent.kinds or self.tab.storage.conflicts.is_open
        if not may_break and is_well_formed(before) and not is_well_formed(after):
            raise Fault(f"the text is no longer well-formed\n{difference(before, after)}")

    def _check_stored(self):
        """A tab that calls itself saved shows what is stored."""
        tab, version = self.tab, self._stored.version
        try:
            stored = tab.origin.project.texts.read(tab.origin.node.id, version=version) if tab.path and version else b""
        except IzvodError:
            return
        text = readable(stored, "").utf8.decode()
        if stored and text != self.text and tab.storage.form.encoding == "utf-8":
            raise Fault(f"the tab counts as saved, but the stored text differs\n{difference(text, self.text)}")

    def _present(self):
        return self.tab.snapshot().data.decode()


def difference(before, after):
    start = next((at for at, (old, new) in enumerate(zip(before, after, strict=False)) if old != new), 0)
    rests = reversed(before[start:]), reversed(after[start:])
    same = next((at for at, (old, new) in enumerate(zip(*rests, strict=False)) if old != new), 0)
    was, now = (text[max(0, start - 80) : len(text) - same + 80][:900] for text in (before, after))
    return f"  was: {was!r}\n  now: {now!r}"
