"""Steps through the doubtful and corrected words, and applies the user's decision on each."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction, QFont, QImage
from PySide6.QtWidgets import QMenu
from shiboken6 import isValid

from izvod.app.desk.change_review import ChangeReview
from izvod.app.desk.desk import Desk
from izvod.app.desk.view_state import image_of
from izvod.app.desk.words.bar import WordBar
from izvod.app.desk.words.live_edit import LiveEdit
from izvod.app.editing.commands.groups import attempt
from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.dtd.markup import FORBIDDEN
from izvod.dtd.text.edits import Edit, moved
from izvod.editor.widget.styles import default_font
from izvod.pipelines.proofing.doubts import DOUBTS
from izvod.pipelines.proofing.proof import ExaminedSheet, LocatedWord, Proof, Wanted, is_corrected, is_doubtful
from izvod.pipelines.proofing.suggestions import all_suggestions, near_suggestions
from izvod.pipelines.proofing.tokens import bare

_PATIENCE_MILLISECONDS = 700


@dataclass(frozen=True)
class _CurrentWord:
    """The word that is being checked."""

    proof: Proof
    reading: ExaminedSheet
    spot: LocatedWord
    suggestions: list[str]
    image: QImage


@dataclass(frozen=True)
class _Decision:
    """The effect of one decision, kept so that it can be undone."""

    offset: int
    scan: str
    accepted: str
    """The signature, if the word was remembered as accepted."""
    added: Sequence[str]
    was_edited: bool
    text_after: int
    """A hash: the decision can be taken back only while the text is as it left it."""


class WordChecker:
    def __init__(self, desk: Desk, reviews: ChangeReview) -> None:
        self._desk, self._tab = desk, desk.tab
        self._case: _CurrentWord | None = None
        self._live = LiveEdit(desk.tab, -1)
        self.page_left = ""
        """The unread page whose last doubt led on to the word in the bar, until that word is dealt with."""
        self._wanted: Wanted = is_doubtful
        self._decisions: list[_Decision] = []
        self._book: Counter[str] | None = None
        steps: dict[str, Callable[[_CurrentWord], object]] = {
            "settle": self._settle,
            "in_work": partial(self._everywhere, reviews.replace_in_work),
            "in_book": partial(self._everywhere, reviews.replace_in_book),
            "add": self._add_word,
            "undo": self._undo_correction,
        }
        actions: dict[str, Callable[[], object]] = {
            name: partial(self._with_case, step) for name, step in steps.items()
        }
        self.bar = WordBar(actions | {"close": self._escape, "take_back": self._take_back})
        self._searching = QTimer(self.bar, singleShot=True, interval=_PATIENCE_MILLISECONDS)
        self._searching.timeout.connect(lambda: desk.bench.messages.status(tr("Looking through pages") + "…"))
        self._text_settling = QTimer(self.bar, singleShot=True, interval=0)
        self._text_settling.timeout.connect(self._follow_text)
        self._tab.editor.edited.connect(lambda: self._text_settling.start())
        self.bar.field.textChanged.connect(self._follow_field)
        self.bar.hide()
        self._tab.put_below(self.bar)
        self._tab.word_field = self.bar.field
        self._tab.caret_moved.connect(self._caret_moved)
        self._tab.editor.escaped.connect(self.close)
        self._tab.menu_opening.connect(self._fill_menu)
        desk.toggled.connect(lambda: None if desk.is_open else self.close())

    def to_doubt(self, forward: bool) -> None:
        self._step(is_doubtful, forward)

    def to_correction(self, forward: bool) -> None:
        self._step(is_corrected, forward)

    def seek_doubt(self, offset: int) -> None:
        self._wanted = is_doubtful
        self._seek(offset)

    def keep_typing(self) -> None:
        """The text has the field's word already; this makes it a decision, as Enter would."""
        if (case := self._case) and self._live.is_current and self._live.is_made:
            self._put(case.reading, case.spot, self._typed())
            self._await_word()

    def check_here(self, resuming: bool = False) -> None:
        """The word at the caret, doubtful or not. When `resuming`, a field that has it already keeps its cursor."""
        offset = self._tab.selection[0]

        def find(proof: Proof) -> _CurrentWord | None:
            reading = proof.reading(proof.number_at(offset))
            spot = reading.spot_at(offset)
            return _case(proof, reading, spot) if spot else None

        self._wanted = self._wanted if resuming else is_doubtful
        self._await_word()
        self._desk.ask("word", find, partial(self._show, tr("Put the caret in a word."), "", resuming=resuming))

    def doubt_again(self) -> None:
        desk = self._desk

        def forget() -> None:
            desk.materials.forget_accepted(scan)
            desk.refresh()

        scan = desk.proof.sheets[desk.proof.number_at(self._tab.caret)].scan
        question = tr("Forget which words were accepted on this page?") if scan else tr("Forget the accepted words?")
        desk.bench.messages.confirm(question, tr("Doubt them again"), forget)

    def close(self) -> None:
        self._case, self.page_left = None, ""
        if self.bar.has_keyboard:
            self._tab.focus_content()
        self.bar.hide()

    def _escape(self) -> None:
        self._withdraw_suggestion()
        self.close()

    def _withdraw_suggestion(self) -> None:
        """One that was only looked at leaves the text again. Typing stays."""
        if self._case and self._live.is_current and not self.bar.is_typed:
            self._live.put([])

    def _follow_field(self) -> None:
        """An empty field strikes the word out only at Enter."""
        if (case := self._case) and self._live.is_current:
            spot, typed = case.spot, self._typed()
            edits = case.reading.edits(spot.finding.token.start, spot.finding.token.end, typed) if typed else []
            self._live.put(edits)
            self._tab.select(spot.start, spot.end + sum(edit.growth for edit in edits), focus=False)
            self.page_left = ""

    def _follow_text(self) -> None:
        """A command has changed the text under the bar, whose field would now lead nowhere.

        If it has left the word selected, the bar takes the word up again; otherwise typing goes on in the text.
        """
        if self.bar.isHidden() or self._live.is_current:
            return
        if self.bar.has_keyboard and not self._tab.editor.selectionEmpty():
            self.check_here(resuming=True)
        else:
            self.close()

    def _await_word(self) -> None:
        self._case, self._live = None, LiveEdit(self._tab, self._tab.revision)
        self.bar.field.setReadOnly(True)

    def _step(self, wanted: Wanted, forward: bool) -> None:
        start, end = self._tab.selection
        self.keep_typing()
        self._wanted = wanted
        self._seek(start + (forward and end > start), forward)

    def _seek(self, offset: int, forward: bool = True) -> None:
        wanted = self._wanted

        def find(proof: Proof) -> _CurrentWord | None:
            found = proof.following(offset, wanted, forward)
            return _case(proof, *found) if found else None

        none = tr("No doubtful words are left.") if wanted is is_doubtful else tr("No automatic corrections are left.")
        self.page_left = ""
        self._await_word()
        self._searching.start()
        proof = self._desk.proof
        origin = proof.sheets[proof.number_at(offset)].scan if forward else ""
        self._desk.ask("word", find, partial(self._show, none, origin))

    def _show(self, otherwise: str, origin: str, case: _CurrentWord | None, resuming: bool = False) -> None:
        """`origin` is the scan of the page on which the search began."""
        self._case, self.page_left = None, ""
        if not self._searching.isActive():
            self._desk.bench.messages.status("")
        self._searching.stop()
        if self._tab.isHidden():
            # The user has gone to another tab meanwhile, and the bar would take the keyboard from it.
            self.close()
            return
        if case is None:
            # An open bar stays: one Enter too many must not fall on the word selected in the text.
            self.bar.show_end(otherwise)
            self._desk.refresh()
            self._desk.bench.messages.status(otherwise)
            return
        finding, bar = case.spot.finding, self.bar
        reasons = [tr(DOUBTS[doubt]) for doubt in finding.doubts]
        if finding.undoing:
            reasons.append(tr("Corrected from “{word}”", word=finding.undoing.new))
            reasons += [] if finding.doubts else [finding.undoing.why]
        bar.loupe.show_word(case.image, finding.boxes)
        bar.loupe.setVisible(not case.image.isNull())
        bar.entries["undo"].setEnabled(finding.undoing is not None)
        reason = ". ".join(reasons) or tr("Nothing is doubtful about it")
        bar.show_word(finding.token.text, reason, self._font(), resuming)
        bar.offer(case.suggestions)
        self._case, self._live = case, LiveEdit(self._tab, self._tab.revision)
        if origin not in ("", case.reading.sheet.scan, *self._desk.materials.read):
            self.page_left = origin
            left = tr("You have left page {page}, which is not ticked off yet", page=case.proof.page_name(origin))
            bar.reason.setText(f"{bar.reason.text()}. {left}")
        # The bar takes room from the text, which must be laid out anew before the word is brought into sight.
        if (page := bar.parentWidget()) and (layout := page.layout()):
            layout.activate()
        self._tab.select(case.spot.start, case.spot.end, focus=False)
        self._desk.refresh()
        self._desk.ask("suggestions", lambda proof: self._suggest(case), partial(self._offer, case), lasting=True)

    def _font(self) -> QFont:
        appearance = self._tab.editor.appearance
        return QFont(appearance.font or default_font(), round(appearance.size) + 1)

    def _suggest(self, case: _CurrentWord) -> list[str]:
        if self._book is None:
            self._book = case.proof.materials.book_words(case.proof.snapshot.data)
        return all_suggestions(case.spot.finding, case.proof.speller_on(case.spot.scan), self._book)

    def _offer(self, case: _CurrentWord, suggestions: list[str]) -> None:
        if case is self._case:
            self.bar.offer(suggestions)

    def _caret_moved(self) -> None:
        """Once the user is back at work in the text, the bar would show a word that is no longer in hand."""
        case = self._case
        if self._searching.isActive() or not self._tab.editor.hasFocus():
            return
        is_untouched = self._live.is_current and not self._live.is_made
        if not (case and is_untouched and case.spot.start <= self._tab.caret <= case.spot.end):
            self.close()

    def _with_case(self, step: Callable[[_CurrentWord], object]) -> None:
        case = self._case
        if case and self._live.is_current:
            with self._desk.bench.messages.reporting():
                attempt(self._tab, lambda _: step(case))

    def _typed(self) -> str:
        return FORBIDDEN.sub("", self.bar.field.text())

    def _settle(self, case: _CurrentWord, added: Sequence[str] = ()) -> None:
        self._seek(self._put(case.reading, case.spot, self._typed(), added))

    def _put(self, reading: ExaminedSheet, spot: LocatedWord, new: str, added: Sequence[str] = ()) -> int:
        """Make the word so, and remember that a person has seen to it. Returns where it now ends."""
        finding, edits = spot.finding, list[Edit]()
        self._withdraw()
        if new != finding.token.text:
            first, last = finding.token.start, finding.token.end
            # A word that is struck out takes one of its spaces along.
            if not new and reading.prose.text[first - 1 : first] == " ":
                first -= 1
            edits = reading.edits(first, last, new)
            self._tab.apply(edits)
        # With no scan to tie it to, a typed word would be accepted throughout the work, slips and all.
        scan, accepted = reading.sheet.scan, finding.signature(new) if new and (finding.printed or not edits) else ""
        if accepted:
            self._desk.accept(scan, accepted)
        self._decisions.append(
            _Decision(spot.start, scan, accepted, added, bool(edits), hash(self._tab.snapshot().data))
        )
        return moved(spot.start, edits) + bool(new)

    def _withdraw(self) -> bool:
        """Take the field's word out of the text; tell whether it was there."""
        if is_made := bool(self._case and self._live.is_current and self._live.is_made):
            self._live.put([])
        return is_made

    def _everywhere(self, replace: Callable[[str, str, Callable[[], object]], None], case: _CurrentWord) -> None:
        old, new = bare(case.spot.finding.token.text), bare(self._typed())
        if old == new:
            raise Refused(tr("Type the right word or pick a suggestion first."))
        self._withdraw_suggestion()
        replace(old, new, lambda: self._seek(self._tab.selection[0]))

    def _add_word(self, case: _CurrentWord) -> None:
        typed, finding = self._typed(), case.spot.finding
        words = case.proof.speller_on(case.spot.scan).strange_words(
            finding.whole if typed == finding.token.text else typed
        )
        if not words:
            raise Refused(tr("The dictionary knows this word already."))
        self._desk.materials.add_words(words)
        self._desk.bench.messages.status(tr("Added to the word list: {words}", words=", ".join(words)))
        self._settle(case, words)

    def _undo_correction(self, case: _CurrentWord) -> None:
        if undoing := case.spot.finding.undoing:
            self._withdraw()
            self._tab.apply(case.reading.edits(undoing.start, undoing.end, undoing.new))
            self._seek(case.spot.start + 1)

    def _take_back(self) -> None:
        """The last decision, even one that left the text as it was; or else the last change to the text."""
        tab, materials = self._tab, self._desk.materials
        if self._withdraw():
            self.check_here()
            return
        if self._decisions and self._decisions[-1].text_after == hash(tab.snapshot().data):
            decision = self._decisions.pop()
            with self._desk.bench.messages.reporting():
                materials.unaccept(decision.scan, decision.accepted)
                materials.remove_words(decision.added)
            if decision.was_edited:
                tab.editor.step_history(back=True)
            tab.go_to_offset(decision.offset, focus=False)
        else:
            tab.editor.step_history(back=True)
        self.check_here()

    def _fill_menu(self, menu: QMenu, offset: int) -> None:
        desk, reading = self._desk, self._desk.reading
        spot = reading.spot_at(offset) if reading else None
        if spot is None or not (spot.finding.doubts or spot.finding.undoing):
            return
        accept = menu.addAction(tr("Accept"), partial(self._put_from_menu, spot, spot.finding.token.text))
        accept.setEnabled(bool(spot.finding.doubts))
        menu.addAction(desk.bench.commands.action("desk.check_word"))

        def offer(suggestions: list[str]) -> None:
            for one in suggestions if isValid(menu) else ():
                entry = QAction(one.replace("&", "&&"), menu)
                entry.triggered.connect(lambda _=False, one=one: self._put_from_menu(spot, one))
                menu.insertAction(accept, entry)

        desk.ask("menu", lambda proof: near_suggestions(spot.finding, proof.speller_on(spot.scan)), offer)

    def _put_from_menu(self, spot: LocatedWord, new: str) -> None:
        if (present := self._desk.reading) and spot in present.spots:
            self.close()
            self._put(present, spot, new)
            self._desk.refresh()


def _case(proof: Proof, reading: ExaminedSheet, spot: LocatedWord) -> _CurrentWord:
    return _CurrentWord(
        proof,
        reading,
        spot,
        near_suggestions(spot.finding, proof.speller_on(spot.scan)),
        image_of(proof.materials, spot.scan),
    )
