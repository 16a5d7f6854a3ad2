import pytest

from izvod.core import InputError
from izvod.repository.describing import Card, Field
from izvod.repository.describing.card import card_changes
from izvod.repository.describing.profile import load_profile


def test_a_card_survives_json_with_its_order_and_languages():
    card = Card(
        [Field("title", "Зима"), Field("title", "Winter", "en"), Field("author", 'О"Нил, А.'), Field("note", " ")]
    )
    assert Card.loads(card.dumps()) == card
    assert len(card) == 3
    assert (card.first("title", language="en"), card.first("title", language="fr"), card.first("year")) == (
        "Winter",
        "Зима",
        "",
    )


def test_changing_a_field_keeps_its_place():
    card = Card.of(title="Зима", author=["А", "Б"], year="1913")
    changed = card.with_values("author", "В")
    assert changed == Card.of(title="Зима", author="В", year="1913")
    assert [change.name for change in card_changes(card, changed.with_values("year"))] == ["author", "year"]


@pytest.mark.parametrize("word", ["author", "Автор", "creator", "dc.contributor.author", " AUTHOR "])
def test_a_field_is_found_by_any_of_its_names(word):
    assert load_profile().resolve(word) == "author"


def test_a_work_inherits_the_imprint_but_not_the_title_or_pages():
    book = Card.of(title="Альманах", author="Ветров, А.", year="1913", pages="200", shelf_mark="А 1/2")
    card = load_profile().inherit(Card.of(author="Лугов, Б."), book)
    assert card == Card.of(author="Лугов, Б.", year="1913", shelf_mark="А 1/2")


def test_a_project_changes_only_what_differs(tmp_path):
    (tmp_path / "profile.toml").write_text(
        '[fields.genre]\nwords = ["ода"]\nclosed = true\nrequired = ["work"]\n'
        '[fields.metre]\nlabel = { en = "Metre", ru = "Размер" }\n[fields.doi]\nremove = true\n',
        encoding="utf-8-sig",
    )
    profile = load_profile(tmp_path)
    assert profile.resolve("размер") == "metre"
    assert profile.dublin_core("metre") == ("description", "metre")
    assert profile.resolve("doi") is None
    assert profile.missing(Card.of(title="Зима"), "work") == ["genre"]
    assert profile.problems(Card.of(title="Зима", genre="ода"), "work") == []
    assert len(profile.problems(Card.of(title=["Зима", "Лето"], genre="сонет"), "work")) == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[fields.genre]\nrequierd = []", "fields.genre.requierd"),
        ('[fields.genre]\nrequired = ["poem"]', "fields.genre.required"),
        ("[fields", "not valid TOML"),
        ("format = 2", "another version"),
        ("extend = false", "no field “title”"),
    ],
)
def test_a_bad_profile_is_named(tmp_path, text, cause):
    (tmp_path / "profile.toml").write_text(text)
    with pytest.raises(InputError, match=f"profile.toml.*{cause}"):
        load_profile(tmp_path)
