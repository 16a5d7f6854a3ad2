"""The Russian catalogue is in step with the source, and its compiled form with it."""

import io
import re
from gettext import GNUTranslations
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.frontend import CommandLineInterface
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

from izvod.core.i18n import catalog_file, in_context, tr_into, tr_plural
from izvod.core.message_extractor import extract

ROOT = Path(__file__).parents[1]


def read(path):
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def keys(catalog):
    return {(message.context, message.id) for message in catalog if message.id}


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def fields(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    path = tmp_path_factory.mktemp("messages") / "izvod.pot"
    arguments = ["pybabel", "-q", "extract", "-F", ROOT / "pyproject.toml", "-o", path, ROOT]
    CommandLineInterface().run(list(map(str, arguments)))
    return read(path)


@pytest.fixture(scope="module")
def russian():
    return read(catalog_file("ru").with_suffix(".po"))


def test_no_message_is_missing(template, russian):
    assert keys(template) - keys(russian) == set()


def test_no_message_is_unused(template, russian):
    assert keys(russian) - keys(template) == set()
    assert not russian.obsolete


def test_no_translation_is_empty_or_fuzzy(russian):
    assert [one.id for one in russian if one.fuzzy or not all(forms(one.string))] == []


def test_translations_keep_their_placeholders(russian):
    assert list(russian.check()) == []
    pairs = [(forms(one.id)[-1], form) for one in russian if one.id for form in forms(one.string)]
    assert [english for english, form in pairs if fields(english) != fields(form)] == []


def test_the_compiled_catalogue_is_in_step(russian):
    compiled = io.BytesIO()
    write_mo(compiled, russian)
    # The header is left out: it names the tool that compiled the file.
    shipped, fresh = (io.BytesIO(data) for data in (catalog_file("ru").read_bytes(), compiled.getvalue()))
    assert GNUTranslations(shipped)._catalog | {"": ""} == GNUTranslations(fresh)._catalog | {"": ""}, (
        "Run `pybabel compile -D izvod -d resources/translations`."
    )


def test_messages_are_found_inside_f_strings_and_other_messages():
    source = b"""f"{tr('One')}"; tr("Two {more}", more=tr("Three")); tr(TABLE["key"])"""
    assert [found[2] for found in extract(io.BytesIO(source), ["tr"])] == [("One",), ("Two {more}",), ("Three",)]


def test_a_message_assembled_from_parts_is_refused(tmp_path):
    (tmp_path / "module.py").write_text('tr(f"Open {name}")')
    with (tmp_path / "module.py").open("rb") as file, pytest.raises(ValueError, match=r"module\.py:1"):
        list(extract(file, ["tr"]))


@pytest.mark.parametrize("text", ["", "A title of the user's {own}"])
def test_what_is_no_message_stays_as_it_is(text):
    assert tr_into("ru", text) == text


@pytest.mark.parametrize(
    ("code", "count", "expected"),
    [
        ("en", 1, "They will make 1 work."),
        ("en", 21, "They will make 21 works."),
        ("ru", 21, "Из них получится 21 произведение."),
        ("ru", 3, "Из них получится 3 произведения."),
        ("ru", 5, "Из них получится 5 произведений."),
        ("ru", 112, "Из них получится 112 произведений."),
    ],
)
def test_a_count_chooses_its_form(monkeypatch, code, count, expected):
    monkeypatch.setenv("IZVOD_LANGUAGE", code)
    assert tr_plural("They will make {count} work.", "They will make {count} works.", count=count) == expected


def test_a_context_chooses_the_translation():
    words = ["Move", in_context("database", "Move"), in_context("pages", "Move")]
    assert [tr_into("ru", word) for word in words] == ["Переместить", "Перенести", "Переставить"]
    assert [tr_into("en", word) for word in words] == ["Move"] * 3


def test_the_english_has_one_word_for_one_thing(template):
    rejected = re.compile(r"(?i)\b(mend(s|ed)?|clash(es)?|page marks?)\b|\w → [A-Z]")
    assert [text for one in template for text in forms(one.id) if rejected.search(text)] == []


def test_the_russian_has_one_word_for_one_thing(russian):
    rejected = re.compile(r"Izvod|(?<!«)(?<!^)Извод|^Извод.|[Пп]родвин|[Зз]аморо[жз]|[Аа]льтернативн|заголовочн")
    assert [text for one in russian if one.id for text in forms(one.string) if rejected.search(text)] == []
