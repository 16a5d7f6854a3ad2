"""The texts of a `group`, such as the poems of a book."""

from izvod.dtd.parser import local_name
from izvod.pipelines.render.vocabulary import Element, is_inside


def is_member(text: Element) -> bool:
    return (parent := text.getparent()) is not None and local_name(parent) == "group"


def member_holding(element: Element) -> Element | None:
    """The text of a group that an element is, or stands in."""
    text = next((one for one in (element, *element.iterancestors()) if local_name(one) == "text"), None)
    return text if text is not None and is_member(text) else None


def is_undivided_member(text: Element) -> bool:
    """Whether it must be a fragment itself, since no division holds its heading or its lines."""
    content = text.iterfind("{*}body/*")
    return is_member(text) and any(local_name(one) in ("head", "p", "lg", "l", "sp") for one in content)


def opens_poem(division: Element) -> bool:
    """Whether a division in a group is verse, and does not go on from the one before."""
    first = next(division.iterchildren("{*}l", "{*}lg"), None)
    return first is not None and first.get("n", "1") == "1" and is_inside(division, "group")
