"""Quotes and brackets that lack their other half."""

import re

_MARK = re.compile(r"""[()\[\]{}«»„“”"]""")
_OPENERS = {")": "(", "]": "[", "}": "{"}
_ITEM_NUMBER = re.compile(r"(?:^|[\s\0])(?:\d{1,3}|[^\W\d]|\*+)\Z")
# No quotation begins with these, though one may begin with an ellipsis.
_CLOSING_MARKS = re.compile(r"""["]*(?:[,;:!?)\]»]|\.(?! ?\.)|(?:\.{2,}|…)(?![.…]| ?\w))""")
_LINE_START = re.compile(r"\n\s*\Z")


def opens(text: str, place: int) -> bool:
    """Whether the quote at `place` opens a quotation. Those that serve both ways are judged by their neighbours."""
    if text[place] in "«„»”":
        return text[place] in "«„"
    before = text[max(0, place - 3) : place].rstrip('"')[-1:]
    after = text[place + 1 : place + 4].lstrip('"')[:1]
    if before.isalnum() or not after.strip(" \u00a0\r\n\t\0") or _CLOSING_MARKS.match(text, place + 1):
        return False
    return after.isalnum() or not before.strip() or before in "\0([«„—–-"


def unpaired(text: str) -> list[int]:
    """The places of the lone marks. Any closing quote answers any opening one, since printers mix their kinds."""
    lone = []
    waiting: dict[str, list[int]] = {kind: [] for kind in '([{"'}
    for match in _MARK.finditer(text):
        mark, place = match[0], match.start()
        if mark in "([{":
            waiting[mark].append(place)
        elif mark in _OPENERS:
            if waiting[_OPENERS[mark]]:
                waiting[_OPENERS[mark]].pop()
            elif not (mark == ")" and _ITEM_NUMBER.search(text[max(0, place - 5) : place])):
                lone.append(place)
        elif opens(text, place):
            # A quotation of several paragraphs repeats its opening mark at each.
            if waiting['"'] and _LINE_START.search(text[max(0, place - 40) : place]):
                waiting['"'].pop()
            waiting['"'].append(place)
        elif waiting['"']:
            waiting['"'].pop()
        else:
            lone.append(place)
    return sorted([*lone, *(place for places in waiting.values() for place in places)])
