"""Explains, child by child, why an element's content does not fit the DTD."""

import re
from collections.abc import Iterator
from functools import lru_cache

from lxml import etree

from izvod.core.i18n import tr
from izvod.dtd.content_model import START, TEXT, ContentModel, State
from izvod.dtd.descriptions import tags
from izvod.dtd.grammar import Grammar
from izvod.dtd.parser import Element, written_name
from izvod.dtd.text.edits import Edit
from izvod.dtd.text.tokens import MISCELLANY
from izvod.validator import codes
from izvod.validator.document import CheckedDocument
from izvod.validator.problems import Finding, Fix, replacement, shown
from izvod.validator.suggestions import nearest

_BLANK = " \t\r\n"
_TEXT_AHEAD = re.compile(MISCELLANY + rb"(?P<words>[^<]*)", re.DOTALL)
# Where many elements would do as a wrapper, these are the ones people mean.
_USUAL = ("p", "para", "l", "lg", "item", "li", "listitem", "row", "tr", "cell", "td", "list", "ul", "sp", "div")
_LONGEST_RUN = 200
_FROM_HTML = {
    **dict.fromkeys(("i", "em"), 'hi rend="italic"'),
    **dict.fromkeys(("b", "strong"), 'hi rend="bold"'),
    "u": 'hi rend="underline"',
    "sup": 'hi rend="sup"',
    "sub": 'hi rend="sub"',
    "br": "lb",
}


def check_content(document: CheckedDocument, element: Element, name: str) -> Iterator[Finding]:
    model = document.grammar.elements[name]
    if model.kind == "empty":
        if len(element) or element.text:
            yield _not_empty(document, element, name)
        return
    children = list(element.iterchildren(etree.Element))
    names = [written_name(child) for child in children]
    has_text = not model.allows_text and _has_text(element)
    if has_text:
        yield from _misplaced_text(document, element, name)
    if not model.accepts(names):
        yield from _check_sequence(document, element, model, children, names, excused=has_text)


def unknown_element(document: CheckedDocument, element: Element) -> Finding:
    name, tag = written_name(element), document.tag(element)
    meant = _meant_by(document.grammar, element)
    message = tr("The DTD has no element <{name}>.", name=name)
    if meant:
        message = tr("The DTD has no element <{name}>. Did you mean <{meant}>?", name=name, meant=meant[0])
        if not name.isascii() and meant[0].isascii():
            message += " " + tr("Its name has letters that are not Latin.")
    start, end = tag.end_tag()
    fixes = []
    for other in meant:
        closing = (Edit(start, end, f"</{other.split()[0]}>"),) if end > start else ()
        fixes.append(Fix(tr("Change to {tag}", tag=f"<{other}>"), (Edit(*tag.name_span, other), *closing)))
    fixes.append(Fix(tr("Remove the tags and keep the text"), (Edit(*tag.span, ""), Edit(start, end, ""))))
    return document.finding(codes.ELEMENT_UNKNOWN, message, element, subject=name, fixes=fixes)


def _meant_by(grammar: Grammar, element: Element) -> list[str]:
    """Start tags, without their brackets, that an unknown element may be a slip for."""
    name, parent = written_name(element), element.getparent()
    if grammar.is_edition and name.lower() in _FROM_HTML and not element.attrib:
        return [_FROM_HTML[name.lower()]]
    fitting = None if parent is None else grammar.elements.get(written_name(parent))
    has_content = bool(len(element) or element.text)
    for names in (fitting.children if fitting else (), grammar.elements):
        if meant := nearest(name, (other for other in names if not (has_content and grammar.is_empty(other)))):
            return meant
    return []


def _has_text(element: Element) -> bool:
    return bool((element.text or "").strip(_BLANK) or any((child.tail or "").strip(_BLANK) for child in element))


def _check_sequence(
    document: CheckedDocument,
    parent: Element,
    model: ContentModel,
    children: list[Element],
    names: list[str],
    excused: bool,
) -> Iterator[Finding]:
    """`excused` says that something already reported may be standing in for a required child."""
    state = START
    # The last child that changed what may follow, and the state before it.
    turn: tuple[int, State] | None = None
    for index, (child, name) in enumerate(zip(children, names, strict=True)):
        before = state
        if name in model.moves(state):
            state = model.moves(state)[name]
        elif name not in document.grammar.elements:
            excused = True
            yield unknown_element(document, child)
        elif name not in model.children:
            excused = True
            yield _misplaced(document, parent, child, state)
        elif turn and _came_too_early(model, state, turn[1], names[index : index + 2]):
            yield _out_of_order(document, parent, children[turn[0]], follower=name)
            before, state, turn = turn[1], model.moves(turn[1])[name], None
        elif (missing := model.route(state, name)) is not None:
            if not excused:
                yield _missing(document, parent, model, state, missing, child)
            state = model.follow(state, [*missing, name])
        else:
            yield _out_of_order(document, parent, child, leader=names[index - 1])
        if state is not before and model.moves(state).keys() != model.moves(before).keys():
            turn = index, before
    if not excused and (missing := model.route(state)):
        yield _missing(document, parent, model, state, missing, None)


def _came_too_early(model: ContentModel, state: State, earlier: State, following: list[str]) -> bool:
    """Whether one child shut the door on at least two that would have fitted without it."""
    if len(following) < 2 or following[0] not in model.moves(earlier) or following[1] in model.moves(state):
        return False
    return following[1] in model.moves(model.moves(earlier)[following[0]])


def _out_of_order(
    document: CheckedDocument, parent: Element, child: Element, leader: str = "", follower: str = ""
) -> Finding:
    values = {"name": written_name(child), "parent": written_name(parent), "other": leader or follower}
    if follower:
        message = tr("In <{parent}>, <{name}> cannot come before <{other}>. Move it down.", **values)
    elif leader == values["name"]:
        message = tr("<{parent}> cannot have another <{name}> here. Join the two, or delete one.", **values)
    else:
        message = tr("In <{parent}>, <{name}> cannot come after <{other}>. Move it up, or out.", **values)
    return document.finding(codes.ELEMENT_ORDER, message, child, subject=values["name"])


@lru_cache(maxsize=4096)
def _wrappers(grammar: Grammar, parent: str, state: State, child: str) -> list[str]:
    """Elements that may come next in `parent` and hold `child` alone; the most particular first."""
    fitting = [
        name
        for name in grammar.elements[parent].moves(state)
        if grammar.accepts(name, [child]) and not any(one.required for one in grammar.attributes(name).values())
    ]
    order = {name: rank for rank, name in enumerate(_USUAL)}
    fitting.sort(key=lambda name: (order.get(name, len(order)), len(grammar.elements[name].children)))
    return fitting[:2]


def _wrapping(wrapper: str, start: int, end: int) -> Fix:
    edits = Edit(start, start, f"<{wrapper}>"), Edit(end, end, f"</{wrapper}>")
    return Fix(tr("Put it in <{name}>", name=wrapper), edits)


def _misplaced(document: CheckedDocument, parent: Element, child: Element, state: State) -> Finding:
    grammar, name, outer = document.grammar, written_name(child), written_name(parent)
    wrappers = _wrappers(grammar, outer, state, name)
    above = parent.getparent()
    values = {"name": name, "parent": outer}
    belongs_above = above is not None and grammar.may_contain(written_name(above), name)
    if wrappers and (not belongs_above or wrappers[0] in _USUAL):
        message = tr("<{name}> cannot stand in <{parent}>; put it in <{wrapper}>.", wrapper=wrappers[0], **values)
    elif belongs_above:
        message = tr("<{name}> cannot stand in <{parent}>; close <{parent}> before it.", **values)
    elif homes := [home for home in grammar.elements if grammar.may_contain(home, name)]:
        message = tr("<{name}> cannot stand in <{parent}>; it belongs in {homes}.", homes=tags(homes, 5), **values)
    else:
        message = tr("<{name}> cannot stand in <{parent}>, nor in any other element.", **values)
    fixes = []
    for wrapper in wrappers:
        first, last = _run_around(child) if grammar.accepts(wrapper, [name, name]) else (child, child)
        fixes.append(_wrapping(wrapper, document.tag(first).start, document.tag(last).end_tag()[1]))
    return document.finding(codes.ELEMENT_MISPLACED, message, child, subject=name, fixes=fixes)


def _run_around(element: Element) -> tuple[Element, Element]:
    """The first and the last of the like elements that stand together with this one."""
    first = last = element
    for _ in range(_LONGEST_RUN):
        earlier, later = first.getprevious(), last.getnext()
        run = first, last
        if earlier is not None and earlier.tag == element.tag and not (earlier.tail or "").strip():
            first = earlier
        if later is not None and later.tag == element.tag and not (last.tail or "").strip():
            last = later
        if run == (first, last):
            break
    return first, last


def _misplaced_text(document: CheckedDocument, parent: Element, name: str) -> Iterator[Finding]:
    model = document.grammar.elements[name]
    state, previous = START, None
    texts: dict[Element | None, State] = {None: START} if (parent.text or "").strip(_BLANK) else {}
    for child in parent:
        if isinstance(child.tag, str):
            state, previous = model.moves(state).get(written_name(child), state), child
        if (child.tail or "").strip(_BLANK):
            texts[previous] = state
    for previous, state in texts.items():
        tag = document.tag(parent if previous is None else previous)
        ahead = _TEXT_AHEAD.match(document.data, tag.end if previous is None else tag.end_tag()[1])
        start, words = (ahead.start("words"), ahead["words"].rstrip()) if ahead and tag.name else (tag.start, b"")
        wrappers = _wrappers(document.grammar, name, state, TEXT)[:1] if words else []
        if wrappers:
            message = tr(
                "Text cannot stand directly in <{parent}>; put it in <{wrapper}>.", parent=name, wrapper=wrappers[0]
            )
        else:
            message = tr("Text cannot stand directly in <{parent}>. Move it or delete it.", parent=name)
        fixes = tuple(_wrapping(wrapper, start, start + len(words)) for wrapper in wrappers)
        yield Finding(codes.TEXT_MISPLACED, message, start, start + len(words), shown(words), fixes)


def _missing(
    document: CheckedDocument,
    parent: Element,
    model: ContentModel,
    state: State,
    missing: list[str],
    follower: Element | None,
) -> Finding:
    name, goal = written_name(parent), "" if follower is None else written_name(follower)
    choices = [one for one, after in model.moves(state).items() if model.route(after, goal) == []] or missing[:1]
    wanted = (
        tags(missing) if len(missing) > 1 or len(choices) == 1 else tr("one of {elements}", elements=tags(choices, 5))
    )
    markup = "".join(_least_markup(document.grammar, one) for one in missing)
    title = tr("Add {tags}", tags=tags(missing))
    if follower is not None:
        message = tr("<{parent}> needs {wanted} before <{other}>.", parent=name, wanted=wanted, other=goal)
        start = document.tag(follower).start
        return document.finding(
            codes.ELEMENT_MISSING,
            message,
            follower,
            subject=missing[0],
            fixes=[replacement(title, start, start, markup)],
        )
    tag = document.tag(parent)
    end = tag.end_tag()[0]
    fix = (
        replacement(title, end - 2, end, f">{markup}</{name}>")
        if tag.is_whole
        else replacement(title, end, end, markup)
    )
    message = tr("<{parent}> is incomplete: it needs {wanted}.", parent=name, wanted=wanted)
    return document.finding(codes.ELEMENT_MISSING, message, parent, subject=missing[0], fixes=[fix])


def _least_markup(grammar: Grammar, name: str, depth: int = 0) -> str:
    required = (attribute for attribute in grammar.attributes(name).values() if attribute.required)
    attributes = "".join(f' {attribute.name}="{"".join(attribute.values[:1])}"' for attribute in required)
    if grammar.is_empty(name):
        return f"<{name}{attributes}/>"
    children = grammar.required_children(name) if depth < 4 else []
    return f"<{name}{attributes}>{''.join(_least_markup(grammar, child, depth + 1) for child in children)}</{name}>"


def _not_empty(document: CheckedDocument, element: Element, name: str) -> Finding:
    tag = document.tag(element)
    fix = Fix(tr("Move its content out"), (Edit(tag.end - 1, tag.end, "/>"), Edit(*tag.end_tag(), "")))
    message = tr("<{name}> must be empty, without even a space: write <{name}/>.", name=name)
    return document.finding(codes.CONTENT_FORBIDDEN, message, element, subject=name, fixes=[fix])
