"""Putting a picture into a text, and its file where the text can find it."""

from itertools import count
from pathlib import Path

from izvod.app.editing.links.targets import PICTURE_SUFFIXES
from izvod.app.editing.storage.origins import FileOrigin, Origin
from izvod.app.editing.tab import EditorTab
from izvod.app.window.workbench import Workbench
from izvod.core import InputError, Refused
from izvod.core.files import MEGABYTE, read_input, write_atomically
from izvod.core.i18n import tr
from izvod.dtd.markup import escape_attribute, quote_name
from izvod.editor.commands import phrases, structure

_LARGEST = 200 * MEGABYTE


def ask_for_picture(bench: Workbench, tab: EditorTab) -> None:
    editor = tab.editor
    if not editor.grammar.is_edition or "figure" not in structure.wrappers(
        editor.document, editor.grammar, tab.caret, tab.caret
    ):
        raise Refused(tr("The DTD allows no picture of the edition's kind here."))

    def insert(file: Path) -> None:
        if file.suffix.lower() not in PICTURE_SUFFIXES:
            raise InputError(tr("{file} is not a picture. Choose a PNG, JPEG, GIF, SVG, WebP or TIFF file.", file=file))
        url = escape_attribute(quote_name(_keep(tab.origin, file)))
        markup = f'<figure><graphic url="{url}"/><head>${{caret}}</head></figure>'
        editor.perform(phrases.snippet(editor.document, tab.caret, tab.caret, markup))
        bench.state.refresh()

    patterns = " ".join(f"*{suffix}" for suffix in PICTURE_SUFFIXES)
    bench.messages.pick_file(tr("Insert a picture"), f"{tr('Pictures')} ({patterns})", insert)


def _keep(origin: Origin, file: Path) -> str:
    """Attach the file to the work, or copy it beside the loose file, under a name that no other picture has."""
    data = read_input(file, _LARGEST)
    names = (file.name if number == 1 else f"{file.stem}-{number}{file.suffix}" for number in count(1))
    if isinstance(origin, FileOrigin):
        copies = (origin.file.with_name(name) for name in names)
        copy = next(one for one in copies if not one.exists() or (one.is_file() and one.read_bytes() == data))
        if not copy.exists():
            write_atomically(copy, data)
        return copy.name
    from izvod.repository.model import Role

    files, work = origin.project.files, origin.node.id
    name = next(one for one in names if not files.find(work, one) or files.read(work, one) == data)
    files.attach(work, name, Role.PICTURE, data)
    return name
