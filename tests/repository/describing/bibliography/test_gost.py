import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from izvod.repository.describing import Card
from izvod.repository.describing.bibliography.citation import format_description, short_name
from izvod.repository.describing.bibliography.gost import parse_description, redescribed, split_descriptions

STRICT = [
    "Ветров, А. Н. Зимний путь : повесть / А. Н. Ветров ; под ред. Б. В. Луговского. — 2-е изд., испр. — "
    "Москва : Заря, 2019. — XII, 215, [1] с. : ил. ; 21 см. — (Русская проза ; т. 5). — ISBN 978-5-00-000000-2.",
    "Лугова, Е. О стихе // Вестник словесности. — 2020. — Т. 5, № 3. — С. 12–19. — URL: https://example.org/a//b.",
    "Ветров, А. Сочинения. В 3 т. Т. 2. Письма. — М. : Заря ; СПб. : Нева, 1999. — 400 с.",
    "Ветров, А. Метель // Сочинения. Т. 1 / сост. Е. Лугова. — Л. : Заря, 1960. — С. 5—9.",
    "Field, J. R. Northern verse. — Oxford : Lantern Press, 1956. — 199 p.",
]


@pytest.mark.parametrize("text", STRICT)
def test_a_strict_description_formats_back_as_it_was(text):
    assert format_description(parse_description(text)) == text


def test_every_area_reaches_its_field():
    card = parse_description(STRICT[0] + " — Текст : непосредственный.").with_values("citation")
    assert {name: card.first(name) for name in card.names()} == {
        "author": "Ветров, А. Н.",
        "title": "Зимний путь",
        "subtitle": "повесть",
        "responsibility": "А. Н. Ветров ; под ред. Б. В. Луговского",
        "editor": "Луговский, Б. В.",
        "edition": "2-е изд., испр.",
        "place": "Москва",
        "publisher": "Заря",
        "year": "2019",
        "pages": "XII, 215, [1]",
        "illustrations": "ил. ; 21 см",
        "series": "Русская проза ; т. 5",
        "isbn": "978-5-00-000000-2",
        "short_name": "Ветров 2019",
    }


@pytest.mark.parametrize(
    "text",
    [
        "Ветров А. Н. Зимний путь [Текст]. – М.: Заря, 1913. – 96 с.",
        "Ветров А.Н. Зимний путь.-М.: Заря, 1913.-96 с.",
        "12. Ветров\xa0А.\xa0Н. Зимний путь. М.: Заря,\n1913. 96 с.",
        'А. Н. Ветров. Зимний путь. М., "Заря", 1913 г. 96 с.',
        "Зимний путь / А. Н. Ветров. -- М. : Заря, 1913. -- 96 с.",
    ],
)
def test_the_same_book_typed_in_other_ways(text):
    card = parse_description(text)
    found = [card.first(name) for name in ("author", "title", "place", "publisher", "year", "pages")]
    assert found == ["Ветров, А. Н.", "Зимний путь", "М.", "Заря", "1913", "96"]


@pytest.mark.parametrize(
    "title",
    ["А. Н. Ветров в письмах друзей", "Стихи 1905—1913 годов", "Кто там?", "Письма (Часть I: 1900)", "Жизнь — сон"],
)
def test_titles_that_look_like_other_areas(title):
    card = parse_description(f"{title}. — Тверь, 1990.")
    assert (card.title, card.first("author"), card.first("year")) == (title, "", "1990")


@pytest.mark.parametrize(
    ("text", "volume"),
    [
        ("Сочинения : в 3 т. Т. 2 : Письма 1900—1903. — М. : Заря, 1952. — 624 с.", "2"),
        ("Сочинения : в 3 т. Т. 2: Письма 1900—1903. М.: Заря, 1952.", "2"),
        ("Сочинения : в 3 т. — Т. 2 : Письма 1900—1903. — М., 1952.", "2"),
        ("Сочинения : в 3 т. : Т. 2 : Письма 1900—1903. — М., 1952.", "2"),
        ("Сочинения : в 3 т. Кн. 2 : Письма 1900—1903. — М., 1952.", "Кн. 2"),
        ("Сочинения : в 3 т. Т. 2, кн. 1 : Письма 1900—1903. — М., 1952.", "2, кн. 1"),
        ("Сочинения : в 3 т. / сост. Е. Лугова. Т. 2 : Письма 1900—1903. — М., 1952.", "2"),
        ("Сочинения : в 3 т. — М. : Заря, 1950—1955. — Т. 2 : Письма 1900—1903. — 1952. — 300 с.", "2"),
    ],
)
def test_a_volume_of_a_set_has_its_own_title(text, volume):
    card = parse_description(f"Ветров А. Н. {text}")
    found = [card.first(name) for name in ("title", "set_title", "volume", "year", "subtitle", "note")]
    assert found == ["Письма 1900—1903", "Сочинения : в 3 т.", volume, "1952", "", ""]
    again = parse_description(format_description(card))
    assert (again.title, again.first("volume")) == (card.title, volume)


def test_a_work_is_described_within_its_book():
    book = Card.of(title="Северный альманах", volume="2", place="СПб.", year="1913", pages="200")
    work = Card.of(title="Метель", author="Ветров, Алексей Николаевич", pages="5–9")
    assert format_description(work, book) == "Ветров, А. Н. Метель // Северный альманах. Т. 2. — СПб., 1913. — С. 5–9."


def test_a_second_description_leaves_nothing_of_the_first_but_keeps_what_was_typed():
    card = parse_description(STRICT[0]).with_values("shelf_mark", "А 1/2")
    card = redescribed(card, parse_description(STRICT[4]))
    assert (format_description(card), card.first("shelf_mark")) == (STRICT[4], "А 1/2")


def test_short_names():
    assert short_name(Card.of(author=["Ветров, А.", "Б. Лугов"], year="[1913]")) == "Ветров, Лугов 1913"
    assert short_name(Card.of(author=["А, А.", "Б, Б.", "В, В."], title="Зима")) == "А и др."
    assert short_name(Card.of(title="Северный альманах на 1913 год", year="1912")) == "Северный альманах 1912"


def test_wrapped_lines_of_a_numbered_list_are_joined():
    text = "1. Ветров А. Зима.\n— М.: Заря,\n1913. — 96 с.\n\n2. Лугов Б. Лето. — М., 1914.\n"
    assert [line for line, _ in split_descriptions(text)] == [1, 5]


@given(st.text("Аб. ,:;/—-()[]19ТМ", max_size=60))
def test_any_text_is_kept_whole_and_gives_a_title(text):
    card = parse_description(f"Я{text}")
    assert card.title
    assert card.first("citation") == " ".join(f"Я{text}".split())
    assert format_description(card)


def test_cite_prints_json(izvod):
    fields = json.loads(izvod("cite", STRICT[1], "--json").out)
    assert (fields["author"], fields["year"], fields["pages"], fields["place"]) == ("Лугова, Е.", "2020", "12–19", "")
    assert izvod("cite", " ").status == 2
    assert izvod("cite", "слово " * 1000).status == 2


@pytest.mark.parametrize("title", ["Стихотворенія А. Вѣтрова", "Письма А. Н. Ветрова к брату"])
def test_a_title_that_names_its_author_is_no_heading(title):
    card = parse_description(f"{title}. — СПб. : Заря, 1887. — 212 с.")
    assert (card.title, card.values("author"), card.first("year")) == (title, (), "1887")


def test_a_dissertation_is_counted_in_leaves():
    text = "Лугова, Е. В. Поэтика парома. — Тверь, 2004. — 180 л."
    assert format_description(parse_description(text)) == text


@pytest.mark.parametrize(
    ("printed", "surname"),
    [("Луговского", "Луговский"), ("Полевого", "Полевой"), ("Белого", "Белый"), ("Горького", "Горький")],
)
def test_an_editors_surname_leaves_the_genitive(printed, surname):
    assert parse_description(f"Сборник / под ред. Б. В. {printed}. — М., 1913.").first("editor") == f"{surname}, Б. В."


def test_a_name_written_in_full_heads_a_description_by_its_surname():
    assert format_description(Card.of(title="Зима", author="Андрей Николаевич Ветров")).startswith("Ветров, А. Н. Зима")
