"""Renders variant readings: the lemma in the text, its entry for the apparatus, and the list of witnesses."""

import re
from collections.abc import Iterator, Sequence

from izvod.core.i18n import in_context, later, tr_into
from izvod.core.spelling import WORD
from izvod.dtd.markup import XML_ID, escape, escape_attribute
from izvod.dtd.parser import local_name
from izvod.dtd.text.elements import ASIDES, FORMS
from izvod.dtd.text.parsed import main_reading, plain_text
from izvod.dtd.text.witnesses import Witness, named_ids
from izvod.pipelines.render.elements import nothing, within_text
from izvod.pipelines.render.links import hash_of
from izvod.pipelines.render.outline import WorkOutline
from izvod.pipelines.render.series import abridged
from izvod.pipelines.render.vocabulary import PHRASES, Element
from izvod.pipelines.render.writer import Handler, XhtmlWriter

_CONTEXT = 120
_WORD_AT_END = re.compile(rf"(?:{WORD.pattern})\Z")
_CLOSING_MARK = re.compile(r"[,.;:!?](?!\.)")


def variant(writing: XhtmlWriter, app: Element) -> None:
    main = main_reading(app)
    others = [form for form in _forms(app) if form is not main]
    anchor = writing.outline.apps.get(app, "") if others and not writing.is_copying else ""
    has_words = main is not None and bool(plain_text(main))
    # Encoders set a space before the `app` of a comma, though no witness has one there. It is shown after it.
    after_space = bool(writing.out) and writing.out[-1][-1:] in (" ", "\n") and app is not writing.top
    moves_space = after_space and any(map(_opens_with_mark, [main, *others]))
    if moves_space:
        writing.out[-1] = writing.out[-1].rstrip(" \t\r\n")
    start, blocks = len(writing.out), writing.blocks_written
    entry = writing.open_entry("readings", app) if anchor else -1

    def write_form(form: Element, classes: str, extra: str = "") -> None:
        lead = " " if moves_space and not _opens_with_mark(form) else ""
        writing.wrap(form, "span", classes, extra, lead=lead)

    def content(writing: XhtmlWriter, app: Element) -> None:
        loose = "".join(text for text in (app.text, *(child.tail for child in app)) if text and text.strip())
        writing.out.append(escape(loose))
        if main is not None:
            write_form(main, "lem")
        # A note of commentary that comes from another work has that work's witnesses.
        for form in others if writing.options.other_readings and app in writing.outline.indexes else ():
            numbers = [str(writing.witness_numbers[name]) for name in named_ids(form.get("wit", ""))]
            with writing.copying():
                write_form(form, "witnessed", f' data-wit="{" ".join(numbers)}"')
        if anchor:
            writing.out.append(writing.entry_call(anchor, later("Variant reading"), "" if has_words else " alone"))
        for child in app:
            if local_name(child) in ("note", "witDetail"):
                writing.write(child)

    writing.wrap(app, "span", "app" if has_words or within_text(writing, app) else "app among-blocks", content=content)
    writing.out.append(" " if moves_space and (app.tail or "a")[0].isalnum() else "")
    if app is writing.top and has_words and writing.blocks_written == blocks:
        writing.out.append(f'<div class="as-p">{writing.captured(start)}</div>\n')
    if anchor:
        writing.close_entry(entry, anchor, writing.set_aside(lambda: _entry(writing, app, main, others)))


def _forms(holder: Element) -> Iterator[Element]:
    for child in holder:
        if local_name(child) == "rdgGrp":
            yield from _forms(child)
        elif local_name(child) not in ("", "note", "witDetail"):
            yield child


def _opens_with_mark(form: Element | None) -> bool:
    return form is not None and bool(_CLOSING_MARK.match(plain_text(form)))


def _entry(writing: XhtmlWriter, app: Element, main: Element | None, others: Sequence[Element]) -> None:
    """Lemma, bracket, then each reading with its sigla."""
    lemma = _spaced_text(main)
    before, after = _context(writing, app, lemma)

    def lead_of(form: Element | None) -> str:
        return before.rstrip() if _opens_with_mark(form) else before

    lines = [] if main is None else [plain_text(one) for one in main.iter("{*}l") if one in writing.outline.lines]
    shown = abridged(f"{lead_of(main)}{' / '.join(lines) or lemma}{after}")
    back, out = hash_of(f"{writing.outline.apps[app]}--call"), writing.out
    named = "" if main is None or not shown else _sigla(writing, main)
    out.append(f'<a class="lemma" href="{back}">{escape(shown) or _remark(writing, later("added"))}</a>')
    out.append(f"]{named}{';' if named else ''} " if shown else " ")
    in_blocks = False
    for form in others:
        out.append("" if form is others[0] or in_blocks else "; ")
        start, blocks = len(out), writing.blocks_written
        writing.content(form)
        html = f"{escape(lead_of(form))}{writing.captured(start)}{escape(after)}".strip()
        html = html or _remark(writing, in_context("in an apparatus", "om."))
        # The sigla of whole lines or paragraphs lead them.
        in_blocks = writing.blocks_written != blocks
        out.append(f"{_sigla(writing, form).lstrip()}:" if in_blocks and form.get("wit") else "")
        writing.wrap(form, "div" if in_blocks else "span", "reading", content=nothing, lead=html)
        out.append("" if in_blocks else _sigla(writing, form))
    if app.get("type") == "transposition":
        out.append(f" ({_remark(writing, later('transposed'))})")


def _remark(writing: XhtmlWriter, text: str) -> str:
    return f'<span class="remark">{writing.say(text)}</span>'


def _spaced_text(element: Element | None) -> str:
    """Its reading text, with the spaces at its ends."""
    if element is None:
        return ""
    if local_name(element) in ("app", "choice"):
        return _spaced_text(main_reading(element))
    raw = "".join(map(str, element.itertext()))
    return f"{' ' * raw[:1].isspace()}{plain_text(element)}{' ' * raw[-1:].isspace()}"


def _context(writing: XhtmlWriter, app: Element, lemma: str) -> tuple[str, str]:
    """What each form needs before and after it: the rest of its word, or for a sign or an insertion a whole word."""
    before, after = _beside(writing, app, backwards=True), _beside(writing, app, backwards=False)
    if WORD.search(lemma):
        start = _WORD_AT_END.search(before) if lemma[0].isalnum() else None
        end = WORD.match(after) if lemma[-1].isalnum() else None
        return start[0] if start else "", end[0] if end else ""
    if earlier := list(WORD.finditer(before)):
        rest = WORD.match(after) if not lemma and before[-1].isalnum() else None
        return before[earlier[-1].start() :], rest[0] if rest else ""
    return "", after[: word.end()] if (word := WORD.search(after)) else ""


def _beside(writing: XhtmlWriter, element: Element, backwards: bool) -> str:
    """Some of the text on one side of an element, within its line and its reading."""
    text = ""
    for piece in _pieces_beside(writing, element, backwards):
        text = piece[-_CONTEXT:] + text if backwards else text + piece[:_CONTEXT]
        if len(text.strip()) >= _CONTEXT // 2:
            break
    return re.sub(r"[ \t\r\n]+", " ", text)


def _pieces_beside(writing: XhtmlWriter, element: Element, backwards: bool) -> Iterator[str]:
    yield "" if backwards else element.tail or ""
    for near in element.itersiblings(preceding=backwards):
        name = writing.names[near.tag]
        is_phrase = name in PHRASES and near.find(".//{*}l") is None and near.find(".//{*}p") is None
        if not is_phrase and name not in ASIDES and name:
            yield (near.tail or "") if backwards else ""
            return
        words = " " if name == "lb" and near.get("break") != "no" else _spaced_text(near) if is_phrase else ""
        yield words + (near.tail or "")
    if (parent := element.getparent()) is not None:
        yield (parent.text or "") if backwards else ""
        if writing.names[parent.tag] in PHRASES - FORMS:
            yield from _pieces_beside(writing, parent, backwards)


def _sigla(writing: XhtmlWriter, form: Element) -> str:
    witnesses = writing.outline.witnesses
    return "".join(f" {_siglum(witnesses[name])}" for name in named_ids(form.get("wit", ""))).replace(" ", "\xa0", 1)


def _siglum(witness: Witness) -> str:
    title = f' title="{escape_attribute(witness.description)}"' if witness.description else ""
    return f'<abbr class="siglum"{title}>{escape(witness.siglum)}</abbr>'


def witness_list(outline: WorkOutline, language: str) -> str:
    """The sigla with what they stand for; nothing if the work uses none, or shows its own list."""
    if not outline.apps and not outline.other_pages:
        return ""
    described = [one for one in outline.witnesses.values() if one.description]
    if all(outline.is_shown(outline.places[one.id]) for one in described):
        return ""
    title = escape(tr_into(language, later("Witnesses")))
    rows = "".join(f'<div class="row">{_key(one)}{escape(one.description)}</div>\n' for one in described)
    if cited := outline.other_pages and outline.witnesses.get(outline.cited_edition):
        remark = escape(tr_into(language, later("Pages are numbered as in {siglum}."), siglum=cited.siglum))
        rows += f'<p class="caption">{remark}</p>\n'
    return f'<div class="series sigla" id="list:sigla"><p class="subhead">{title}</p>\n{rows}</div>\n'


def _key(witness: Witness) -> str:
    return f'<span class="key"><abbr class="siglum">{escape(witness.siglum)}</abbr></span> '


def own_witness(writing: XhtmlWriter, element: Element) -> None:
    witness = writing.outline.witnesses.get(element.get(XML_ID, ""))
    writing.wrap(element, "div", "row", lead=_key(witness) if witness else "")


HANDLERS: dict[str, Handler] = {
    "app": variant,
    "listWit": lambda writing, element: writing.wrap(element, "div", "series sigla"),
    "witness": own_witness,
}
