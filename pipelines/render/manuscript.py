"""Renders what a manuscript shows: deletions, additions, damage, gaps and changes of hand."""

from izvod.core.i18n import later
from izvod.core.spelling import WORD
from izvod.dtd.markup import escape, escape_attribute
from izvod.dtd.text.parsed import plain_text
from izvod.pipelines.render.elements import nothing
from izvod.pipelines.render.vocabulary import Element
from izvod.pipelines.render.writer import Handler, XhtmlWriter, classes_of

_PLACES = {
    "above": later("Added above the line"),
    "below": later("Added below the line"),
    "margin": later("Added in the margin"),
}


def _hand(writing: XhtmlWriter, pointer: str) -> str:
    """What the header says of a hand, or else its id."""
    name = pointer.strip().removeprefix("#")
    described = writing.outline.places.get(name)
    return name if described is None else plain_text(described) or name


def _title(writing: XhtmlWriter, what: str, *details: str | None) -> str:
    told = ", ".join(filter(None, details))
    return f' title="{writing.say(what)}{escape_attribute(f": {told}") if told else ""}"'


def _by_hand(writing: XhtmlWriter, element: Element, what: str) -> str:
    holder = next(element.iterancestors("{*}subst"), element)
    return _title(writing, what, _hand(writing, element.get("hand") or holder.get("hand", "")))


def deletion(writing: XhtmlWriter, element: Element) -> None:
    writing.wrap(element, "del", "", _by_hand(writing, element, later("Struck out")))


def addition(writing: XhtmlWriter, element: Element) -> None:
    place = element.get("place", "")
    what = next((_PLACES[word] for word in place.split() if word in _PLACES), later("Written in"))
    writing.wrap(element, "ins", classes_of("at", place), _by_hand(writing, element, what))


def damage(writing: XhtmlWriter, element: Element) -> None:
    lead = "" if len(element) or element.text else "[…]"
    writing.wrap(element, "span", "damage", _title(writing, later("Damaged"), element.get("agent")), lead=lead)


def gap(writing: XhtmlWriter, element: Element) -> None:
    """A description in words stands in the brackets. One that is only a sign for the lost letters does not."""
    described = " ".join(map(plain_text, element.iterchildren("{*}desc")))
    amount = " ".join(filter(None, (element.get("quantity"), element.get("unit"))))
    title = _title(writing, later("Gap"), element.get("reason"), element.get("extent"), amount, described)
    if not described and plain_text(element):
        writing.wrap(element, "span", "gap", title)
    else:
        shown = f'<span class="remark">{escape(described)}</span>' if WORD.search(described) else "…"
        writing.wrap(element, "span", "gap", title, content=nothing, lead=f"[{shown}]")


def hand_shift(writing: XhtmlWriter, element: Element) -> None:
    hand = _hand(writing, element.get("new", ""))
    label = writing.say(later("hand: {hand}"), hand=hand) if hand else writing.say(later("another hand"))
    writing.wrap(element, "span", "hand", f' data-n="{label}"', content=nothing)


HANDLERS: dict[str, Handler] = {
    "del": deletion,
    "add": addition,
    "damage": damage,
    "gap": gap,
    "handShift": hand_shift,
}
