"""Explains why an element's attributes do not fit the DTD."""

import re
from collections.abc import Iterator, Mapping
from itertools import count

from izvod.core.i18n import tr
from izvod.core.phrasing import listing
from izvod.dtd.declarations import AttributeDeclaration
from izvod.dtd.descriptions import describe_values
from izvod.dtd.markup import NAME_REST, NAME_START
from izvod.dtd.parser import Element, written_name
from izvod.validator import codes
from izvod.validator.document import CheckedDocument
from izvod.validator.problems import Finding, replacement
from izvod.validator.suggestions import nearest

_XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
_NAME, _TOKEN = f"[:{NAME_START}][:{NAME_REST}]*", f"[:{NAME_REST}]+"
_SHAPES = {
    **dict.fromkeys(("ID", "IDREF", "ENTITY"), _NAME),
    **dict.fromkeys(("IDREFS", "ENTITIES"), f"{_NAME}(?: +{_NAME})*"),
    "NMTOKEN": _TOKEN,
    "NMTOKENS": f"{_TOKEN}(?: +{_TOKEN})*",
}


def check_attributes(
    document: CheckedDocument, element: Element, name: str, with_namespaces: bool
) -> Iterator[Finding]:
    declared = document.grammar.attributes(name)
    given = _written_attributes(element) | (_namespace_declarations(element) if with_namespaces else {})
    for key, value in given.items():
        if key not in declared:
            yield _unknown(document, element, key, [other for other in declared if other not in given])
        elif not _fits(value, declared[key], document.grammar.entities):
            yield _wrong_value(document, element, declared[key], value)
    for attribute in declared.values():
        if attribute.required and attribute.name not in given and not attribute.name.startswith("xmlns"):
            offset = document.tag(element).after_attributes
            markup = f'{attribute.name}="{"".join(attribute.values[:1])}"'
            fix = replacement(tr("Add “{text}”", text=markup), offset, offset, f" {markup}")
            message = tr("<{name}> needs the attribute {attribute}.", name=name, attribute=attribute.name)
            yield document.finding(codes.ATTRIBUTE_MISSING, message, element, subject=attribute.name, fixes=[fix])


def check_ids(document: CheckedDocument) -> Iterator[Finding]:
    """Ids given twice, and references to ids that nothing has."""
    owners: dict[str, Element] = {}
    ids = list(_typed(document, ("ID",)))
    taken = {value for _, _, value in ids}
    for element, attribute, value in ids:
        if (first := owners.setdefault(value, element)) is not element:
            free = next(
                other for number in count(len(taken) - len(owners) + 2) if (other := f"{value}-{number}") not in taken
            )
            taken.add(free)
            message = tr("The id “{id}” already belongs to an earlier <{name}>.", id=value, name=written_name(first))
            yield document.finding_in_value(codes.ID_REPEATED, message, element, attribute, meant=[free])
    for element, attribute, value in _typed(document, ("IDREF", "IDREFS")):
        for word in value.split():
            if word not in owners:
                message = tr("No element has the id “{id}”.", id=word)
                yield document.finding_in_value(
                    codes.ID_UNKNOWN, message, element, attribute, word=word, meant=nearest(word, owners)
                )


def _typed(document: CheckedDocument, types: tuple[str, ...]) -> Iterator[tuple[Element, str, str]]:
    """Each attribute of these types in the document: its element, name and value."""
    grammar = document.grammar
    names = {
        one.name for element in grammar.elements for one in grammar.attributes(element).values() if one.type in types
    }
    for name in sorted(names):
        for value in document.root.xpath("descendant-or-self::*/@*[name() = $name]", name=name):
            declared = grammar.attributes(written_name(value.getparent())).get(name)
            if declared and declared.type in types:
                yield value.getparent(), name, value.strip(" ")


def _written_attributes(element: Element) -> dict[str, str]:
    written = {}
    for key, value in element.items():
        if key.startswith("{"):
            namespace, _, local = key[1:].rpartition("}")
            prefixes = (prefix for prefix, bound in element.nsmap.items() if prefix and bound == namespace)
            key = f"{'xml' if namespace == _XML_NAMESPACE else next(prefixes, '')}:{local}"
        written[key] = value
    return written


def _namespace_declarations(element: Element) -> dict[str, str]:
    parent = element.getparent()
    inherited = {} if parent is None else parent.nsmap
    own = {prefix: namespace for prefix, namespace in element.nsmap.items() if inherited.get(prefix) != namespace}
    return {f"xmlns:{prefix}" if prefix else "xmlns": namespace for prefix, namespace in own.items()}


def _fits(value: str, attribute: AttributeDeclaration, entities: Mapping[str, str]) -> bool:
    if attribute.type != "CDATA":
        value = " ".join(filter(None, value.split(" ")))
    if attribute.fixed:
        return value == attribute.default
    if attribute.values:
        return value in attribute.values
    if attribute.type.startswith("ENTIT") and any(entities.get(word) != "" for word in value.split()):
        return False
    if attribute.name == "xml:id" and ":" in value:
        return False
    return attribute.type not in _SHAPES or bool(re.fullmatch(_SHAPES[attribute.type], value))


def _unknown(document: CheckedDocument, element: Element, key: str, unused: list[str]) -> Finding:
    name = written_name(element)
    meant = [other for other in unused if other.endswith(f":{key}")] or nearest(key, unused)
    if meant:
        message = tr(
            "<{name}> has no attribute {attribute}. Did you mean {meant}?", name=name, attribute=key, meant=meant[0]
        )
    elif unused:
        message = tr(
            "<{name}> has no attribute {attribute}. It may have: {others}.",
            name=name,
            attribute=key,
            others=listing(unused),
        )
    else:
        message = tr("<{name}> has no attribute {attribute}. Delete it.", name=name, attribute=key)
    match = document.tag(element).attribute(key)
    if not match:
        return document.finding(codes.ATTRIBUTE_UNKNOWN, message, element, subject=key)
    fixes = [replacement(tr("Change to “{text}”", text=other), *match.span("name"), other) for other in meant]
    fixes.append(replacement(tr("Delete it"), *match.span(), ""))
    return Finding(codes.ATTRIBUTE_UNKNOWN, message, match.start("name"), match.end(), key, tuple(fixes))


def _wrong_value(document: CheckedDocument, element: Element, attribute: AttributeDeclaration, value: str) -> Finding:
    if attribute.fixed:
        meant = [attribute.default or ""]
    elif attribute.values:
        meant = nearest(value, attribute.values) or list(attribute.values[:5])
    else:
        word = re.sub(r"[^\w.-]+", "-", value).strip("-")
        forms = (word, f"id{word}") if word and attribute.type in ("ID", "NMTOKEN") else ()
        meant = [form for form in forms if _fits(form, attribute, {})][:1]
    message = tr(
        "“{value}” will not do for {attribute} in <{name}>. {expected}",
        value=value[:60],
        attribute=attribute.name,
        name=written_name(element),
        expected=describe_values(attribute),
    )
    return document.finding_in_value(codes.ATTRIBUTE_VALUE, message, element, attribute.name, meant=meant)
