"""Shows the path to the caret above the text, and the help and the problem for that place below it."""

from izvod.app.editing.bars import Breadcrumb, HelpLine
from izvod.app.editing.live_validation import LiveValidation
from izvod.app.editing.storage.origins import WorkOrigin
from izvod.app.editing.storage.tab_storage import TabStorage
from izvod.app.window.theme import colour
from izvod.core import Refused
from izvod.core.i18n import tr
from izvod.dtd.text.tokens import Token, value_of
from izvod.editor import navigation
from izvod.editor.context import element_of, subject_at, tag_at
from izvod.editor.widget.markup_editor import MarkupEditor

_MOST_CRUMBS = 30


class CaretStatus:
    def __init__(
        self, editor: MarkupEditor, storage: TabStorage, check: LiveValidation, breadcrumb: Breadcrumb, help: HelpLine
    ) -> None:
        self._editor, self._storage, self._check = editor, storage, check
        self._breadcrumb, self._help = breadcrumb, help

    def show_place(self) -> None:
        editor, storage = self._editor, self._storage
        document, caret, encoding = editor.document, editor.currentPos(), storage.form.encoding
        crumbs = [f"{tag.name} {value_of(document.data, tag, 'n')[:12]}".strip() for tag in self._path()]
        page = navigation.page_before(document, caret)[:12]
        version = storage.stored.version if isinstance(storage.origin, WorkOrigin) else ""
        facts = [
            tr("p. {page}", page=page) if page else "",
            "{}:{}".format(*editor.position_of(caret)),
            tr("version {version}", version=version) if version else "",
            "" if encoding == "utf-8" else encoding.upper(),
        ]
        self._breadcrumb.show_path(crumbs, "  ·  ".join(filter(None, facts)))

    def show_help(self) -> None:
        editor = self._editor
        element, attribute = subject_at(editor.document, editor.currentPos())
        subject = f"{element} @{attribute}" if attribute else f"<{element}>" if element else ""
        self._help.describe(subject, editor.grammar.help(element, attribute) if element else "")
        for problem in self._check.at(editor.currentPos())[:1]:
            self._help.raise_alert(problem.message, colour("error" if problem.severity == "error" else "warning"))

    def span_of_crumb(self, index: int) -> tuple[int, int]:
        """The whole element; for one that is never closed, a place in its start tag."""
        for tag in self._path()[index : index + 1]:
            try:
                return element_of(self._editor.document, tag).span
            except Refused:
                return tag.start + 1, tag.start + 1
        return self._editor.selection

    def _path(self) -> list[Token]:
        document = self._editor.document
        tag = tag_at(document, self._editor.currentPos())
        return [*document.ancestors(tag.start), tag][-_MOST_CRUMBS:] if tag else []
