"""Finds every independent fault of an ill-formed text. libxml2 reports only the first, and often too late."""

import re
from dataclasses import dataclass
from itertools import islice

from izvod.core.i18n import tr
from izvod.dtd.grammar import Grammar
from izvod.dtd.prolog import find_doctype
from izvod.dtd.text.edits import Edit
from izvod.dtd.text.tokens import ATTRIBUTE, ATTRIBUTES, CLOSED_OPAQUE, NAME, VALUE
from izvod.validator import codes
from izvod.validator.problems import MOST_PROBLEMS, Finding, replacement, shown
from izvod.validator.syntax.characters import faulty_references, forbidden_characters
from izvod.validator.syntax.tag_pairs import TagPairer, bare_bracket

# An element with simple children, such as a paragraph with italics, is taken in one match: most of a text is those.
# The children have two attributes at most, so that the pattern itself can tell that none is repeated.
_PAIR = rb"(?:\s(?P<first>%b)=%b(?:\s(?!(?P=first)=)%b=%b)?)?" % (NAME, VALUE, NAME, VALUE)
_LEAF = rb"<(?!(?P=name)[\s/>])(?P<leaf>%b)%b(?:/>|>[^<]*+</(?P=leaf)>)[^<]*+" % (NAME, _PAIR)
_TOKEN = re.compile(
    rb"<(?:(?P<name>%b)(?P<attributes>%b)\s*+" % (NAME, ATTRIBUTES)
    + rb"(?:(?P<whole>/>|>[^<]*+(?:%b){0,20}</(?P=name)>)|(?P<open>>))" % _LEAF
    + rb"|/(?P<close>%b)\s*+>|(?P<opaque>%b)|)" % (NAME, CLOSED_OPAQUE),
    re.DOTALL,
)
_LOOSE_TAG = re.compile(rb"<(?P<close>/\s*)?(?P<name>%b)(?P<rest>[^<>]{0,2000}?)(?P<end>/\s*>|>|(?=<)|\Z)" % NAME)
_BRACKET_IN_VALUE = re.compile(rb"""<%b(?:\s+%b\s*=\s*(?:"[^"\n]*"|'[^'\n]*'))+\s*/?>""" % (NAME, NAME))
_LOOSE_ATTRIBUTE = re.compile(
    r"""[\s,]*+(?<![\w.:-])([^\W\d][\w.:-]*+)\s*(?:=\s*|(?="))(?:"([^"=]*)"|"([^"]*)"(?!\w)|'([^']*)'"""
    r"""|["'«“„”]([^"'»“”=]*)["'»“”]?(?=\s|\Z)|([^\s"']+)["']?)"""
)
_WHOLE_ATTRIBUTES = re.compile(rb"%b(?P<slash>\s*/)?" % ATTRIBUTES)
_WORDS = re.compile(rb"\S[^<\r\n]*")


@dataclass(frozen=True)
class Diagnosis:
    """The faults, and edits in ascending order that make the text well-formed enough for the other layers."""

    findings: list[Finding]
    mending: list[Edit]


def diagnose(data: bytes, grammar: Grammar | None) -> Diagnosis:
    """`data` is valid UTF-8. The grammar, if there is one, tells where an unclosed element should have ended."""
    scan = _SyntaxScanner(data, grammar)
    scan.run()
    entities = grammar.entities if grammar else {}
    findings = [
        *scan.findings,
        *scan.pairing.findings,
        *islice(forbidden_characters(data), MOST_PROBLEMS),
        *islice(faulty_references(data, scan.opaque, entities), MOST_PROBLEMS),
    ]
    edits = [*scan.makeshifts, *(edit for finding in findings for fix in finding.fixes[:1] for edit in fix.edits)]
    mending: list[Edit] = []
    for edit in sorted(edits, key=lambda edit: (edit.start, edit.end)):
        if not mending or edit.start >= mending[-1].end:
            mending.append(edit)
    return Diagnosis(findings, mending)


class _SyntaxScanner:
    def __init__(self, data: bytes, grammar: Grammar | None) -> None:
        self.data = data
        self.grammar = grammar
        self.pairing = TagPairer(data, grammar)
        self.findings: list[Finding] = []
        self.makeshifts: list[Edit] = []
        """Mending for faults that have no fix fit to offer."""
        self.opaque: list[int] = []
        self._doctype = find_doctype(data)
        self._has_root = False

    def run(self) -> None:
        data, pairing, search = self.data, self.pairing, _TOKEN.search
        offset = 0
        while match := search(data, offset):
            if not pairing.depth and not self._check_outside(offset, match):
                return
            start, offset = match.span()
            kind = match.lastgroup
            if kind == "close":
                pairing.close(match["close"], start, offset)
            elif kind == "opaque":
                self._check_opaque(start, offset)
            elif kind is None:
                offset = self._recover(start)
                if len(self.findings) > MOST_PROBLEMS:
                    return
            else:
                name, attributes = match.group("name", "attributes")
                if attributes.count(b"=") > 1:
                    self._check_repeats(*match.span("attributes"))
                (pairing.open if kind == "open" else pairing.whole)(name, start, offset)
        if not pairing.depth:
            self._check_outside(offset, None)
        pairing.finish()

    def _check_outside(self, offset: int, following: re.Match[bytes] | None) -> bool:
        """Look at what stands outside the root element; tell whether reading on makes sense."""
        end = following.start() if following else len(self.data)
        if words := _WORDS.search(self.data, offset, end):
            message = tr("“{text}” stands outside the root element. Move it in or delete it.", text=shown(words[0]))
            self.findings.append(Finding(codes.OUTSIDE_ROOT, message, *words.span()))
            self.makeshifts.append(Edit(offset, end, ""))
        if following and following["name"]:
            if self._has_root:
                message = tr(
                    "<{name}> stands after the end of the root element. Move it in, or delete the end tag before it.",
                    name=shown(following["name"]),
                )
                self.findings.append(Finding(codes.OUTSIDE_ROOT, message, end, following.end("name")))
                self.makeshifts.append(Edit(end, len(self.data), ""))
                self.opaque += [end, len(self.data)]
                return False
            self._has_root = True
        return True

    def _check_repeats(self, start: int, end: int) -> None:
        seen = set()
        for match in ATTRIBUTE.finditer(self.data, start, end):
            if match["name"] in seen:
                name = shown(match["name"])
                message = tr("The attribute {name} is given twice. Keep one.", name=name)
                fix = replacement(tr("Delete it"), *match.span(), "")
                self.findings.append(
                    Finding(codes.ATTRIBUTE_REPEATED, message, match.start("name"), match.end(), name, (fix,))
                )
            seen.add(match["name"])

    def _check_opaque(self, start: int, end: int) -> None:
        data = self.data
        self.opaque += [start, end]
        if data.startswith(b"<!--", start) and (hyphens := data.find(b"--", start + 4, end - 2)) >= 0:
            if (inner := data.find(b"<!--", start + 4, end)) >= 0 and inner + 2 == hyphens:
                message, span = tr("This comment is not closed before the next one. Add “-->”."), (start, start + 4)
            else:
                message, span = tr("A comment cannot hold “--”. Use a dash or one hyphen."), (hyphens, hyphens + 2)
            self.findings.append(Finding(codes.COMMENT_MALFORMED, message, *span))
            self.makeshifts.append(Edit(start, end, ""))
        elif start and data.startswith((b"<?xml ", b"<?xml\n", b"<?xml\t", b"<?xml\r"), start):
            if start < 1000 and data[:start].isspace():
                fix = replacement(tr("Delete the space before it"), 0, start, "")
            else:
                fix = replacement(tr("Delete it"), start, end, "")
            message = tr("Nothing may stand before the XML declaration, not even an empty line.")
            self.findings.append(Finding(codes.DECLARATION_MISPLACED, message, start, end, "", (fix,)))

    def _recover(self, start: int) -> int:
        """Make what sense can be made of a `<` that opens nothing whole; give the offset to go on from."""
        data = self.data
        if self._doctype and self._doctype.start == start:
            self.opaque += [start, self._doctype.end]
            return self._doctype.end
        for opener, closer in ((b"<!--", "-->"), (b"<![CDATA[", "]]>"), (b"<?", "?>")):
            if data.startswith(opener, start) and not data.startswith(b"<?>", start):
                message = tr("“{opener}” is never closed. Add “{closer}”.", opener=opener.decode(), closer=closer)
                self.findings.append(Finding(codes.COMMENT_MALFORMED, message, start, start + len(opener)))
                self.makeshifts.append(Edit(start, start + 1, "&lt;" if self.pairing.depth else ""))
                return start + len(opener)
        tag = _LOOSE_TAG.match(data, start)
        if not tag or not self._could_be_element(tag):
            self.findings.append(bare_bracket(start))
            return start + 1
        end, is_whole = self._mend_end_tag(tag) if tag["close"] else self._mend_start_tag(tag)
        self._has_root = True
        take = self.pairing.close if tag["close"] else self.pairing.whole if is_whole else self.pairing.open
        take(tag["name"], start, end)
        return end

    def _could_be_element(self, tag: re.Match[bytes]) -> bool:
        if tag["close"] or b'="' in tag["rest"] or not self.pairing.depth:
            return True
        return tag["name"].decode() in self.grammar.elements if self.grammar else tag["name"].isascii()

    def _mend_end_tag(self, tag: re.Match[bytes]) -> tuple[int, bool]:
        end = tag.end() if tag["end"] and b"\n" not in tag["rest"] else tag.end("name")
        self._rewrite(tag.start(), end, f"</{tag['name'].decode()}>", tr("This end tag is written wrongly."))
        return end, False

    def _mend_start_tag(self, tag: re.Match[bytes]) -> tuple[int, bool]:
        start, name = tag.start(), tag["name"].decode()
        must_be_empty = bool(self.grammar and self.grammar.is_empty(name))
        if not tag["end"] and (quoted := _BRACKET_IN_VALUE.match(self.data, start)):
            mended = "<" + quoted[0][1:].decode().replace("<", "&lt;")
            self._rewrite(start, quoted.end(), mended, tr("In a value, “<” is written &lt;."))
            return quoted.end(), mended.endswith("/>")
        if not tag["end"]:
            good = _WHOLE_ATTRIBUTES.match(self.data, tag.end("name"))
            end = good.end() if good else tag.end("name")
            is_whole = must_be_empty or bool(good and good["slash"])
            ending = "/>" if is_whole and self.data[end - 1 : end] != b"/" else ">"
            fix = replacement(tr("Add “{text}”", text=ending), end, end, ending)
            message = tr("The tag <{name}> lacks its “>”.", name=name)
            self.findings.append(Finding(codes.TAG_MALFORMED, message, start, end, name, (fix,)))
            return end, is_whole
        is_whole = tag["end"] != b">"
        rest = tag["rest"].decode()
        pairs = {match[1]: match[match.lastindex or 1] for match in _LOOSE_ATTRIBUTE.finditer(rest)}
        attributes = "".join(f' {key}="{value.replace(chr(34), "&quot;")}"' for key, value in pairs.items())
        mended = f"<{name}{attributes}{'/' * is_whole}>"
        message = tr('In <{name}>, write each attribute as name="value", with a space before it.', name=name)
        if _LOOSE_ATTRIBUTE.sub("", rest).strip():
            # Rewriting would drop something that was typed, so that is left to the user.
            self.findings.append(Finding(codes.TAG_MALFORMED, message, start, tag.end(), name))
            self.makeshifts.append(Edit(start, tag.end(), f"<{name}{'/' * is_whole}>"))
        else:
            self._rewrite(start, tag.end(), mended, message)
        return tag.end(), is_whole

    def _rewrite(self, start: int, end: int, tag: str, message: str) -> None:
        fix = replacement(tr("Change to {tag}", tag=shown(tag.encode(), 60)), start, end, tag)
        self.findings.append(Finding(codes.TAG_MALFORMED, message, start, end, "", (fix,)))
