"""A DTD's declarations in plain words."""

from collections.abc import Iterable

from izvod.core.i18n import later, tr
from izvod.core.phrasing import listing
from izvod.dtd.content_model import ContentModel, Particle
from izvod.dtd.declarations import AttributeDeclaration

_TYPES = {
    "CDATA": later("Any text."),
    "ID": later("A name that is unique in the document: it starts with a letter and has no spaces."),
    "IDREF": later("The id of an element in this document."),
    "IDREFS": later("Ids of elements in this document, separated by spaces."),
    "NMTOKEN": later("One word of letters, digits, hyphens and full stops."),
    "NMTOKENS": later("Words of letters, digits, hyphens and full stops, separated by spaces."),
    "ENTITY": later("The name of a file entity that the DTD declares."),
    "ENTITIES": later("Names of file entities that the DTD declares, separated by spaces."),
}


def tags(names: Iterable[str], most: int = 8) -> str:
    return listing((f"<{name}>" for name in names), most)


def describe_content(model: ContentModel) -> str:
    if model.kind == "empty":
        return tr("Holds nothing.")
    if model.kind == "any":
        return tr("Holds text and any elements.")
    if model.kind == "elements":
        return tr("Holds {content}.", content=_describe(model.particle, outermost=True))
    if not model.children:
        return tr("Holds text only.")
    return tr("Holds text and, in any order, {elements}.", elements=tags(model.children, 12))


def describe_values(attribute: AttributeDeclaration) -> str:
    if attribute.fixed:
        return tr("Always “{value}”.", value=attribute.default)
    if attribute.values:
        return tr("One of: {values}.", values=listing(attribute.values, 20))
    return tr(_TYPES[attribute.type])


def describe_attribute(attribute: AttributeDeclaration) -> str:
    sentences = [describe_values(attribute)]
    if attribute.required:
        sentences.append(tr("Required."))
    elif attribute.default and not attribute.fixed:
        sentences.append(tr("If left out, “{value}”.", value=attribute.default))
    return " ".join(sentences)


def _describe(particle: Particle, outermost: bool = False) -> str:
    if particle.name:
        words = f"<{particle.name}>"
    elif len(particle.parts) == 1:
        words = _describe(particle.parts[0], outermost)
    else:
        parts = [_describe(part) for part in particle.parts]
        shown = [*parts[:6], "…"] if particle.is_choice and len(parts) > 7 else parts
        words = (tr(" or ") if particle.is_choice else tr(", then ")).join(shown)
        words = words if outermost and not (particle.optional or particle.repeats) else f"({words})"
    if particle.repeats and particle.optional:
        return tr("any number of {content}", content=words)
    if particle.repeats:
        return tr("one or more of {content}", content=words)
    return tr("optionally {content}", content=words) if particle.optional else words
