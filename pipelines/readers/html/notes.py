"""Finding an HTML page's notes: a short link to a block further on, which links back or is marked as a note."""

import re
from dataclasses import dataclass
from typing import Literal
from urllib.parse import unquote

from bs4 import BeautifulSoup, Tag

from izvod.pipelines.readers.html.styles import attribute

_MARK = re.compile(r"[\[(]?(\d{1,4}|[*†‡]{1,6}|[^\W\d_]|[ivxlc]{1,7})[\])]?")
_NOTE_WORDS = re.compile("noteref|footnote|endnote|_ftn|_edn", re.IGNORECASE)
_HOLDERS = ("p", "li", "aside", "div", "dd")


@dataclass(frozen=True)
class FoundNote:
    mark: str
    kind: Literal["foot", "end"]
    content: list[Tag]


def take_notes(page: BeautifulSoup) -> dict[int, FoundNote]:
    """Take the notes out of the page, and give them by the `id()` of the link that calls each."""
    tags = [tag for tag in page.descendants if isinstance(tag, Tag)]
    order = {id(tag): at for at, tag in enumerate(tags)}
    places = {name: tag for tag in reversed(tags) for name in names_of(tag)}
    notes: dict[int, FoundNote] = {}
    taken: set[int] = set()
    for call in tags:
        href = attribute(call, "href") if call.name == "a" else ""
        target = places.get(unquote(href[1:])) if href.startswith("#") else None
        if target is None or not (mark := _MARK.fullmatch(call.get_text().strip())):
            continue
        holder = target if target.name in _HOLDERS else target.find_parent(_HOLDERS)
        if holder is None or id(holder) in taken or order[id(holder)] < order[id(call)]:
            continue
        own = {f"#{name}" for tag in (call, call.parent) if tag for name in names_of(tag)}
        returns = [link for link in holder.select("a[href]") if unquote(attribute(link, "href")) in own]
        hints = " ".join([href, *(attribute(call, name) for name in ("class", "role", "epub:type"))])
        if returns or _NOTE_WORDS.search(hints):
            for link in returns:
                link.extract()
            content = _whole_note(holder)
            taken.update(id(part.extract()) for part in content)
            notes[id(call)] = FoundNote(mark[1], "end" if re.search("endnote|_edn", hints) else "foot", content)
    return notes


def names_of(tag: Tag) -> list[str]:
    names = (attribute(tag, "id"), attribute(tag, "name") if tag.name == "a" else "")
    return list(dict.fromkeys(filter(None, names)))


def _whole_note(holder: Tag) -> list[Tag]:
    """Word and LibreOffice wrap each note in a `div`; electronic editions continue one in `snoska` paragraphs."""
    parent = holder.parent
    if parent and re.fullmatch(r"(?:ftn|edn|sdfootnote|sdendnote)\d+", attribute(parent, "id")):
        return [parent]
    content = [holder]
    while isinstance(after := content[-1].find_next_sibling(), Tag) and attribute(after, "class") == "snoska":
        if names_of(after):
            break
        content.append(after)
    return content
