"""Keeps a tab's text and its stored form in step: loading, saving, reloading, and the copy kept against a crash."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

from izvod.app.editing.notices import NoticeStrips
from izvod.app.editing.storage.conflict_guide import ConflictGuide
from izvod.app.editing.storage.decoding import DECLARATION, DecodedFile, readable
from izvod.app.editing.storage.origins import (
    FileOrigin,
    LossNeedsConfirmation,
    Origin,
    SaveConflict,
    StoredText,
    WorkOrigin,
    merged,
)
from izvod.app.editing.storage.recovery import RecoveryCopy, RecoveryLabel
from izvod.app.window.background.tasks import TaskRunner
from izvod.core import IzvodError
from izvod.core.files import write_atomically
from izvod.core.i18n import tr
from izvod.core.phrasing import listing
from izvod.dtd.encoding import EncodedXml, XmlText, declares_utf8, encode
from izvod.dtd.text.edits import difference
from izvod.dtd.text.snapshot import Snapshot
from izvod.editor.change import Change
from izvod.editor.widget.markup_editor import MarkupEditor

_COPY_MILLISECONDS = 2000
_MOST_WORDS_NAMED = 20


@dataclass(frozen=True)
class LoadedText:
    """A text that is ready for its tab. Any thread may load one."""

    origin: Origin
    stored: StoredText
    readable: DecodedFile


@dataclass(frozen=True)
class PendingSave:
    """A text that is about to be stored. Any thread may call `write`."""

    write: Callable[[], StoredText]
    encoded: EncodedXml
    base: StoredText
    message: str
    state: tuple[int, XmlText]
    """The editor's revision and the file's form when it set out."""


def load(origin: Origin) -> LoadedText:
    stored = origin.read()
    return LoadedText(origin, stored, readable(stored.data, origin.name))


class TabStorage(QObject):
    changed = Signal()
    """The title, the version, or whether there is anything to save."""
    loss_found = Signal(str, str)
    """What a save would have dropped, and the comment that it had."""

    def __init__(self, loaded: LoadedText, editor: MarkupEditor, notices: NoticeStrips, tasks: TaskRunner) -> None:
        super().__init__(editor)
        self.origin, self.stored = loaded.origin, loaded.stored
        self.form = XmlText("")
        self.conflicts = ConflictGuide(editor, notices)
        self._editor, self._notices, self._tasks = editor, notices, tasks
        self._chosen_encoding = ""
        # The text differs from the stored one, though there is nothing to undo.
        self._unsaved = False
        self._is_saving = False
        self._loss_allowed_at = -1
        self._copy = RecoveryCopy()
        self._copying = QTimer(self, singleShot=True, interval=_COPY_MILLISECONDS)
        self._copying.timeout.connect(self._copy_quietly)
        self._watcher = QFileSystemWatcher(self)
        # Another program's save may take a moment, and must not be read half written.
        self._settling = QTimer(self, singleShot=True, interval=300)
        self._watcher.fileChanged.connect(lambda: self._settling.start())
        self._settling.timeout.connect(self.look_for_changes)
        self._show(loaded.readable, afresh=True)
        self._describe()
        editor.edited.connect(self._edited)
        editor.savePointChanged.connect(lambda: self.changed.emit())

    @property
    def modified(self) -> bool:
        return self._unsaved or self._editor.modify()

    def outgoing(self, message: str) -> PendingSave | None:
        """Begin a save, which `conclude` must end. None if there is nothing to save."""
        if not self.modified and self.stored.version and self._exists():
            return None
        encoded = self._encoded()
        write = partial(self.origin.write, encoded.data, self.stored, message)
        if self._loss_allowed_at != self._editor.revision:
            write = partial(self._unless_lossy, write, self.stored.data, self._editor.snapshot())
        self._is_saving = True
        return PendingSave(write, encoded, self.stored, message, (self._editor.revision, self.form))

    def allow_loss(self) -> None:
        """Let the text be saved as it now stands, whatever it lacks."""
        self._loss_allowed_at = self._editor.revision

    def restore_losses(self) -> None:
        """Put back the passages and pages that the stored text has and this one lacks, as one undo step."""
        from izvod.repository.texts.losses import undone_words, with_losses_restored

        old, new = self._read(self.stored.data).utf8.decode(), self._editor.snapshot().text
        restored = with_losses_restored(old, new)
        self._replace_text(restored)
        if words := undone_words(old, new, restored):
            text = tr("What came back took the place of these words: {words}.", words=listing(words, _MOST_WORDS_NAMED))
            close = partial(self._notices.put, "restored", "")
            self._notices.put(
                "restored", text, {tr("Undo"): partial(self._editor.step_history, True), tr("Close"): close}
            )

    def conclude(self, outgoing: PendingSave, outcome: Callable[[], StoredText]) -> str:
        """Give a word on how the save went. After a clash the text holds both readings, unsaved.

        What the user has typed meanwhile stays unsaved, and a clash is then left for the next save to show.
        """
        self._is_saving = False
        is_current = self.stored is outgoing.base
        is_untouched = is_current and outgoing.state == (self._editor.revision, self.form)
        try:
            stored = outcome()
        except SaveConflict as clash:
            self.keep_copy()
            if is_untouched:
                self._show_clash(clash)
            else:
                self.look_for_changes()
            return str(clash)
        except LossNeedsConfirmation as loss:
            self.keep_copy()
            self.loss_found.emit(str(loss), outgoing.message)
            return tr("Not saved yet.")
        except (IzvodError, OSError):
            self.keep_copy()
            raise
        is_merged = stored.data != outgoing.encoded.data
        if is_untouched:
            self._settle(stored, outgoing.encoded)
        elif is_current:
            if is_merged:
                self._take_in(outgoing.encoded.data, stored)
            self.stored, self._unsaved = stored, True
            self._notices.put("newer", "")
            self._describe()
        if is_merged:
            return tr("Saved, together with the changes made elsewhere meanwhile.")
        if isinstance(self.origin, WorkOrigin):
            return tr("Saved as version {version}.", version=stored.version)
        return tr("Saved.")

    def save_as(self, file: Path) -> None:
        """A loose file goes on under its new name; of a project's work, a copy is written."""
        encoded = self._encoded()
        write_atomically(file, encoded.data)
        if isinstance(self.origin, FileOrigin):
            self.origin = FileOrigin(file)
            self._settle(self.origin.read(), encoded)

    def revert(self, encoding: str = "") -> None:
        """Give up the changes. `encoding` reads the same bytes in another way."""
        stored = self.origin.newer_than(self.stored) or self.stored
        readable(stored.data, self.origin.name, encoding or self._chosen_encoding)
        self._chosen_encoding = encoding or self._chosen_encoding
        self._adopt(stored)

    def look_for_changes(self) -> None:
        origin, base = self.origin, self.stored
        # A lost connection or a file in mid-write is no news: the text stays as it is.
        self._tasks.latest(self, partial(origin.newer_than, base), partial(self._found, base), lambda _: None)

    def offer(self, copy: RecoveryCopy, label: RecoveryLabel) -> None:
        """Ask what to do with the unsaved changes that a crash left behind."""

        def answer(restore: bool) -> None:
            if restore:
                self._restore(copy.text(), label.base)
            copy.discard()
            self._notices.put(copy.path.name, "")

        text = tr("Izvod closed before your changes of {time} were saved.", time=f"{copy.written():%d.%m.%Y %H:%M}")
        answers = {tr("Restore them"): partial(answer, True), tr("Discard them"): partial(answer, False)}
        self._notices.put(copy.path.name, text, answers)

    def keep_copy(self) -> None:
        if self.modified:
            self._copy.write(self._label(), self._editor.snapshot().data, self._editor.revision)

    def close(self) -> None:
        self._copying.stop()
        self._settling.stop()
        self._tasks.forget(self)
        self._tasks.forget(self._copy)
        self._copy.discard(self._editor.revision)

    def _unless_lossy(self, write: Callable[[], StoredText], old: bytes, new: Snapshot) -> StoredText:
        from izvod.repository.texts.losses import serious_loss

        if loss := serious_loss(self._read(old).utf8.decode(), new.text):
            raise LossNeedsConfirmation(str(loss))
        return write()

    def _encoded(self) -> EncodedXml:
        snapshot = self._editor.snapshot()
        # The declaration settles the encoding. If that is the editor's own, a novel need not be decoded at all.
        head = encode(snapshot.data[: 4 * DECLARATION].decode(errors="ignore"), self.form)
        if head.form.encoding == "utf-8" and not head.form.bom and not head.notice:
            return replace(head, data=snapshot.data)
        return encode(snapshot.text, self.form)

    def _exists(self) -> bool:
        return isinstance(self.origin, WorkOrigin) or self.origin.file.exists()

    def _settle(self, stored: StoredText, encoded: EncodedXml) -> None:
        editor = self._editor
        self._chosen_encoding = self._chosen_encoding and encoded.form.encoding
        if stored.data != encoded.data:
            self._adopt(stored)
        else:
            if encoded.notice:
                editor.change(Change(difference(editor.snapshot().data, encoded.form.text.encode())))
            self.form = replace(encoded.form, text=encoded.form.text[:DECLARATION])
            editor.setSavePoint()
            self._mark_stored(stored)
        if encoded.notice:
            self._notices.put("encoding", encoded.notice, {tr("Close"): partial(self._notices.put, "encoding", "")})

    def _take_in(self, sent: bytes, stored: StoredText) -> None:
        """Bring the changes that a save has merged in into a text that has moved on since."""
        try:
            self._show(self._read(merged(sent, self._encoded().data, stored, self.origin.title)), unsaved=True)
        except SaveConflict as clash:
            self._show_clash(clash)

    def _show_clash(self, clash: SaveConflict) -> None:
        self.stored = clash.newest
        self._show(self._read(clash.marked), unsaved=True)
        self.conflicts.begin(str(clash))

    def _adopt(self, stored: StoredText) -> None:
        self._show(self._read(stored.data))
        self._mark_stored(stored)

    def _mark_stored(self, stored: StoredText) -> None:
        self.stored, self._unsaved = stored, False
        self._copy.discard(self._editor.revision)
        self.conflicts.end()
        self._notices.put("newer", "")
        self._describe()

    def _read(self, data: bytes) -> DecodedFile:
        return readable(data, self.origin.name, self._chosen_encoding)

    def _show(self, read: DecodedFile, afresh: bool = False, unsaved: bool = False) -> None:
        """Undo stops here: going back past a colleague's changes would take them out unnoticed at the next save."""
        editor, form, utf8, newline = self._editor, read.form, read.utf8, read.newline
        self.form, self._unsaved = form, unsaved
        if afresh or newline != editor.document.newline:
            editor.load(utf8, newline)
        else:
            position, top = editor.position_of(editor.currentPos()), editor.firstVisibleLine()
            edits = difference(editor.snapshot().data, utf8)
            is_caret_lost = any(edit.start < editor.currentPos() < edit.end for edit in edits)
            editor.change(Change(edits))
            editor.emptyUndoBuffer()
            if is_caret_lost:
                editor.setEmptySelection(editor.offset_of(*position))
                editor.setFirstVisibleLine(top)
        can_mend = form.encoding != "utf-8" and declares_utf8(form.text)
        self._notices.put("encoding", read.warning, {tr("Change to UTF-8"): self._recode} if can_mend else {})
        self.changed.emit()

    def _recode(self) -> None:
        self.form, self._unsaved = replace(self.form, encoding="utf-8"), True
        self._notices.put("encoding", "")
        self.changed.emit()

    def _found(self, base: StoredText, newest: StoredText | None) -> None:
        # During a save the news would be of that very save.
        if base is not self.stored or self._is_saving:
            return
        if newest and newest.data == base.data:
            self.stored = newest
        elif newest and not self.modified:
            self._adopt(newest)
        elif newest:
            self._notices.put("newer", tr("This text has been changed elsewhere. Saving will merge the changes."))
        self._describe()

    def _describe(self) -> None:
        origin = self.origin
        if isinstance(origin, FileOrigin):
            # A program that saves by renaming leaves the watcher with nothing to watch.
            if origin.file.exists() and str(origin.file) not in self._watcher.files():
                self._watcher.addPath(str(origin.file))
        else:
            holder, text = origin.node.holder, ""
            if origin.node.withdrawn:
                text = tr("This work has been withdrawn from the edition.")
            elif holder and holder != origin.project.user:
                text = tr("{person} has this work checked out. What you save is kept as a draft.", person=holder)
            self._notices.put("holder", text)
        self.changed.emit()

    def _replace_text(self, text: str) -> None:
        editor = self._editor
        edits = difference(editor.snapshot().data, text.encode())
        editor.perform(Change(edits))
        if edits:
            editor.reveal(edits[0].start, edits[0].start)

    def _restore(self, text: str, base: str) -> None:
        self._replace_text(text)
        if base != self.stored.version:
            # Saving will then merge with whatever has been stored since.
            self.stored = StoredText(b"", base)
            self._editor.emptyUndoBuffer()
            self._unsaved = True
            self.look_for_changes()
        self.keep_copy()
        self.changed.emit()

    def _label(self) -> RecoveryLabel:
        origin, base = self.origin, self.stored.version
        if isinstance(origin, FileOrigin):
            return RecoveryLabel(origin.title, base, file=str(origin.file))
        return RecoveryLabel(
            origin.title, base, "", origin.project_uid, str(origin.project.folder.absolute()), origin.node.uid
        )

    def _edited(self) -> None:
        self._notices.put("restored", "")
        # Not restarted by each key, or steady typing would never be copied.
        if not self._copying.isActive():
            self._copying.start(_COPY_MILLISECONDS + self._editor.length() // 5000)

    def _copy_quietly(self) -> None:
        if not self.modified:
            self._copy.discard(self._editor.revision)
            return
        snapshot = self._editor.snapshot()
        work = partial(self._copy.write, self._label(), snapshot.data, snapshot.revision)
        self._tasks.latest(self._copy, work, lambda _: self._notices.put("copy", ""), self._not_copied)

    def _not_copied(self, error: IzvodError) -> None:
        self._notices.put("copy", tr("Unsaved changes would not survive a crash. {cause}", cause=error))
