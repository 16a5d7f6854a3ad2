"""Texts with no formatting at all, where everything is typed."""

import pytest

from izvod.core import InputError
from izvod.pipelines.automark.marker import mark
from izvod.pipelines.automark.rules import patterns
from izvod.pipelines.automark.rules.rule_set import load_rules
from izvod.pipelines.formatted import Document
from tests.pipelines.automark.documents import PROSE, STANZA, checked, marked, para, source, texts

PAGE = " ".join([PROSE] * 4)


def typed(*lines):
    return marked(*map(para, lines))


def test_a_note_that_runs_over_to_the_next_page_is_joined_and_its_rules_are_told():
    lines = [f"{PROSE} Лоцман* ждал у пере-", "____", "* Имя его не сохра-", "- 8 -", f"правы. {PROSE[:-1]},"]
    result = mark(Document([*map(para, [*lines, "____", "нилось.", "- 9 -", "и все молчали."])]))
    text = checked(result.markup)
    assert texts(text, "//note") == ["Имя его не сохранилось."]
    assert (len(text.xpath("body/p")), texts(text, "//p/pb/@n")) == (1, ["8", "9"])
    assert [notice.code for notice in result.notices] == ["note-rule"]


def test_starred_emphasis_calls_no_note():
    lines = ["Это *очень* важно. Нужно взять:", "* хлеб и соль", "* воду"]
    assert texts(typed(*lines), "body/p") == lines


@pytest.mark.parametrize(
    ("line", "closes"), [("Конец.", True), ("Конец первой части", True), ("Конец был близок.", False)]
)
def test_a_sentence_about_the_end_is_no_closing_line(line, closes):
    assert bool(typed(PROSE, PROSE, line).xpath("//trailer")) == closes


@pytest.mark.parametrize("form", ["{{{}}}", "/{}/", "<{}>", "[с. {}]"])
def test_page_numbers_within_the_text(form):
    a, b, c, d, e = map(form.format, range(7, 12))
    text = typed(f"{a} {PAGE} У пере{b}правы {PAGE} ждал {c} нас {PAGE} кто-{d}то {PAGE} из пере- {e} возчиков.")
    assert texts(text, "//body/pb/@n") == ["7"]
    assert source(text, "body/p").replace(PAGE, "…") == (
        '<p>… У пере<pb n="8" break="no"/>правы … ждал <pb n="9"/>нас … кто-<pb n="10" break="no"/>то … '
        'из пере<pb n="11" break="no"/>возчиков.</p>'
    )


@pytest.mark.parametrize("form", ["{page} слово{{{n}}} и", "{page} См. [{n}] и", "Пункт /{n}/ и", "{page} См. /{n}/."])
def test_calls_and_citations_are_not_pages(form):
    assert not typed(*(form.format(page=PAGE, n=n) for n in range(1, 6))).xpath("//pb")


def test_a_play_with_a_bare_name_in_its_cast_and_plain_directions():
    cast = ["Действующие лица", "Сомов, помещик.", "Анна.", "Ямщик.", "Действие первое"]
    speeches = ["Сомов. Приехали.", "Анна. Где же паром?", "Сомов. Эй!", "Слышен колокольчик.", "Анна. Не кричи."]
    text = typed(*cast, *speeches, "Ямщик. Готово.", "Сомов машет рукой.", "Анна. Всегда так.")
    assert texts(text, "//role") == ["Сомов", "Анна", "Ямщик"]
    assert texts(text, "//speaker") == ["Сомов.", "Анна.", "Сомов.", "Анна.", "Ямщик.", "Анна."]
    assert texts(text, "//stage") == ["Слышен колокольчик.", "Сомов машет рукой."]


@pytest.mark.parametrize(
    ("lines", "title"),
    [
        (STANZA, "Над тихой заводью туман…"),
        (["БРОД", PROSE, "НОЧЛЕГ", PROSE], "БРОД"),
        (["Глава 1", PROSE, "Глава 2", PROSE], "file"),
        (["БРОД", PROSE] * 5, "file"),
        ([PROSE, PROSE], "file"),
    ],
)
def test_a_work_with_no_title_is_known_by_its_opening(lines, title):
    assert mark(Document([*map(para, lines)]), title="file").title == title


@pytest.mark.parametrize(
    "rules",
    [
        "[[paragraph]]\npattern = '^(a|aa)+$'\nbecomes = 'verse'",
        *(f"[patterns]\n{name} = '(a|aa)+$'" for name in ("caption", "chapter", "section", "page_reference")),
    ],
)
def test_a_pattern_that_would_search_for_ever_is_refused(tmp_path, monkeypatch, rules):
    monkeypatch.setattr(patterns, "_PATIENCE_SECONDS", 0.05)
    (tmp_path / "own.toml").write_text(rules, "utf-8")
    with pytest.raises(InputError, match="takes too long"):
        marked(*map(para, ["- 1 -", "a" * 80 + " 1!", "- 2 -", PROSE]), rules=load_rules(tmp_path / "own.toml"))


@pytest.mark.parametrize(
    ("end", "start", "joined", "told"),
    [
        ("1812-", "1813", "1812-1813", False),
        ("5-", "го", "5-го", False),
        ("изъ-", "за", "изъ-за", False),
        ("объ-", "явленіе", "объявленіе", False),
        ("well-", "known", "wellknown", True),
    ],
)
def test_a_cut_word_gets_no_space_and_loses_no_hyphen_in_silence(end, start, joined, told):
    result = mark(Document([para(f"{PROSE} Тут {end}"), para("- 8 -"), para(f"{start} {PROSE}")]))
    assert texts(checked(result.markup), "body/p") == [f"{PROSE} Тут {joined} {PROSE}"]
    assert [end + start in notice.message for notice in result.notices] == [True] * told


def test_running_heads_typed_with_their_page_numbers():
    heads = ["12   БРОД", "ГЛАВА ПЕРВАЯ   13", "14   БРОД", "ГЛАВА ПЕРВАЯ   15"]
    text = typed(*(line for head in heads for line in (head, f"права. {PAGE} Тут пере-")))
    assert texts(text, "//pb/@n") == ["12", "13", "14", "15"]
    assert texts(text, "//fw") == ["БРОД", "ГЛАВА ПЕРВАЯ"] * 2
    assert (len(text.xpath("//p/pb[@break]")), text.xpath("//head")) == (3, [])


def test_numbered_sonnets_are_not_running_heads():
    assert not typed(*(line for number in range(1, 6) for line in (f"Сонет  {number}", PAGE))).xpath("//pb | //fw")


def test_chapters_with_bare_numbers_are_not_pages():
    lines = ["1", "", PROSE, "", "2", "", f"и вот {PROSE}", "", "3", "", PROSE]
    text = marked(*(para(line) if line else para() for line in lines))
    assert (texts(text, "//div/head"), text.xpath("//pb")) == (["1", "2", "3"], [])


@pytest.mark.parametrize("words", [("Понедельник", "Вторник"), ("Да", "Нет")])
def test_a_diary_or_an_argument_is_no_play(words):
    assert not typed(*(f"{word}. {PROSE}" for word in words * 3)).xpath("//sp")


def test_directions_in_square_brackets_and_after_a_comma():
    lines = ["Сомов. Приехали.", "Анна, устало. Где паром?", "Сомов. Там.", "[Входит ямщик.]", "Анна. Да.", "Анна. Ну!"]
    text = typed(*lines)
    assert (len(text.xpath("//sp")), texts(text, "//stage")) == (5, ["[Входит ямщик.]"])


def test_an_epigraph_set_in_by_spaces():
    text = typed("Глава 1", *(" " * 20 + line for line in (STANZA[2], STANZA[3])), " " * 30 + "Сомов", PROSE, PROSE)
    assert (texts(text, "//epigraph//l"), texts(text, "//epigraph/bibl")) == (STANZA[2:], ["Сомов"])


def test_a_list_of_goods_is_not_verse():
    assert not typed(PROSE, "хлеба два фунта,", "соли полфунта,", "масла три фунта,", "чаю полтора фунта.").xpath("//l")
