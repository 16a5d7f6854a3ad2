"""What an imported TEI file had and the edition DTD has no place for: how it is kept, and how it is restored.

A word in `ana` keeps a name or an attribute. In brackets is what stands there now, and after "=" what stood there:

    was:(p)=ab   was:@rend(bold)=strong   was:@lemma=быть   was:(lg)   was:@type(w)

One with no "=" was not in the source; `was:(p)=` only fills a place that may not be empty. A word whose brackets no
longer hold true has been overtaken by editing, and is passed over.

An instruction `<?tei …?>` keeps source markup: a start tag, an end tag, or whole elements outside the text's words.
"""

import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import NamedTuple
from urllib.parse import quote, unquote

from lxml import etree

from izvod.dtd.errors import XmlError
from izvod.dtd.markup import TEI, TEI_NAMESPACE, XML_ID
from izvod.dtd.parser import Element, local_name, parse, written_name

_XML = XML_ID.removesuffix("id")
_WORD = re.compile(r"was:(?:@([^(=]+))?(?:\(([^)]*)\))?(?:=(.*))?")
_RESERVED = re.compile(r"""[\s%#()=&<>"{}\[\]|\\^`]""")
_START_TAG = re.compile(r"<([^\s<>/!?]+)(?:\s[^<>]*)?(?<!/)>")
_END_TAG = re.compile(r"</([^\s<>]+)>")
_UNWRAPPED = "unwrapped"


class Change(NamedTuple):
    """One word of `ana`. None stands for an attribute or an element that is absent."""

    attribute: str
    """Empty where it is about the element's name."""
    now: str | None
    before: str | None

    def __str__(self) -> str:
        def quoted(text: str) -> str:
            return _RESERVED.sub(lambda match: quote(match[0]), text)

        word = f"was:@{quoted(self.attribute)}" if self.attribute else "was:"
        word += "" if self.now is None else f"({quoted(self.now)})"
        word += "" if self.before is None else f"={quoted(self.before)}"
        # An address may have one.
        return word.replace("%23", "#", 1)


def short_name(name: str) -> str:
    """An lxml name as a `Change` holds it: only a namespace other than TEI's and XML's is spelt out."""
    return name.removeprefix(TEI).replace(_XML, "xml:")


def _attribute_key(name: str) -> str:
    return _XML + name.removeprefix("xml:") if name.startswith("xml:") else name


def kept_text(markup: str) -> str:
    return f"<?tei {markup.replace('?>', '?&gt;')}?>"


def kept_whole(element: Element) -> str:
    """The instruction that keeps an element with all that it holds."""
    copy = deepcopy(element)
    copy.tail = None
    etree.strip_elements(copy, etree.ProcessingInstruction, with_tail=False)
    return kept_text(_source(copy))


def kept_tags(element: Element, attributes: Mapping[str, str]) -> tuple[str, str]:
    """The instructions that keep an element's start tag and its end tag."""
    bare = etree.Element(element.tag, {_attribute_key(key): value for key, value in attributes.items()}, element.nsmap)
    return kept_text(_source(bare).removesuffix("/>") + ">"), kept_text(f"</{written_name(bare)}>")


def _source(element: Element) -> str:
    etree.cleanup_namespaces(element)
    return etree.tostring(element, encoding=str).replace(f' xmlns="{TEI_NAMESPACE}"', "", 1)


def restore(root: Element) -> int:
    """Give an imported text its source's markup back. Returns how many instructions were too damaged to use."""
    changed = {element: changes for element in root.xpath("//*[contains(@ana, 'was:')]") if (changes := _take(element))}
    instructions = root.xpath("descendant::processing-instruction('tei')")
    if not changed and not instructions:
        return 0
    staying = _outgrown(changed)
    added = [one for one, changes in changed.items() if _undo(one, changes, one in staying) and one is not root]
    # An added element that has an identifier stays, unless the tag that the identifier came from comes back.
    named = [element for element in added if element.get(XML_ID)]
    _unwrap(root, [element for element in added if not element.get(XML_ID)])
    damaged = _restore_instructions(root, instructions)
    own = set(named)
    taken = {one.get(XML_ID) for one in root.iter(etree.Element) if one not in own}
    _unwrap(root, [element for element in named if element.get(XML_ID) in taken])
    _drop_repeated_ids(root)
    return damaged


def _take(element: Element) -> list[Change]:
    """The changes, last first; `ana` is left with its other words."""
    words = {word: _WORD.fullmatch(word) for word in element.attrib.pop("ana").split()}
    if others := [word for word, match in words.items() if not match]:
        element.set("ana", " ".join(others))
    parts = ([part and unquote(part) for part in match.groups()] for match in words.values() if match)
    return [Change(attribute or "", now, before) for attribute, now, before in parts][::-1]


def _outgrown(changed: Mapping[Element, list[Change]]) -> set[Element]:
    """Numbered divisions, and lists under another name, that editing has left unable to take their old names."""

    def before(element: Element) -> str:
        changes = (one for one in changed.get(element, ()) if not one.attribute and one.now == local_name(element))
        return next((one.before or "" for one in changes), local_name(element))

    staying: set[Element] = set()
    numbered = (one for one in changed if re.fullmatch(r"div\d", before(one)))
    for part in {next(one.iterancestors("{*}front", "{*}body", "{*}back"), one) for one in numbered}:
        divisions = [one for one in part.iter("{*}div") if re.fullmatch(r"div\d?", before(one))]
        depths = ((one, sum(1 for _ in one.iterancestors("{*}div"))) for one in divisions)
        if any(before(one) != f"div{depth + 1}" for one, depth in depths):
            staying.update(divisions)
    for listing in (one for one in changed if local_name(one) == "list" and before(one) != "list"):
        if any(before(item) == "item" for item in listing.iterchildren("{*}item")):
            staying.update([listing, *listing.iterchildren("{*}item")])
    return staying


def _undo(element: Element, changes: list[Change], keeps_name: bool) -> bool:
    """Whether the element itself was not in the source. Attributes come back only to the element that had them."""
    renamings = [change for change in changes if not change.attribute]
    if renamings and (keeps_name or renamings[0].now != local_name(element)):
        return False
    for attribute, now, before in changes:
        key = _attribute_key(attribute)
        try:
            if attribute and element.get(key) == now:
                element.attrib.pop(key, None) if before is None else element.set(key, before)
            elif not attribute and before:
                element.tag = before if before.startswith("{") else TEI + before
            elif not attribute:
                return before is None or not "".join(element.itertext()).strip()
        except ValueError:  # a word was edited into something that XML cannot hold
            continue
    return False


def _unwrap(root: Element, elements: list[Element]) -> None:
    for element in elements:
        element.tag = _UNWRAPPED
    etree.strip_tags(root, _UNWRAPPED)


def _restore_instructions(root: Element, instructions: list[Element]) -> int:
    damaged, holders = 0, []
    opened: dict[Element | None, list[tuple[str, Element]]] = {}
    for instruction in instructions:
        markup, parent = (instruction.text or "").strip(), instruction.getparent()
        waiting = opened.setdefault(parent, [])
        if start := _START_TAG.fullmatch(markup):
            waiting.append((start[1], instruction))
        elif not (end := _END_TAG.fullmatch(markup)):
            if (holder := _parsed(markup)) is not None:
                instruction.addprevious(holder)
                holders.append(holder)
            damaged += holder is None
        elif waiting and waiting[-1][0] == end[1]:
            first = waiting.pop()[1]
            if (holder := _parsed(f"{first.text}{markup}")) is not None:
                first.addprevious(holder)
                holder[0].extend(list(_up_to(first, instruction)))
                holders.append(holder)
            damaged += holder is None
        else:
            damaged += 1
    _unwrap(root, holders + [_as_element(one) for one in instructions])
    return damaged + sum(map(len, opened.values()))


def _parsed(markup: str) -> Element | None:
    try:
        return parse(f'<kept xmlns="{TEI_NAMESPACE}">{markup}</kept>')
    except XmlError:
        return None


def _up_to(first: Element, last: Element) -> Iterator[Element]:
    """`first` and its siblings before `last`."""
    yield first
    for sibling in first.itersiblings():
        if sibling is last:
            return
        yield sibling


def _as_element(instruction: Element) -> Element:
    """An empty element in the instruction's place, which can be unwrapped with no harm to the text after it."""
    element, parent = etree.Element(_UNWRAPPED), instruction.getparent()
    assert parent is not None
    element.tail = instruction.tail
    parent.replace(instruction, element)
    return element


def _drop_repeated_ids(root: Element) -> None:
    """Copying a passage copies its instructions, and no check sees the identifiers inside them."""
    seen = set()
    for element in root.xpath("//*[@xml:id]"):
        if (name := element.get(XML_ID)) in seen:
            del element.attrib[XML_ID]
        seen.add(name)
