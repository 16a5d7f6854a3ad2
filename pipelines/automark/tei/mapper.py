"""Reads a TEI file element by element into the edition DTD, keeping what has no place there for the export."""

import re
from collections.abc import Set
from dataclasses import replace

from lxml import etree

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.dtd.content_model import START
from izvod.dtd.kept import Change, kept_text, kept_whole
from izvod.dtd.markup import TEI, TEI_NAMESPACE, XML_DECLARATION, XML_LANG, escape
from izvod.dtd.parser import Element, local_name
from izvod.dtd.survey import LINK_ATTRIBUTES
from izvod.dtd.text.elements import INLINE, NAME_PARTS, NOTES
from izvod.pipelines.automark.marker import Marked
from izvod.pipelines.automark.tei.attributes import WORK_PATH, AttributeMapper
from izvod.pipelines.automark.tei.fitter import STRUCTURAL, Fitter
from izvod.pipelines.automark.tei.log import MappingLog
from izvod.pipelines.automark.tei.nodes import (
    RAW,
    Item,
    Origin,
    TeiNode,
    between_kept_tags,
    changes_of,
    is_blank,
    is_unseen,
    name_of,
    raw,
    serialise,
    strip,
    unwrapped,
)
from izvod.pipelines.automark.tei.notes import drop_lone_paragraph, take_own_mark
from izvod.pipelines.automark.tei.vocabulary import (
    DIVISION_TYPES,
    FORMS,
    RENAMED,
    WRAPPERS,
    declarations,
    text_elements,
)
from izvod.pipelines.formatted import Notice
from izvod.repository.describing.tei_header import header_card, language_code

DEEPEST = 100
_SPACE = re.compile(r"[ \t\r\n]+")
_TEXTS = ("text", "TEI", "teiCorpus")
_FRAME = {"text", "group", "front", "body", "back"}
_REQUIRED_PARTS = {"teiHeader", "fileDesc", "titleStmt", "publicationStmt", "sourceDesc"}
_JOINING = INLINE | {"m", "lb"}
"""Two elements that touch are two words, unless one of them is among these."""
_TOKENS = {"w", "num"}
_HUGGING = re.compile(r"^\s*\n\s*(?=[.,;:!?…»)\]])|(?<=[«(\[„])\s*\n\s*$")


def map_tei(root: Element, name: str, title: str = "", restorable: bool = True) -> Marked:
    """`name` names the file in errors; `title` serves where its header has none.

    A file that lacks even the frame of TEI P5 is mended for good: to restore it would only make the export invalid.
    """
    if local_name(root) not in ("TEI", "TEI.2", "teiCorpus") or not any(local_name(one) in _TEXTS for one in root):
        raise InputError(tr("{file} is XML, but not a TEI text. Choose a file that has TEI and text in it.", file=name))
    if root.xpath(f"boolean({'/*' * DEEPEST})"):
        raise InputError(
            tr("{file} nests elements deeper than the limit of {limit}. Simplify it.", file=name, limit=DEEPEST)
        )
    card = header_card(root)
    title = card.title or title
    first = next(root.iter("{*}text"), root)
    language = language_code(first.get(XML_LANG) or root.get(XML_LANG) or card.first("language"))
    language = language or ("ru" if re.search("[а-я]", title) else "")
    card = card if card.first("language") else card.with_values("language", language)
    restorable = restorable and _has_p5_frame(root)
    hidden: set[str] = set()
    while True:
        mapper = _Mapper(root, hidden, restorable)
        work = mapper.work(title, language)
        # Only now is it known which identifiers stayed out of sight.
        if not (lost := mapper.attributes.linked - {node.attributes.get("xml:id", "") for node in work.walk()}):
            break
        hidden |= lost
    notices = list(mapper.log.kept(_record_changes(work)) if restorable else mapper.log.losses())
    notices += _spacing_notices(root)
    markup = f"{XML_DECLARATION}{serialise(work)}\n"
    return Marked(markup, notices=notices, title=title, author=card.first("author"), language=language, card=card)


def _spacing_notices(root: Element) -> list[Notice]:
    message = tr("The file asks to keep its spaces and line ends, but each run of them became one space.")
    kept = root.xpath("//text()[ancestor::*[@xml:space][1]/@xml:space = 'preserve']")
    changed = [text.getparent().sourceline for text in kept if text.strip() and _SPACE.sub(" ", text) != text]
    return [Notice("tei-spaces", message, tr("line {line}", line=line)) for line in changed[:1]]


def _has_p5_frame(root: Element) -> bool:
    bodies = (text.xpath("*[local-name() = 'body' or local-name() = 'group']") for text in root.iter(f"{TEI}text"))
    return str(root.tag).startswith(TEI) and all(bodies)


class _Mapper:
    def __init__(self, root: Element, hidden: Set[str], is_restorable: bool) -> None:
        self._fitter = Fitter()
        self.log = MappingLog(self._fitter.moved)
        self.attributes = AttributeMapper(root, hidden, self.log)
        self._root, self._is_restorable = root, is_restorable
        self._declared = declarations()
        self._in_header = False
        # Some tools put every tag on a line of its own, and so part words from their punctuation.
        phrases = (one for text in root.iterfind("{*}text") for one in text.iter("{*}hi", "{*}orig", "{*}persName"))
        openings = [one.text or "" for one in phrases][:200]
        self._one_tag_a_line = len(openings) > 2 and all(text.startswith("\n") for text in openings if text)

    def work(self, title: str, language: str) -> TeiNode:
        root = self._root
        work = self._node(root, "TEI")
        work.attributes = {"xmlns": TEI_NAMESPACE} | work.attributes
        own_header = root.find("{*}teiHeader")
        texts = [child for child in root if local_name(child) in _TEXTS]
        self._in_header = True
        [header] = [self._blank("teiHeader")] if own_header is None else self._convert(own_header)
        for child in root:
            if child is texts[0]:
                work.content.append(text := self._whole_text(texts))
            elif local_name(child) == "standOff":
                work.content += self._convert(child)
            elif child is not own_header and child not in texts:
                work.content += self._aside(child)
        work.content.insert(0, header)
        assert isinstance(header, TeiNode)
        heading = next(node for node in header.walk() if node.name == "title")
        if not heading.text().strip():
            heading.content.append(title)
        if language:
            text.attributes["xml:lang"] = language
        return work

    def _whole_text(self, texts: list[Element]) -> TeiNode:
        """With its own parts where they are in order; otherwise everything in one body."""
        self._in_header = False
        content = [item for one in texts for item in self._convert(one)]
        self._in_header = True
        if len(content) == 1 and isinstance(text := content[0], TeiNode) and text.name == "text":
            return text
        if self._fitter.accepts(group := TeiNode("group", content)):
            return TeiNode("text", [group])
        if len(content) == 1 and isinstance(only := content[0], TeiNode):
            content = unwrapped(only)
        return TeiNode("text", [self._fitter.fit(TeiNode("body", content))])

    def _node(self, element: Element, name: str) -> TeiNode:
        origin = Origin(element, self.attributes.given(element)) if self._is_restorable else None
        return TeiNode(name, [], self.attributes.mapped(element, name), origin)

    def _blank(self, name: str) -> TeiNode:
        required = self._declared[name].model.route(START, allowed=frozenset({*_REQUIRED_PARTS, "title", "p"}))
        return TeiNode(name, [self._blank(child) for child in required or ()])

    def _aside(self, element: Element) -> list[Item]:
        """Out of the text's sight: an XML comment, an instruction, or a description that has no place."""
        if not (name := local_name(element)):
            return [raw(etree.tostring(element, encoding=str, with_tail=False))]
        self.log.set_aside.add(name)
        return [raw(kept_whole(element))] if self._is_restorable else []

    def _content(self, element: Element) -> list[Item]:
        content: list[Item] = [self._text(element.text)] if element.text else []
        is_spaced = any(child.tail for child in element)
        for child in element:
            previous = child.getprevious()
            if previous is not None and not previous.tail and _are_two_words(previous, child, is_spaced):
                content.append(" ")
            content += self._convert(child)
            if child.tail:
                content.append(self._text(child.tail))
        return content

    def _text(self, text: str) -> str:
        return _SPACE.sub(" ", _HUGGING.sub("", text) if self._one_tag_a_line else text)

    def _convert(self, element: Element) -> list[Item]:
        own = local_name(element)
        if not own or (own in ("teiHeader", "standOff", "facsimile") and self._is_in_inner_text(element)):
            return self._aside(element)
        name = self._name(element, own)
        if self._in_header and name and self._declared[name].model.kind != "mixed" and name not in INLINE:
            return self._description(element, name)
        if name != own:
            self.log.rename(own, name, element.sourceline or 0)
        node = self._node(element, name or "seg")
        if name == "milestone":
            node.attributes.setdefault("unit", "section")
        if name and self._declared[name].required - node.attributes.keys():
            name = "seg" if self._is_restorable else ""
            node = self._node(element, "seg")
        node.content = self._content(element)
        holds_blocks = any(name_of(item) in STRUCTURAL for item in node.content)
        if not name or (holds_blocks and name == "seg" and own != "seg"):
            space = "" if own in RENAMED or own in INLINE else " "
            return [space, *unwrapped(node), space]
        if name in ("q", "said") and holds_blocks:
            node = replace(self._node(element, "quote"), content=node.content)
        if name == "seg" and own != "seg":
            node.attributes["type"] = own if FORMS["type"].fullmatch(own) else "other"
        if self._one_tag_a_line and name in INLINE:
            strip(node)
        return self._finished(node)

    def _is_in_inner_text(self, element: Element) -> bool:
        """Whether it describes one text of a corpus."""
        parent = element.getparent()
        return parent is not self._root and parent is not None and local_name(parent) in _TEXTS[1:]

    def _name(self, element: Element, own: str) -> str:
        """Empty for an element that only its content is kept of."""
        parent = element.getparent()
        assert parent is not None
        above = local_name(parent)
        if self._is_restorable and not str(element.tag).startswith(TEI):
            return "seg"
        if own in WRAPPERS or (own in _FRAME and above not in (*_TEXTS, "TEI.2", "group")):
            return ""
        if own == "text" and above == "text":
            return "div" if len(parent.findall("{*}text")) > 1 else ""
        if own in self._declared and self._in_header:
            return own
        name = RENAMED.get(own, own)
        if name == "div":
            return DIVISION_TYPES.get(element.get("type", "").partition(" ")[0], name)
        if name == "p" and parent.get("type", "").startswith("stanza"):
            return "l"
        return name if name in text_elements() else "bibl" if own == "biblFull" else "seg"

    def _description(self, element: Element, name: str) -> list[Item]:
        """A part of the header that holds only elements. Whatever does not fit it is set aside."""
        node, model, state = self._node(element, name), self._declared[name].model, START
        fillers = frozenset({*_REQUIRED_PARTS, "title"} if name in _REQUIRED_PARTS else ())
        is_required = name in _REQUIRED_PARTS and next(element.iterancestors("{*}biblFull"), None) is None
        node.content += self._loose(element.text)
        for child in element:
            own = local_name(child)
            missing = model.route(state, own, fillers if is_required else frozenset()) if own else None
            converted = [] if missing is None else self._convert(child)
            if missing is not None and [name_of(item) for item in converted] == [own]:
                node.content += [*map(self._blank, missing), *converted]
                state = model.follow(state, [*missing, own])
            else:
                node.content += self._aside(child)
            node.content += self._loose(child.tail)
        missing = model.route(state, allowed=fillers | {"p"} if is_required else frozenset())
        if (
            missing is None
            or self._declared[name].required - node.attributes.keys()
            or (model.kind == "empty" and node.content)
        ):
            return self._aside(element)
        node.content += map(self._blank, missing)
        return [node]

    def _loose(self, text: str | None) -> list[Item]:
        return [raw(kept_text(escape(text.strip())))] if text and text.strip() and self._is_restorable else []

    def _finished(self, node: TeiNode) -> list[Item]:
        name = node.name
        if name == "hi" and not node.attributes and not self._is_restorable:
            return node.content
        if name == "note":
            take_own_mark(node)
        if self._declared[name].empty or (name == "gap" and not self._fitter.accepts(node)):
            content, node.content = node.content, []
            if all(map(is_blank, content)):
                return [node]
            origin, node.origin = node.origin, None
            described = content if all(map(is_unseen, content)) else [self._fitter.fit(TeiNode("note", content))]
            return between_kept_tags(origin, [node, *described])
        if name in ("text", "group") and not self._fitter.accepts(node):
            node.content = [one for item in node.content for one in _without_frame(item)]
        node = self._fitter.fit(node)
        if name in ("note", "cell", "item") and not self._is_restorable:
            drop_lone_paragraph(node)
        return [node]


def _record_changes(work: TeiNode) -> set[str]:
    """Write on each element how it differs from the source. Returns the names of the attributes so kept."""
    kept = set()
    for node in work.walk():
        if node.name == RAW or (node.origin is None and node.name in {*_REQUIRED_PARTS, "title"}):
            continue
        changes = [one for one in changes_of(node) if one.attribute != "xmlns"]
        kept |= {one.attribute.rpartition("}")[2] for one in changes if one.attribute and one.before}
        # The export drops a link to a work that is not in the edition, and then this one comes back.
        links = ((key, node.attributes.get(key, "")) for key in LINK_ATTRIBUTES)
        changes += [Change(key, None, value) for key, value in links if WORK_PATH.fullmatch(value)]
        if changes:
            node.attributes["ana"] = " ".join([*node.attributes.get("ana", "").split(), *map(str, changes)])
    return kept


def _are_two_words(first: Element, second: Element, is_spaced: bool) -> bool:
    """Whether two elements that touch need a space. Where others are spaced, tokens that touch are meant to."""
    names = {local_name(first), local_name(second)}
    if local_name(second) in NOTES or (is_spaced and names <= _TOKENS):
        return False
    return names <= NAME_PARTS or not names & {"", *_JOINING}


def _without_frame(item: Item) -> list[Item]:
    return unwrapped(item) if isinstance(item, TeiNode) and item.name in ("front", "body", "back") else [item]
