"""Changing and removing entries that were written by hand."""

import pytest

from izvod.core import InputError, Refused
from izvod.dtd.markup import skeleton
from izvod.dtd.text.edits import applied
from izvod.pipelines.annotation.registers import change_entry, known_entries, remove_entry
from izvod.pipelines.annotation.revision import Revision
from izvod.validator import validate

INNER = '<place xml:id="tver"><placeName>Тверь</placeName><note>На <hi>Волге</hi>.</note></place>'
OUTER = f'<place xml:id="rus"><placeName>Русь</placeName><desc>Край.</desc><country>Россия</country>{INNER}</place>'
TEXT = skeleton("Места", f'<div type="register"><listPlace>{OUTER}</listPlace></div>')


def edited(identifier, **fields):
    """With no fields, the entry is removed."""
    revision = Revision(TEXT.encode())
    (held,) = (one for one in known_entries(revision) if one.entry.id == identifier)
    if fields:
        change_entry(revision, held, held.entry._replace(**fields))
    else:
        remove_entry(revision, held)
    return applied(TEXT.encode(), revision.edits[""]).decode()


def test_removing_a_place_takes_no_other_with_it():
    assert edited("tver") == TEXT.replace(INNER, "")
    with pytest.raises(Refused, match="holds other entries"):
        edited("rus")


def test_the_markup_of_a_note_is_not_lost_to_the_form():
    with pytest.raises(Refused, match="markup"):
        edited("tver", note="На Волге и Тверце.")


def test_a_changed_description_leaves_the_entry_valid():
    text = edited("rus", note="Страна.")
    assert "Страна." in text and "Край." not in text and list(validate(text.encode())) == []


@pytest.mark.parametrize("field", ["birth", "author"])
def test_a_place_takes_no_field_of_another_register(field):
    with pytest.raises(InputError, match="Only a"):
        edited("rus", **{field: "1135"})
