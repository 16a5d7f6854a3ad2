import pytest

from izvod.dtd.markup import skeleton
from izvod.pipelines.automark.links.linker import link_works
from izvod.pipelines.automark.links.offers import apply_edits, compatible, edits_by_work
from izvod.pipelines.automark.links.pages import Volume
from izvod.pipelines.automark.marker import mark
from izvod.pipelines.automark.rules.rule_set import load_rules
from izvod.pipelines.formatted import Document, PageBreak
from tests.pipelines.automark.documents import checked, heading, marked, para, prose, run, texts

PEOPLE = [
    "Ветров Николай Иванович (1801—1870), лоцман 5",
    "Ветров П. С. 6",
    "Заречная Анна 5—6",
    "Мостовой Лев 6",
    "Орел И. И. 9",
]


def linked(sentence, index=PEOPLE, title="Указатель имен"):
    blocks = [heading("Брод"), prose(PageBreak("5"), "Начало."), prose(PageBreak("6"), "Середина.")]
    blocks += [prose(PageBreak("7"), sentence), heading(title), *map(para, index)]
    result = mark(Document(blocks))
    return checked(result.markup), result


def test_an_indexs_numbers_lead_to_pages_but_its_years_do_not():
    text, _ = linked("Конец.")
    assert texts(text, "//item/persName")[:2] == ["Ветров Николай Иванович", "Ветров П. С."]
    assert texts(text, "//item/ref") == ["5", "6", "5—6", "6"]
    assert texts(text, "//item/ref/@target") == ["#page=5", "#page=6", "#page=5", "#page=6"]


@pytest.mark.parametrize(
    ("sentence", "words", "entry"),
    [
        ("Говорили с Заречною долго.", "Заречною", "zarechnaya-anna"),
        ("Ждали Льва Мостового.", "Мостового", "mostovoy-lev"),
        ("Письмо къ Мостово́му.", "Мостово́му", "mostovoy-lev"),
        ("Ѣхали съ Н. И. Ветровымъ.", "Ветровымъ", "vetrov-nikolay-ivanovich"),
        ("Спросили у Петра Ветрова.", "Ветрова", "vetrov-p-s"),
    ],
)
def test_names_are_linked_in_any_form(sentence, words, entry):
    text, result = linked(sentence)
    assert texts(text, "//p/persName | //p/persName/@ref") == [words, f"#{entry}"]
    assert not result.offers


@pytest.mark.parametrize(
    ("sentence", "labels"),
    [
        ("Спросили у Ветрова.", ["Ветров Николай Иванович", "Ветров П. С."]),
        ("Орел кружил над рекой.", ["Орел И. И."]),
        ("Пришла М. Заречная.", ["Заречная Анна"]),
    ],
)
def test_doubtful_names_are_only_offered(sentence, labels):
    text, result = linked(sentence)
    assert not text.xpath("//p/persName")
    assert [offer.label for offer in result.offers] == labels
    accepted = checked(apply_edits(result.markup, edits_by_work(compatible(result.offers))[""]))
    assert len(accepted.xpath("//p/persName")) == 1
    assert texts(accepted, ".") == texts(text, ".")


NAMESAKES = ["Карл, эрцгерцог", "Лодкин Карл, племянник автора", "Мельников П. И., издатель", "Пётр, царь"]


@pytest.mark.parametrize(
    ("sentence", "sure", "labels"),
    [
        ("Вчера уехал Карл, и стало тихо.", [], ["Карл", "Лодкин Карл"]),
        ("Писали Карлу Лодкину.", ["Лодкину"], []),
        ("Зашёл Пётр Саввич.", [], ["Пётр"]),
        ("Вспомнили о Петре.", ["Петре"], []),
    ],
)
def test_a_first_name_that_may_be_anothers_is_only_offered(sentence, sure, labels):
    text, result = linked(sentence, NAMESAKES)
    assert (texts(text, "//p/persName"), [offer.label for offer in result.offers]) == (sure, labels)
    assert all(result.markup[offer.place[1] :].startswith(offer.words) for offer in result.offers)


def test_a_place_of_several_words():
    text, _ = linked(
        "Жили в Тихом Броде, а не в Тихом омуте.", ["Тихий Брод, село 5"], "Указатель географических названий"
    )
    assert texts(text, "//p/placeName") == ["Тихом Броде"]


@pytest.mark.parametrize(
    ("sentence", "made", "offered"),
    [
        ("Об этом см. с. 5.", ["с. 5"], []),
        ("Ср. выше, стр. 5—6 и 7.", ["стр. 5—6", "7"], []),
        ("Так сказано на с. 6.", [], ["с. 6"]),
        ("См.: Речной вестник. М., 1901, с. 5.", [], []),
        ("См. с. 99.", [], []),
    ],
)
def test_page_references(sentence, made, offered):
    text, result = linked(sentence)
    assert (texts(text, "//p/ref"), [offer.words for offer in result.offers]) == (made, offered)


def test_another_volume():
    work = skeleton("Брод", "<p>См. т. 2, с. 15; см. т. II, стр. 16; см. т. 3, с. 15.</p>")
    result = link_works({"T1/a": work}, load_rules(), "T1", {2: Volume("T2", {"15", "16"})}.get)
    assert texts(checked(result.texts["T1/a"]), "//ref/@target") == ["T2#page=15", "T2#page=16"]


def test_numbered_commentary_is_linked_both_ways_under_each_title():
    call = run("1", script="sup")
    text = marked(
        *(
            heading("Туман"),
            prose("Паром", call),
            heading("Брод"),
            prose("Мель", call, " и плот", run("2", script="sup")),
        ),
        *(heading("Примечания"), heading("Брод", 2), para("1. О мели."), para("Ещё о ней."), para("2. О плоте.")),
        *(heading("Туман (с. 3)", 2), para(call, " О пароме.")),
    )
    for ref, words in zip(text.iter("ref"), ["О пароме.", "О мели. Ещё о ней.", "О плоте."], strict=True):
        (note,) = text.xpath("//note[@xml:id = $id]", id=ref.get("target")[1:])
        assert texts(note, ".") == [words]
        assert note.get("target") == f"#{texts(ref, '@xml:id')[0]}"


def test_linking_changes_nothing_else_and_nothing_twice():
    body = "<p  rend='x'><pb n='5'/>См.&#160;с.&#160;5 <!-- см. с. 5 --> &amp;"
    body += " <note type='comment'>см. с. 5</note></p>\r\n"
    once = link_works({"A/a": skeleton("Брод", body)}, load_rules(), "A").texts
    assert once["A/a"] == skeleton("Брод", body.replace("с.&#160;5", '<ref target="A#page=5">с.&#160;5</ref>'))
    assert not link_works(once, load_rules(), "A").texts


def test_an_index_of_several_volumes_leads_to_each_volumes_own_pages():
    entries = [
        "Ветров Н. И. — I, 15; II, 15, <hi>16</hi>; III, 15",
        "Сомов П. — т. 2: 16",
        "Карл II, 15",
        "Лосева А. Т. 15",
    ]
    items = "".join(f"<item>{entry}</item>" for entry in entries)
    work = skeleton("Указатель", f'<div type="index"><pb n="2"/><pb n="15"/><list>{items}</list></div>')
    volumes = {1: Volume("T1", {"15"}), 2: Volume("T2", {"2", "15", "16"})}
    result = link_works({"T4/a": work}, load_rules(), "T4", volumes.get)
    pages = [target.replace("#page=", " ") for target in texts(checked(result.texts["T4/a"]), "//ref/@target")]
    assert pages == ["T1 15", "T2 15", "T2 16", "T2 16", "T4 15", "T4 15"]


def test_several_calls_in_a_row_and_dates_within_a_commentary():
    notes = ["1. Первое.", "2. Второе.", "12. V. 1851 года.", "1812. Год войны."]
    text = marked(heading("Брод"), prose("Паром", run("1, 2", script="sup")), heading("Примечания"), *map(para, notes))
    assert texts(text, "//ref/@target") == ["#note-1", "#note-2"]
    assert texts(text, "//note/p") == ["Второе.", *notes[2:]]


def test_an_index_keeps_its_letters_and_an_entry_that_a_page_cuts():
    name, g, m = (para(words, align="center", bold=True) for words in ("Указатель имен", "Г", "М"))
    index = [name, g, para("Громов Н. И. 5,"), para("- 6 -"), para("6"), m, para("Мостовой Л. 5")]
    text = marked(para("- 5 -"), prose(), *index)
    assert texts(text, "//div[@type='index']/div/head") == ["Г", "М"]
    assert texts(text, "//item") == ["Громов Н. И. 5, 6", "Мостовой Л. 5"]
