"""The handlers for each kind of RTF group. A handler is given the control words that opened its group."""

import re
from collections.abc import Callable
from typing import Literal

from izvod.core.i18n import tr
from izvod.pipelines.formatted.model import Block, Bookmark, Formula, Note, Run, RunningHead
from izvod.pipelines.readers.builder import FloatingTextBox, SectionHeader, has_content, plain_text, strip_opening
from izvod.pipelines.readers.office.fields import WordField, add_index_entry, open_field
from izvod.pipelines.readers.office.formulas import to_tex
from izvod.pipelines.readers.pictures import add_picture
from izvod.pipelines.readers.rtf.flow import Place, RtfFlow
from izvod.pipelines.readers.rtf.groups import (
    GroupReader,
    RtfGroup,
    Word,
    load_fonts,
    math_nodes,
    picture_data,
    shape_properties,
)
from izvod.pipelines.readers.rtf.tables import RowShape
from izvod.pipelines.readers.rtf.tokens import OPEN

Handler = Callable[[RtfFlow, list[Word]], None]
# Shape types that are only a frame around a text or a picture.
_FRAMES = ("1", "75", "202")


def _tree(flow: RtfFlow, words: list[Word], in_fonts: bool = False) -> RtfGroup:
    reader = GroupReader(flow.tokens, flow.fonts, flow.draft.name, in_fonts)
    return reader.read(words, flow.fallback_length, flow.characters.font)


def skip(flow: RtfFlow, words: list[Word]) -> None:
    flow.tokens.skip_group()


def _information(flow: RtfFlow, words: list[Word]) -> None:
    information, document = _tree(flow, words), flow.draft.document
    for name in ("title", "author", "keywords"):
        # Of a title given twice, the second is the one in Unicode.
        for group in information.find(name):
            setattr(document, name, group.text)


def _style_sheet(flow: RtfFlow, words: list[Word]) -> None:
    flow.styles.load(_tree(flow, words))
    flow.look.cache_clear()
    flow.layout.cache_clear()


def _alternatives(flow: RtfFlow, words: list[Word]) -> None:
    """The first of two groups is for programs that know no Unicode."""
    start = flow.tokens.position
    if flow.tokens.take()[0] == OPEN:
        flow.tokens.skip_group()
        flow.tokens.take()
    else:
        flow.tokens.position = start


def _note(flow: RtfFlow, words: list[Word]) -> None:
    kind: Literal["foot", "end"] = "end" if any(name == "ftnalt" for name, _ in words) else "foot"
    called_automatically, flow.mark_is_automatic = flow.mark_is_automatic, False

    def receive(blocks: list[Block]) -> None:
        automatic, flow.mark_is_automatic = called_automatically or flow.mark_is_automatic, False
        if flow.is_present():
            typed = "" if automatic else _take_typed_mark(flow, plain_text(blocks).lstrip())
            strip_opening(blocks, typed)
            flow.add(Note(blocks, kind, typed or flow.counters[kind].next_mark()))

    flow.divert("note", receive)


def _take_typed_mark(flow: RtfFlow, note_text: str) -> str:
    """A mark that is not automatic is ordinary text before the note, which as a rule opens with it again."""
    last = flow.story.inlines[-1] if flow.story.inlines else None
    if not isinstance(last, Run):
        return ""
    raised = last.look.script == "sup" or last.look.style.endswith("note reference")
    endings = (last.text[-length:] for length in range(min(len(last.text), 20), 0, -1))
    mark = next((end for end in endings if note_text.startswith(end) and (raised or _is_mark(end, last.text))), "")
    mark = mark or (last.text if raised and len(last.text) < 6 else "")
    last.text = last.text.removesuffix(mark)
    if not last.text:
        flow.story.inlines.pop()
    return mark.strip()


def _is_mark(ending: str, text: str) -> bool:
    """A year or a quotation mark may close the text and open the note by chance."""
    before = text.removesuffix(ending)
    if ending.strip().isdecimal():
        return len(ending.strip()) < 4 and not re.search(r"[\d\s]$", before)
    return bool(re.fullmatch(r"\s*(?:[(\[]?[*†‡§#¶⁰¹²³⁴-⁹]+[)\]]?|[(\[]?\w{1,3}[)\]])\s*", ending))


def _comment(flow: RtfFlow, words: list[Word]) -> None:
    def receive(blocks: list[Block]) -> None:
        strip_opening(blocks)
        flow.add(Note(blocks, "comment", author=flow.comment_author))

    flow.divert("note", receive)


def _comment_author(flow: RtfFlow, words: list[Word]) -> None:
    flow.comment_author = flow.draft.legal(_tree(flow, words).text).strip()


def _running_head(flow: RtfFlow, words: list[Word]) -> None:
    name, fields = words[0][0], flow.draft.page_fields

    def receive(blocks: list[Block]) -> None:
        head = RunningHead(blocks, "top" if name.startswith("header") else "bottom")
        kind = {"l": "even", "f": "first"}.get(name[-1], "default")
        flow.section.headers[head.place, kind] = SectionHeader(head, flow.draft.page_fields > fields)
        flow.section.has_facing_pages |= kind == "even"
        if has_content(blocks) and head not in flow.story.blocks[-5:]:
            flow.story.blocks.append(head)

    flow.divert("head", receive)


def _text_box(flow: RtfFlow, words: list[Word]) -> None:
    left, top = flow.shape_position.values()
    place: Place = "head" if flow.place == "head" else "note"
    flow.divert(place, lambda blocks: flow.story.add_box(FloatingTextBox(blocks, left, top)))


def _list_label(flow: RtfFlow, words: list[Word]) -> None:
    flow.story.label = _tree(flow, words, in_fonts=True).whole_text().strip()


def _list_table(flow: RtfFlow, words: list[Word]) -> None:
    if flow.spells_labels:
        flow.tokens.skip_group()
    else:
        flow.lists.load(_tree(flow, words))


def _old_numbering(flow: RtfFlow, words: list[Word]) -> None:
    flow.tokens.skip_group()
    if not flow.spells_labels and any(name in ("pnlvlbody", "pnlvlblt", "pnlvl") for name, _ in words):
        flow.draft.warn("field", tr("The automatic numbers or bullets of a list were not carried over."))


def _bookmark(flow: RtfFlow, words: list[Word]) -> None:
    name = flow.draft.legal(_tree(flow, words).text).strip()
    if name and name != "_GoBack":
        flow.add(Bookmark(name))


def _field(flow: RtfFlow, words: list[Word]) -> None:
    flow.next_field = WordField()


def _instruction(flow: RtfFlow, words: list[Word]) -> None:
    def receive(blocks: list[Block]) -> None:
        if flow.is_present():
            look = flow.look(flow.characters)
            flow.next_field = open_field(plain_text(blocks), flow.story, look, flow.place == "head")

    flow.divert("code", receive)


def _result(flow: RtfFlow, words: list[Word]) -> None:
    if flow.next_field.is_shape and flow.tokens.data.startswith(b"}", flow.tokens.position):
        # LibreOffice leaves this of a text box that it could not write as RTF.
        message = tr("The program that saved this file left out text boxes or drawings. Import its original.")
        flow.draft.warn_of_file("object", message)
    if flow.next_field.shown:
        flow.link = flow.next_field.link or flow.link
    else:
        flow.tokens.skip_group()


def _index_entry(flow: RtfFlow, words: list[Word]) -> None:
    visible = not flow.characters.hidden
    entry = _tree(flow, words, in_fonts=True)

    if flow.is_present():
        term = flow.draft.legal(entry.whole_text(without=("txe", "rxe")))
        add_index_entry(flow.story, term, flow.draft.legal("".join(one.whole_text() for one in entry.find("txe"))))
        if visible and not any("v" in group.words for group in [entry, *entry.groups]):
            flow.add_text(term)


def _picture(flow: RtfFlow, words: list[Word]) -> None:
    _add_picture(flow, _tree(flow, words))


def _add_picture(flow: RtfFlow, picture: RtfGroup) -> None:
    properties = shape_properties(picture)
    if flow.is_present() and flow.place != "code" and properties.get("fHorizRule") != "1":
        add_picture(flow.story, picture_data(picture), properties.get("wzDescription", ""))


def _attachment(flow: RtfFlow, words: list[Word]) -> None:
    """TextEdit keeps its pictures in other files."""
    flow.tokens.skip_group()
    add_picture(flow.story, b"")


def _shape_property(flow: RtfFlow, words: list[Word]) -> None:
    pair = _tree(flow, words)
    properties = shape_properties(pair)
    if "pib" in properties:
        for picture in pair.find("pict"):
            _add_picture(flow, picture)
    elif "gtextUNICODE" in properties:
        flow.add_text(properties["gtextUNICODE"])
    elif properties.get("shapeType", "1").strip() not in _FRAMES:
        flow.draft.lost_object(tr("a shape"))


def _object_class(flow: RtfFlow, words: list[Word]) -> None:
    flow.draft.lost_object(flow.draft.legal(_tree(flow, words).text).strip())


def _formula(flow: RtfFlow, words: list[Word]) -> None:
    for node in math_nodes(_tree(flow, words, in_fonts=True)):
        for formula in node.all("oMath") or [node]:
            if tex := flow.draft.legal(to_tex(formula)).strip():
                flow.add(Formula(tex, display=node.name == "oMathPara"))


def _nested_row(flow: RtfFlow, words: list[Word]) -> None:
    story, outer = flow.story, flow.story.shape
    story.shape = RowShape()
    flow.on_close(lambda: setattr(story, "shape", outer))


def _each(handler: Handler, names: str) -> dict[str, Handler]:
    return dict.fromkeys(names.split(), handler)


CONSUMING: dict[str, Handler] = {
    **_each(
        skip,
        "colortbl filetbl revtbl rsidtbl nonshppict nonesttables shprslt mmathPict tc "
        "tcn ftnsep ftnsepc ftncn aftnsep aftnsepc aftncn template bkmkend objdata datafield pnseclvl xmlattr "
        "xmlname xmlattrname xmlattrvalue factoidname atnid userprops docvar private",
    ),
    "fonttbl": lambda flow, words: load_fonts(_tree(flow, words), flow.fonts),
    "stylesheet": _style_sheet,
    "info": _information,
    "atnauthor": _comment_author,
    "bkmkstart": _bookmark,
    "xe": _index_entry,
    "pict": _picture,
    "sp": _shape_property,
    "objclass": _object_class,
    **_each(_list_label, "listtext pntext"),
    **_each(_list_table, "listtable listoverridetable"),
    "pn": _old_numbering,
    "NeXTGraphic": _attachment,
    **_each(_formula, "moMath moMathPara"),
}
"""Handlers that read or skip the rest of their group."""

OPENING: dict[str, Handler] = {
    **_each(lambda flow, words: None, "shppict shp shpinst shpgrp ud do object result mmath"),
    **_each(_running_head, "header headerl headerr headerf footer footerl footerr footerf"),
    **_each(_text_box, "shptxt dptxbxtext"),
    "upr": _alternatives,
    "footnote": _note,
    "annotation": _comment,
    "field": _field,
    "fldinst": _instruction,
    "fldrslt": _result,
    "nesttableprops": _nested_row,
}
"""Handlers that prepare for their group, which is then read as running text."""
