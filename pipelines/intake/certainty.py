"""The marker's unsure decisions, which it flags with `cert="low"`."""

from izvod.dtd.grammar import load_grammar
from izvod.dtd.sources import Sources
from izvod.dtd.text.edits import Edit, applied, decoded, encoded
from izvod.dtd.text.tokens import Token, attributes, scan, value_of


def _unsure_tags(data: bytes) -> list[Token]:
    tags = scan(data) if b"cert" in data else ()
    return [
        tag
        for tag in tags
        if tag.is_element and data.find(b"cert", tag.start, tag.end) > 0 and value_of(data, tag, "cert") == "low"
    ]


def count_unsure(markup: str) -> int:
    return len(_unsure_tags(encoded(markup)))


def without_undeclared_certainty(markup: str, sources: Sources) -> str:
    """The markup without `cert` on the elements for which a project's own DTD does not declare it."""
    data = encoded(markup)
    if not (tags := _unsure_tags(data)):
        return markup
    grammar = load_grammar(sources.dtd, sources)
    written = [attributes(data, tag)["cert"] for tag in tags if "cert" not in grammar.attributes(tag.name)]
    return decoded(applied(data, [Edit(one.start, one.end) for one in written]))
