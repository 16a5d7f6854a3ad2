"""The structural edits, as they are made in an editor tab."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from izvod.app.editing.choice_list import choose_from
from izvod.app.editing.commands.groups import attempt
from izvod.app.editing.tab import EditorTab
from izvod.app.window.commands.chooser import Choice
from izvod.core import Refused
from izvod.core.i18n import later, tr, tr_plural
from izvod.dtd.text.tokens import scan_for
from izvod.dtd.text.tree import ElementNode
from izvod.editor.context import snapped
from izvod.editor.restructuring import fragments, notes, passages
from izvod.editor.restructuring.passages import PassageKind
from izvod.editor.restructuring.selection import NodeSelection, select
from izvod.editor.restructuring.tree_editor import TreeEditor

KINDS = {
    PassageKind.PROSE: later("Prose"),
    PassageKind.VERSE: later("Verse"),
    PassageKind.HEADING: later("Heading"),
    PassageKind.SPEECH: later("Speech"),
    PassageKind.STAGE: later("Stage direction"),
    PassageKind.EPIGRAPH: later("Epigraph"),
    PassageKind.DATELINE: later("Date and place"),
    PassageKind.SALUTE: later("Greeting"),
    PassageKind.SIGNATURE: later("Signature"),
    PassageKind.NOTE: later("Note"),
}
DIGITS = dict(zip(KINDS, "1234567890", strict=True))
"""The same digit stands for a kind in the text and in the list of unsure decisions."""


def restructure(tab: EditorTab, step: Callable[[TreeEditor], object], in_any_dtd: bool = False) -> None:
    """Make one undo step of it, and say so if a fragment has come or gone, which may be out of sight."""
    editor = tab.editor
    before = tab.snapshot().data
    text = TreeEditor(before, editor.grammar, editor.document.newline, in_any_dtd)
    step(text)
    editor.perform(text.change())
    old, new = (
        Counter(tag.is_element for tag in scan_for(data, ["div"]))[True] for data in (before, tab.snapshot().data)
    )
    if new != old:
        tab.tell(
            tr_plural(
                "This text now has {count} fragment, where it had {before}.",
                "This text now has {count} fragments, where it had {before}.",
                count=new,
                before=old,
            )
        )


def recast(kind: PassageKind, tab: EditorTab) -> None:
    restructure(tab, lambda text: passages.recast(text, _selection(tab, text), kind), kind is PassageKind.VERSE)


def start_fragment(tab: EditorTab) -> None:
    restructure(tab, lambda text: passages.start_fragment(text, _selection(tab, text)))


def on_fragment(step: Callable[[TreeEditor, ElementNode], None], tab: EditorTab) -> None:
    restructure(tab, lambda text: step(text, fragments.fragment_at(text, tab.selection[0])))


def ask_for_note(tab: EditorTab) -> None:
    text, offset, revision = TreeEditor(tab.snapshot().data, tab.editor.grammar), _span(tab)[0], tab.revision
    offered = notes.candidates(text, _selection(tab, text), offset)
    if not offered:
        raise Refused(tr("This text has no notes, and no paragraphs that open with a note's mark."))

    def tie(start: int, tab: EditorTab) -> None:
        if tab.revision != revision:
            raise Refused(tr("The text has changed meanwhile. Try again."))
        restructure(tab, lambda text: notes.tie(text, _selection(tab, text), offset, text.node_at(start)))

    choices = [
        Choice(f"{one.mark}  {one.words[:90]}".strip(), "", partial(attempt, tab, partial(tie, one.start)))
        for one in offered
    ]
    choose_from(tab.window(), tr("The note that is called here"), choices)


def _span(tab: EditorTab) -> tuple[int, int]:
    start, end = tab.selection
    around = tab.editor.document.token_around(start)
    return (around.start,) * 2 if around and start == end else snapped(tab.editor.document, start, end)


def _selection(tab: EditorTab, text: TreeEditor) -> NodeSelection:
    return select(text, *_span(tab))
