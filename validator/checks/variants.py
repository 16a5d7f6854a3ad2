"""Checks the entries of an apparatus for the usual slips. All are warnings, since the markup itself is valid."""

from collections.abc import Iterator

from lxml import etree

from izvod.core.i18n import tr
from izvod.dtd.markup import XML_ID
from izvod.dtd.parser import Element, local_name
from izvod.dtd.text.parsed import plain_text
from izvod.validator import codes
from izvod.validator.codes import Layer
from izvod.validator.document import BuiltinCheck, CheckedDocument
from izvod.validator.problems import Finding
from izvod.validator.suggestions import nearest

_SOURCES = ("witness", "listWit", "bibl", "biblStruct", "msDesc")


def check_variants(document: CheckedDocument) -> Iterator[Finding]:
    if b"<app" not in document.data:
        return
    sigla = {f"#{one.get(XML_ID)}" for name in _SOURCES for one in document.elements(name) if one.get(XML_ID)}
    for entry in document.elements("app"):
        named: set[str] = set()
        readings: set[str] = set()
        for form in entry.iterchildren("{*}lem", "{*}rdg"):
            for word in form.get("wit", "").split():
                if word in named:
                    message = tr("{siglum} is named twice in this entry. A witness has one reading.", siglum=word)
                    yield document.finding_in_value(codes.WITNESS_REPEATED, message, form, "wit", word=word)
                # The check of links reports a name that leads nowhere at all.
                elif word.startswith("#") and word not in sigla and word[1:] in document.ids:
                    message = tr("{siglum} is not in the list of witnesses.", siglum=word)
                    meant = nearest(word, sigla)
                    yield document.finding_in_value(codes.WITNESS_UNKNOWN, message, form, "wit", word=word, meant=meant)
                named.add(word)
            if local_name(form) == "rdg" and not form.get("wit", "").strip() and sigla:
                message = tr("This reading names no witness. Give it a wit attribute.")
                yield document.finding(codes.WITNESS_UNKNOWN, message, form, subject=plain_text(form, limit=40))
            if (content := _content(entry, form)) in readings:
                message = tr("This reading is the same as another in its entry. Join them, or correct one.")
                yield document.finding(codes.READINGS_EQUAL, message, form, subject=plain_text(form, limit=40))
            readings.add(content)


def _content(entry: Element, form: Element) -> str:
    """Its markup, since readings may differ only in italics; and the spaces at its edges, where the text has none."""
    previous, parent = entry.getprevious(), entry.getparent()
    before = previous.tail if previous is not None else parent.text if parent is not None else ""
    children = "".join(etree.tostring(child, encoding="unicode") for child in form)
    return " ".join(f"[{(before or '')[-1:]}{form.text or ''}{children}{(entry.tail or '')[:1]}]".split())


VARIANTS = BuiltinCheck(Layer.STRUCTURE, check_variants)
