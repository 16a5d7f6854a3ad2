"""The Markup menu: edits of the structure, and of notes, pages, verse and links."""

from collections.abc import Callable
from functools import partial

from izvod.app.editing.commands.groups import Action, CommandGroup, attempt
from izvod.app.editing.commands.pictures import ask_for_picture
from izvod.app.editing.panels.attribute_form import AttributeForm
from izvod.app.editing.restructuring.edits import recast
from izvod.app.editing.tab import EditorTab
from izvod.app.editing.tab_opener import EditorOpener
from izvod.app.window.commands.chooser import Choice, Chooser
from izvod.app.window.commands.registry import Command
from izvod.app.window.messages import Messages
from izvod.app.window.workbench import Workbench
from izvod.core import Refused
from izvod.core.i18n import later, tr
from izvod.dtd.grammar import Grammar
from izvod.dtd.text.tokens import value_of
from izvod.editor import navigation
from izvod.editor.change import Change
from izvod.editor.commands import apparatus, structure
from izvod.editor.completion import by_name_or_purpose
from izvod.editor.context import TagPair, element_at
from izvod.editor.document import EditorDocument
from izvod.editor.restructuring.passages import PassageKind


def markup_commands(bench: Workbench, editors: EditorOpener, form: AttributeForm) -> list[Command]:
    elements, shapes, inserts, whole = (CommandGroup(editors, "markup", number) for number in (10, 20, 40, 50))

    # The form shares its place with the preview, which comes back when the form is left.
    covered: list[str] = []
    form.left.connect(lambda: bench.panels.show(covered.pop()) if covered else None)

    def edit_attributes(_: EditorTab) -> None:
        covered[:] = ["preview"] if bench.panels.is_shown("preview") else []
        bench.panels.show("attributes")
        form.begin()

    comment = partial(_insert_note, values={"type": "comment"})
    return [
        elements.command(
            "markup.complete", later("Insert what is allowed here"), lambda tab: tab.editor.complete(), "Ctrl+Space"
        ),
        elements.command("markup.wrap", later("Wrap in an element…"), _ask_wrapper, "Ctrl+E", icon="xml"),
        elements.command("markup.rename", later("Rename the element…"), _ask_name, "Ctrl+R"),
        elements.command("markup.unwrap", later("Remove the element's tags"), _on_element(structure.unwrap), "Ctrl+U"),
        elements.command("markup.attributes", later("Edit the attributes"), edit_attributes, "Alt+Return"),
        shapes.command("markup.split", later("Split the element"), _split, "Ctrl+Shift+Return"),
        shapes.command(
            "markup.split_block", later("Split the paragraph or line"), partial(_split, block=True), "Ctrl+Return"
        ),
        shapes.command("markup.join", later("Join with the next"), _on_element(structure.join), "Ctrl+J"),
        shapes.command(
            "markup.stanza", later("Turn lines into a stanza"), partial(recast, PassageKind.VERSE), "Ctrl+Shift+L"
        ),
        inserts.command("markup.note", later("Insert a note"), _insert_note, "Ctrl+Alt+F", icon="note-plus-outline"),
        inserts.command("markup.comment", later("Insert a working comment"), comment, "Ctrl+Alt+M"),
        inserts.command("markup.page", later("Insert a page break"), _insert_page, "Ctrl+Shift+G"),
        inserts.command(
            "markup.link",
            later("Link…"),
            partial(_pick_link, bench),
            "Ctrl+K",
            icon="link-variant",
        ),
        inserts.command("markup.picture", later("Insert a picture…"), partial(ask_for_picture, bench)),
        whole.command(
            "markup.renumber_notes", later("Renumber the notes…"), partial(_ask_note_numbers, bench.messages)
        ),
        whole.command(
            "markup.renumber_pages", later("Renumber the pages…"), partial(_ask_page_numbers, bench.messages)
        ),
        whole.command("markup.lines", later("Put each paragraph on a line"), EditorTab.break_into_lines),
    ]


def _pick_link(bench: Workbench, tab: EditorTab) -> None:
    from izvod.app.editing.links.picker import LinkPicker

    LinkPicker(bench, tab).open()


def current_element(tab: EditorTab) -> TagPair:
    return element_at(tab.editor.document, *tab.selection)


def wrap(tab: EditorTab, name: str) -> None:
    editor = tab.editor
    editor.perform(structure.wrap(editor.document, editor.grammar, *tab.selection, name))
    editor.offer_values()


def rename(tab: EditorTab, name: str) -> None:
    """A heading in mid-text starts a fragment, since it can stand nowhere else."""
    document, grammar, element = tab.editor.document, tab.editor.grammar, current_element(tab)
    is_heading = (element.name, name) == ("p", "head") and grammar.is_edition
    if is_heading and name not in structure.new_names(document, grammar, element):
        tab.select(*element.span)
        recast(PassageKind.HEADING, tab)
    else:
        tab.editor.perform(structure.rename(document, grammar, element, name))


def _on_element(edit: Callable[[EditorDocument, Grammar, TagPair], Change]) -> Action:
    return lambda tab: tab.editor.perform(edit(tab.editor.document, tab.editor.grammar, current_element(tab)))


def _choose_element(tab: EditorTab, title: str, names: list[str], then: Callable[[EditorTab, str], object]) -> None:
    """Any element of the DTD can be had by typing its whole name, for a change that takes several steps."""
    grammar = tab.editor.grammar
    purposes = {name: grammar.help(name) for name in names}
    chooser = Chooser(tab.window(), title, tr("An element's name, or a word of what it is for"), wide_detail=True)

    def narrow(typed: str) -> None:
        typed = typed.strip()
        rows = {name: purposes[name] for name in by_name_or_purpose(purposes, typed)}
        if typed in grammar.elements and typed not in rows:
            rows = {typed: tr("The DTD does not allow it here."), **rows}
        chooser.offer(
            [Choice(name, text, partial(attempt, tab, partial(_with_name, then, name))) for name, text in rows.items()]
        )

    chooser.field.textChanged.connect(narrow)
    narrow("")
    chooser.open()


def _with_name(action: Callable[[EditorTab, str], object], name: str, tab: EditorTab) -> None:
    action(tab, name)


def _ask_wrapper(tab: EditorTab) -> None:
    names = structure.wrappers(tab.editor.document, tab.editor.grammar, *tab.selection)
    _choose_element(tab, tr("Wrap in an element"), names, wrap)


def _ask_name(tab: EditorTab) -> None:
    element = current_element(tab)
    names = structure.new_names(tab.editor.document, tab.editor.grammar, element)
    if element.name == "p" and "head" not in names and tab.editor.grammar.is_edition:
        names = sorted([*names, "head"])
    _choose_element(tab, tr("Rename <{name}> to", name=element.name), names, rename)


def _split(tab: EditorTab, block: bool = False) -> None:
    editor = tab.editor
    depth = structure.block_depth(editor.document, editor.grammar, tab.caret) if block else None
    if block and depth is None:
        raise Refused(tr("The caret is in no paragraph or line that could be split."))
    editor.perform(structure.split(editor.document, editor.grammar, tab.caret, depth))


def _insert_note(tab: EditorTab, values: dict[str, str] | None = None) -> None:
    tab.editor.perform(apparatus.insert_note(tab.editor.document, tab.editor.grammar, tab.selection[1], values))


def _insert_page(tab: EditorTab) -> None:
    tab.editor.perform(apparatus.insert_page(tab.editor.document, tab.editor.grammar, tab.caret))


def _ask_note_numbers(messages: Messages, tab: EditorTab) -> None:
    start, end = tab.selection
    span = (start, end) if start < end else (0, None)

    def renumber(restart: str) -> None:
        attempt(tab, lambda tab: tab.editor.change(apparatus.renumber_notes(tab.editor.document, restart, *span)))

    question = tr("Number the selected notes from 1:") if start < end else tr("Number the notes of this text from 1:")
    ways = {tr("Straight through"): "", tr("On each page"): "pb", tr("In each fragment"): "div"}
    messages.choose(question, {label: partial(renumber, restart) for label, restart in ways.items()})


def _ask_page_numbers(messages: Messages, tab: EditorTab) -> None:
    document = tab.editor.document
    start, end = tab.selection
    around = document.token_around(start)
    span = around.start if around else start, end if start < end else None
    first = next(navigation.tags_named(document, "pb", *span), None)
    if first is None:
        raise Refused(tr("There are no page breaks from here on. Put the caret before the first one to renumber."))

    def renumber(label: str) -> None:
        tab.editor.change(apparatus.renumber_pages(document, label.strip(), *span))

    prompt = (
        tr("The number of the first selected page:")
        if start < end
        else tr("The number of the next page; the rest follow it:")
    )
    messages.ask_text(tr("Renumber the pages"), prompt, renumber, value_of(document.data, first, "n"))
