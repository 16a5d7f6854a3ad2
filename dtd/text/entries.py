"""The entries of an apparatus, which are `app` elements, and the edits that add readings to them."""

from collections.abc import Iterable
from typing import NamedTuple

from izvod.dtd.markup import escape_attribute
from izvod.dtd.text.edits import Edit, encoded
from izvod.dtd.text.tokens import TokenKind, attributes, scan_for, value_of
from izvod.dtd.text.tree import ElementNode
from izvod.dtd.text.witnesses import named_ids


class WitnessReading(NamedTuple):
    """What some witnesses, given by their ids, have in place of a lemma. Empty markup is an omission."""

    witnesses: tuple[str, ...]
    markup: str

    def source(self) -> str:
        tag = f'<rdg wit="{escape_attribute(wit_value(self.witnesses))}"'
        return f"{tag}>{self.markup}</rdg>" if self.markup else f"{tag}/>"


def wit_value(witnesses: Iterable[str]) -> str:
    return " ".join(f"#{witness}" for witness in witnesses)


def named_witnesses(data: bytes) -> set[str]:
    """The ids that any lemma or reading of the text names."""
    tags = (tag for tag in scan_for(data, ("lem", "rdg")) if tag.kind is not TokenKind.CLOSE)
    return {name for tag in tags for name in named_ids(value_of(data, tag, "wit"))}


def naming(form: ElementNode, witnesses: Iterable[str]) -> Edit:
    """Add witnesses to a lemma or a reading that already has a `wit`."""
    offset = form.start + attributes(encoded(form.start_tag))["wit"].value_end
    return Edit(offset, offset, f" {escape_attribute(wit_value(witnesses))}")


def reading_added(entry: ElementNode, reading: WitnessReading) -> Edit:
    """Put a reading after the entry's others."""
    forms = entry.elements("lem", "rdg", "rdgGrp")
    offset = forms[-1].end if forms else entry.content_start
    return Edit(offset, offset, reading.source())
