"""Proposing names, grouping their forms, and marking them."""

import pytest

from izvod.dtd.markup import skeleton
from izvod.dtd.text.edits import applied
from izvod.dtd.text.reading_text import one_line
from izvod.pipelines.annotation.cast import PlayCast, tie_speakers
from izvod.pipelines.annotation.proposals import guess_entry, mark_names, propose_names
from izvod.pipelines.annotation.revision import Revision
from izvod.validator import validate


def loose(body):
    return Revision(skeleton("Пробный Иванов", body).encode())


def proposed(body):
    return {one.headword: (one.kind, [m.words for m in one.mentions]) for one in propose_names(loose(body), "")}


def result(revision):
    data = applied(revision.read(""), revision.edits[""])
    assert [one.message for one in validate(data) if one.severity == "error"] == []
    return data


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (
            "Вчера Иванъ Ѳедоровичъ Шуршавинъ ждалъ. Письмо отъ Шуршавина лежало у Ивана Федорыча.",
            {"Шуршавин Иван Федорович": ("person", ["Иванъ Ѳедоровичъ Шуршавинъ", "Шуршавина", "Ивана Федорыча"])},
        ),
        (
            "Тут Шуршавин ждал сына Шуршавина. Но графиня Шуршавина молчала, и к Шуршавиной не ездили.",
            {"Шуршавин": ("person", ["Шуршавин", "Шуршавина"]), "Шуршавина": ("person", ["Шуршавина", "Шуршавиной"])},
        ),
        (
            "Мы ехали изъ Москвы по Сѣнной площади, и Москва пропала. Вот она, наша Сенная площадь.",
            {
                "Москва": ("place", ["Москвы", "Москва"]),
                "Сенная площадь": ("place", ["Сѣнной площади", "Сенная площадь"]),
            },
        ),
        (
            "Вышла повесть «Белая ночь». О «Белой ночи» писал П. А. Лугов. Он сказал: «Поздно».",
            {"Лугов П. А.": ("person", ["П. А. Лугов"]), "Белая ночь": ("work", ["Белая ночь", "Белой ночи"])},
        ),
        (
            "Пришёл и Капитан. Вера спасает, и вера живет. Тут Вы правы, дай Бог. "
            "В Январѣ пришли Французскія войска. Глава XIV.",
            {},
        ),
        (
            "Из Украины приехал Евгений Дорн, и Дорн рассказал об Украине.",
            {"Дорн Евгений": ("person", ["Евгений Дорн", "Дорн"]), "Украина": ("place", ["Украины", "Украине"])},
        ),
        (
            "Отдал Петру Анна письмо.",
            {"Анна": ("person", ["Анна"]), "Петр": ("person", ["Петру"])},
        ),
    ],
)
def test_names_are_found_and_their_forms_gathered(text, names):
    assert proposed(f"<p>{text}</p>") == names


def test_a_name_that_several_people_share_is_doubtful():
    names = propose_names(loose("<p>Вошли Петр Лугов и Иван Лугов. Тут Лугов сел.</p>"), "")
    assert {one.headword: bool(one.doubt) for one in names} == {"Лугов": True, "Лугов Иван": False, "Лугов Петр": False}


def test_marking_changes_no_word_and_is_not_proposed_again():
    body = (
        '<p>Тут <hi>Анна</hi> Пет<pb n="2" break="no"/>ровна<note>О ней писал Лугов.</note> ждала '
        '<placeName rend="x">Костромы</placeName> у <persName>Анны Петровны</persName> в Твери.</p>'
        "<sp><speaker>Лугов</speaker><p>Нет.</p></sp>"
    )
    revision = loose(body)
    data, names = revision.read(""), propose_names(revision, "")
    assert mark_names(revision, "", data, names) == (5, 4)
    marked = result(revision)
    assert one_line(marked).startswith(one_line(data))
    text = marked.decode()
    assert '<persName ref="#anna-petrovna"><hi>Анна</hi> Пет<pb n="2" break="no"/>ровна</persName><note>' in text
    assert '<persName ref="#anna-petrovna">Анны Петровны</persName> в <placeName ref="#tver">Твери</placeName>' in text
    assert '<placeName rend="x" ref="#kostroma">' in text
    assert "<speaker>Лугов</speaker>" in text
    assert propose_names(Revision(marked), "") == []


def test_a_text_s_own_list_is_used_by_any_of_its_forms():
    people = (
        '<listPerson><person xml:id="s"><persName>Сомов, Иван</persName><persName>Ваня</persName></person></listPerson>'
    )
    (name,) = propose_names(loose(f"<p>Он звал Ваню, а Ивану Сомову было не до того.</p>{people}"), "")
    assert (name.held.entry.id, name.written) == ("s", ["Ваню", "Ивану Сомову"])


def test_selected_words_give_a_headword():
    assert [guess_entry(words)[::2][:2] for words in ("Петромъ Луговымъ", "Твери", "старый барин")] == [
        ("person", "Лугов Петр"),
        ("place", "Тверь"),
        ("person", "старый барин"),
    ]


def test_speakers_are_tied_to_the_cast():
    labels = ["Сторожъ.", "Анна (тихо).", "А н н а.", "Петр и Анна.", "Лугов.", "Голос."]
    revision = loose(
        '<castList><castItem>Петр Лугов, сторож.</castItem><castItem><role xml:id="a">Анна</role>, дочь</castItem>'
        "<castItem>Иван Лугов</castItem></castList>"
        + "".join(f"<sp><speaker>{label}</speaker><p>Да.</p></sp>" for label in labels)
    )
    data = revision.read("")
    assert tie_speakers(revision, "", data, PlayCast(data).speakers()) == 4
    tied = PlayCast(result(revision))
    assert [one.get("who") for one in tied.tree.descendants("sp")] == [
        "#petr-lugov",
        "#a",
        "#a",
        "#petr-lugov #a",
        "",
        "",
    ]
    assert [one.name for one in tied.speakers()] == ["Лугов", "Голос"]
