"""Marks the selected words as a name, by choosing or making its entry; on a marked name, opens that entry."""

from functools import partial

from izvod.app.annotation.entry_dialog import KIND_NAMES, EntryDialog
from izvod.app.editing.commands.groups import attempt
from izvod.app.editing.links.changes import report, revision_for
from izvod.app.editing.tab import EditorTab
from izvod.app.window.commands.chooser import Choice, Chooser
from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.dtd.registers import RegisterEntry
from izvod.editor import navigation
from izvod.editor.completion import MOST
from izvod.pipelines.annotation.mentions import link_mentions, mention_at
from izvod.pipelines.annotation.proposals import guess_entry
from izvod.pipelines.annotation.registers import HeldEntry, entries_like, known_entries
from izvod.pipelines.annotation.revision import Revision, found_again


class MentionPicker:
    def __init__(self, bench: Workbench, tab: EditorTab) -> None:
        self._bench, self._tab, self._path = bench, tab, tab.path or ""
        self._data, revision = tab.snapshot().data, revision_for(bench, tab)
        self._known = known_entries(revision, self._path)
        named = {
            (revision.home(one.path or self._path), one.id)
            for one in navigation.links_at(tab.editor.document, tab.caret)
        }
        self._present = [held for held in self._known if (held.path, held.entry.id) in named]
        self._mention = mention_at(self._data, *tab.selection)
        self._guess = guess_entry(self._mention.words)

    def open(self) -> None:
        chooser = Chooser(
            self._tab.window(), tr("Link “{words}” to a register", words=self._mention.words), tr("Part of a name")
        )
        chooser.field.textChanged.connect(lambda typed: chooser.offer(self._choices(typed)))
        chooser.offer(self._choices(""))
        chooser.open()

    def _choices(self, typed: str) -> list[Choice]:
        """With nothing typed, the entries that look like the words come first."""
        fitting = entries_like(self._known, typed or self._guess.headword)[:MOST]
        new = self._guess._replace(headword=typed.strip() or self._guess.headword)
        return [
            *(
                Choice(tr("Edit “{name}”…", name=held.entry.headword), "", partial(self._edit, held))
                for held in (() if typed else self._present)
            ),
            *(Choice(held.entry.headword, _detail(held.entry), partial(self._link, held)) for held in fitting),
            Choice(tr("New entry “{name}”…", name=new.headword), "", partial(self._edit, HeldEntry("", new))),
        ]

    def _link(self, held: HeldEntry) -> None:
        """The entry is there already, so this is ordinary typing."""

        def link(tab: EditorTab) -> None:
            revision = revision_for(self._bench, tab)
            self._mark(revision, held)
            tab.apply(revision.edits[self._path])

        attempt(self._tab, link)

    def _edit(self, held: HeldEntry) -> None:
        def done(saved: HeldEntry) -> None:
            report(self._bench, self._tab, tr("“{name}” is in the register.", name=saved.entry.headword))

        EntryDialog(self._bench, self._tab, held, done, self._mark).open()

    def _mark(self, revision: Revision, held: HeldEntry) -> None:
        data = revision.read(self._path)
        span = found_again(self._data, self._mention.start, self._mention.end, data)
        link_mentions(revision, self._path, [(self._mention._replace(start=span[0], end=span[1]), held)])


def _detail(entry: RegisterEntry) -> str:
    return entry.about or tr(KIND_NAMES[entry.kind])
