import pytest

from izvod.core import InputError
from izvod.dtd.text import matches
from izvod.dtd.text.edits import applied
from izvod.editor import characters
from izvod.editor.outline import outline_of
from izvod.editor.search import SearchQuery, SearchScope, TextSearch


def found(text, *query, **options):
    data = text.encode()
    return [data[match.start : match.end].decode() for match in TextSearch(data).find(SearchQuery(*query, **options))]


def replaced(text, new, *query, **options):
    data = text.encode()
    return applied(data, TextSearch(data).replace(SearchQuery(*query, **options), new)[0]).decode()


def test_a_phrase_is_found_across_inline_tags_notes_and_line_ends():
    text = '<p>Бѣлая <hi>но</hi><pb n="2"/>чь<note>бѣлая ночь</note>\n  пришла</p>'
    assert found(text, "бѣлая ночь") == ['Бѣлая <hi>но</hi><pb n="2"/>чь', "бѣлая ночь"]
    assert found(text, "чь пришла") == ["чь<note>бѣлая ночь</note>\n  пришла"]


def test_words_of_neighbouring_blocks_or_forms_do_not_run_together():
    assert found("<r><cell>да</cell><cell>ча</cell><l>да<lb/>ча</l></r>", "дача") == []
    assert found("<p>на <choice><sic>дча</sic><corr>дача</corr></choice></p>", "дача", whole_words=True) == ["дача"]
    assert found('<p>да<lb break="no"/>ча</p>', "дача") == ['да<lb break="no"/>ча']


@pytest.mark.parametrize(("scope", "count"), [(SearchScope.TEXT, 1), (SearchScope.MARKUP, 3), (SearchScope.BOTH, 4)])
def test_scopes(scope, count):
    assert len(found("<note n='note'>note</note>", "note", scope)) == count


def test_entities_are_searched_as_their_characters():
    assert found("<p>р&#x463;ка &amp; <![CDATA[<лѣсъ>]]></p>", "рѣка & <лѣсъ>") == ["р&#x463;ка &amp; <![CDATA[<лѣсъ>"]


def test_any_spelling_overlooks_old_letters_and_stress():
    assert found("<p>Лѣ́съ шумитъ, лес шумит</p>", "лес шумит", any_spelling=True) == ["Лѣ́съ шумитъ", "лес шумит"]
    assert found("<p>Лѣсъ, лес</p>", "лес") == ["лес"]


def test_replacing_text_keeps_the_tags_around_their_own_words():
    assert replaced("<p>старый <hi>домъ</hi></p>", "новый домъ", "старый домъ") == "<p>новый <hi>домъ</hi></p>"
    assert replaced("<p>а<hi>б</hi>в</p>", "", "абв") == "<p><hi></hi></p>"
    assert replaced("<p>и</p>", "<&>", "и") == "<p>&lt;&amp;&gt;</p>"


def test_groups_of_a_regular_expression_work_in_every_scope():
    assert replaced("<p>1837 г.</p>", "\\1\u00a0г.", r"(\d+) г\.", is_regex=True) == "<p>1837\u00a0г.</p>"
    assert replaced("<i>i</i>", r"<\1emph>", "<(/?)i>", SearchScope.MARKUP, is_regex=True) == "<emph>i</emph>"
    assert replaced("<p>а\\1</p>", "\\2", "\\1") == "<p>а\\2</p>"


def test_bad_patterns_get_a_message(monkeypatch):
    with pytest.raises(InputError, match="regular expression is wrong"):
        found("<p/>", "(", is_regex=True)
    with pytest.raises(InputError, match="replacement is wrong"):
        replaced("<p>а</p>", r"\5", "а", is_regex=True)
    monkeypatch.setattr(matches, "SECONDS", 0.05)
    with pytest.raises(InputError, match="too long"):
        found(f"<p>{'a' * 60}!</p>", "(a|aa)+$", is_regex=True)


def test_the_outline_nests_divisions_and_names_them():
    outline = outline_of(
        '<body><div><pb n="7"/><head>Часть <hi>I</hi><note n="*">Ея нѣтъ</note></head><!-- <div> -->'
        "<div><lg><l>Безъ заглавія</l><l>стихи</l></lg><figure><head>Рис.</head></figure></div></div><div>".encode()
    )
    assert [(one.label[:20], one.parent) for one in outline.divisions] == [
        ("Часть I", -1),
        ("Безъ заглавія стихи ", 0),
        ("div", -1),
    ]
    assert [one.label for one in outline.notes] == ["*  Ея нѣтъ"]
    assert outline.pages[0].label.startswith("7  Часть I")


def test_the_outline_knows_docbook_and_xhtml():
    assert outline_of(b"<sect1><title>A</title><para>b</para></sect1>").divisions[0].label == "A"
    html = outline_of(b"<html><div><h1>A</h1><h2>B</h2><h1>C</h1></div></html>")
    assert [(one.label, one.parent) for one in html.divisions] == [("A", -1), ("B", 0), ("C", -1)]


def test_characters_are_found_by_name_or_number():
    assert "ѳ" in characters.named("small fita")
    assert characters.named("U+0463") == ["ѣ"]
    assert characters.named("0007") == []
