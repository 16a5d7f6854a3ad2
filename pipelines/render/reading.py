"""The words of an element as a reader meets them."""

from izvod.dtd.markup import INLINE
from izvod.dtd.parsing import local_name
from izvod.pipelines.render.vocabulary import Element

ASIDE = frozenset({"note", "fw", "index", "figDesc", ""})
"""Elements that interrupt the text without being part of it."""

_PREFERRED = ("lem", "corr", "orig", "abbr")


def readings(element: Element) -> list[Element]:
    """The alternatives of a `choice` or an `app`, the one for the main text first."""
    children = [child for child in element if local_name(child) not in ("", "note")]
    return sorted(children, key=lambda child: local_name(child) not in _PREFERRED)


def main_reading(element: Element) -> Element | None:
    """None for an `app` that only lists what other witnesses add."""
    found = readings(element)
    return found[0] if found and local_name(found[0]) != "rdg" else None


def plain(element: Element) -> str:
    """One line of text, without notes, running heads or second readings."""
    if not len(element):
        return " ".join((element.text or "").split())
    parts: list[str] = []
    _gather(element, parts)
    return " ".join("".join(parts).split())


def shorten(text: str, limit: int) -> str:
    """`text`, cut between words if it is longer than `limit`."""
    if len(text) <= limit:
        return text
    return (text[:limit].rpartition(" ")[0] or text[:limit]).rstrip(" ,;:—") + "…"


def _gather(element: Element, parts: list[str]) -> None:
    if local_name(element) in ("choice", "app"):
        if (reading := main_reading(element)) is not None:
            _gather(reading, parts)
        return
    parts.append(element.text or "")
    for child in element:
        name = local_name(child)
        if name not in ASIDE and not (name == "ref" and child.get("type") == "note"):
            gap = "" if name in INLINE or child.get("break") == "no" else " "
            parts.append(gap)
            _gather(child, parts)
            parts.append(gap)
        parts.append(child.tail or "")
