"""Books as people type them: the structure has to come from wording, metre and neighbours."""

import textwrap
from dataclasses import replace

import pytest

from izvod.pipelines.automark.marker import mark
from izvod.pipelines.automark.rules.rule_set import Rule, load_rules
from izvod.pipelines.formatted import Document, PageBreak
from izvod.pipelines.intake import convert
from tests.pipelines.automark.documents import OTHER_STANZA, PROSE, STANZA, checked, marked, outline, para, prose, texts

BLANK_VERSE = [
    "Зачем ты бродишь ночью у реки,",
    "Когда все люди добрые уснули?",
    "Я жду паром. Он должен был прийти",
    "Ещё вчера, да, видно, сел на мель.",
]
FOLK_VERSE = [
    *("Жила-была у пристани", "Старуха с внуком маленьким,", "Плела корзины ивовы", "Да сети для артельщиков."),
    *("Избушка невеликая,", "Окошко слюдяное в ней,", "Крылечко покосилося,", "А всё-таки жильё."),
]


@pytest.fixture
def typed(tmp_path):
    def read(*lines):
        (tmp_path / "book.txt").write_text("\n".join(lines), "utf-8")
        return checked(convert(tmp_path / "book.txt").markup)

    return read


def letter(day, greeting, farewell, name):
    return [f"Октября {day}.", greeting, PROSE, farewell, name, ""]


LETTERS = [
    line
    for day in (2, 11, 19)
    for line in (
        *letter(day, "Дорогой Иван Кузьмич!", "Ваша", "Ольга Сомова."),
        *letter(day + 1, "Милостивая государыня Ольга Андреевна!", "Преданный вам", "Иван Камышин."),
    )
]


def test_letters_whose_writers_take_turns_are_no_play(typed):
    text = typed(*LETTERS)
    assert [[one.tag for one in part.iter()][1:] for part in text.xpath("//div[@type='letter']")] == [
        ["opener", "dateline", "salute", "p", "closer", "salute", "signed"]
    ] * 6


def test_one_stray_line_does_not_change_the_kind(typed):
    text = typed(*LETTERS[:9], "(Уходит.)", *LETTERS[9:])
    assert (len(text.xpath("//signed")), text.xpath("//sp")) == (6, [])


def test_unrhymed_verse(typed):
    assert texts(typed("Глава II", "", *FOLK_VERSE), "//div[head]/lg/l") == FOLK_VERSE


def test_a_turned_over_line_is_one_line(typed):
    long = [
        "And the gulls that follow the wake for what the cook throws out, and the cook himself in the door,",
        "The ropes, the tar, the lantern that nobody has trimmed since the beginning of the summer,",
    ]
    first, second = ["I hear the chain run out,", long[0], "I hear them all."], [long[1], "These too are my friends."]
    wrapped = [
        textwrap.fill(line, 76, initial_indent="  ", subsequent_indent="      ") for line in (*first, "", *second)
    ]
    text = typed("At the Landing", "", *wrapped)
    assert [texts(stanza, "l") for stanza in text.iter("lg")] == [first, second]


@pytest.mark.parametrize("space", [" ", "\u00a0"])
def test_long_letter_spaced_speakers(typed, space):
    first, second = space.join("Перевозчиков"), space.join("Странник")
    text = typed("СЦЕНА II", *[first, *BLANK_VERSE[:2], second, *BLANK_VERSE[2:]] * 3)
    assert [name.replace(" ", "") for name in texts(text, "//speaker")] == ["Перевозчиков", "Странник"] * 3
    assert texts(text, "//sp//l") == BLANK_VERSE * 3


def test_no_break_spaces_after_small_words_are_not_letter_spacing(typed):
    words = f"А\u00a0я\u00a0и\u00a0не знал, и\u00a0в\u00a0о\u00a0ту пору. {PROSE}"
    assert typed(words).findtext(".//p") == words


def test_an_epigraph_with_nothing_to_set_it_apart(typed):
    text = typed("ГЛАВА II", "НОЧЛЕГ", "Не зная броду, не суйся в воду.", "Поговорка.", "", PROSE, PROSE)
    assert texts(text, "//epigraph/*") == ["Не зная броду, не суйся в воду.", "Поговорка."]
    assert [text.findtext(".//head"), text.find(".//head/lb").tail] == ["ГЛАВА II", "НОЧЛЕГ"]


def test_a_chapters_title_may_be_a_question(typed):
    titles = ["CHAPTER I. The Landing", "CHAPTER II. Where Is the Boat?", "CHAPTER III. Adrift!"]
    story = "We waited by the water until the lamps were lit, and the boy who had promised to row us over never came."
    assert outline(typed(*(line for title in titles for line in (title, "", story, "")))) == titles


def test_dates_under_poems(typed):
    dates = ["Осень 1904", "Март 1905. Тверь", "17 июня 1906"]
    text = typed(*(line for date in dates for line in ("* * *", "", *STANZA, "", date, "")))
    assert texts(text, "//div[@type='poem']/closer/dateline") == dates


def test_underscores_and_padding_go(typed):
    lines = textwrap.wrap(f"{PROSE} Об этом писали в _Речном листке_ за май. {PROSE}", 60, initial_indent="    ")
    text = typed(*(line[:8] + line[8:].replace(" ", "  ", 2) for line in lines), "", "Файл my_old_notes остался.")
    assert texts(text, "//hi[@rend='italic']") == ["Речном листке"]
    assert ["".join(one.itertext()) for one in text.iter("p")] == [
        f"{PROSE} Об этом писали в Речном листке за май. {PROSE}",
        "Файл my_old_notes остался.",
    ]


def test_verse_run_into_a_paragraph():
    text = marked(para("2.", align="center"), para(" ".join(STANZA + OTHER_STANZA)))
    assert texts(text, "//l") == STANZA + OTHER_STANZA


def test_prose_full_of_names_is_not_cut_into_lines():
    names = "Пришли Иван Петрович, Анна Львовна с Машей, доктор Сомов и его брат Николай, а за ними старик Камышин."
    assert texts(marked(prose(), prose(names), prose()), "body/p") == [PROSE, names, PROSE]


def test_noise_in_a_recognised_page_is_no_heading():
    noise = [para(words, style="Heading #1", heading_level=1, size=26) for words in ("ѵ - ь\\Щ", "11111,")]
    title = para("ПЕРЕПРАВА.", style="Heading #2", heading_level=2, size=14, align="center")
    assert outline(marked(noise[0], title, prose(), prose(), noise[1], prose())) == ["ПЕРЕПРАВА."]


SCENE = [para(f"{name}. {words}") for name, words in [("Анна", "Где же паром?"), ("Лоцман", "Не знаю, барыня.")] * 4]


def test_the_stated_kind_and_the_rules_win():
    assert len(marked(*SCENE).xpath("//sp")) == 8
    assert not marked(*SCENE, rules=replace(load_rules(), kind="prose")).xpath("//sp")
    rules = load_rules().preceded_by([Rule("paragraph", {"style": ""}, "paragraph")])
    assert not marked(*map(para, STANZA), rules=rules).xpath("//l | //*[@cert]")


def test_a_plain_case_is_sure_and_a_hard_one_is_not():
    assert 'cert="low"' not in mark(Document([para("Глава 1"), prose(), prose(), *map(prose, STANZA), prose()])).markup
    doubtful = marked(*map(para, ["Глава 1", PROSE, PROSE, "Ночлег", "Мы легли поздно.", PROSE]))
    assert "Ночлег" in texts(doubtful, "//*[@cert='low']")


def test_a_high_number_is_a_heading_only_in_a_row_of_them():
    def numbered(*numbers):
        return outline(marked(*(one for n in numbers for one in (para(n, align="center", bold=True), prose()))))

    assert (numbered("41.", "42.", "43."), numbered("1.", "2.", "137.")) == (["41.", "42.", "43."], ["1.", "2."])


def test_the_line_that_leads_into_a_poem_is_prose(typed):
    text = typed(PROSE, "", "И лоцман тихо начал песню:", "", *(f"    {line}" for line in STANZA), "", PROSE)
    assert texts(text, "//l") == STANZA


def test_a_name_or_two_in_a_long_poem_make_no_scene(typed):
    text = typed(*FOLK_VERSE * 12, "Старуха", *FOLK_VERSE[:4], "Внук", *FOLK_VERSE * 12)
    assert not text.xpath("//sp")


def test_the_title_pages_of_a_recognised_volume_open_no_divisions():
    def title(words, number):
        return para(words, align="center", bold=True, size=14 + number / 2)

    cover = [title("РѢЧНОЙ ВѢСТНИКЪ.", 20), title("ГОДЪ ВТОРОЙ.", 1), para(PageBreak("1"))]
    names = [f"ОЧЕРКЪ О {word}." for word in ("БРОДѢ", "ПАРОМѢ", "МОСТѢ", "ПЛОТАХЪ", "ЛОДКАХЪ", "ЛЬДѢ") * 3]
    articles = [block for number, name in enumerate(names) for block in (title(name, number), prose(), prose())]
    result = mark(Document([*cover, *articles], title="Untitled"), title="vestnik")
    assert (outline(checked(result.markup)), result.title) == (names, "vestnik")


def test_misread_numerals_still_head_their_chapters():
    numerals = ["I.", "II-", "ш,", "IV.", "ѵ."]
    assert (
        outline(marked(*(one for n in numerals for one in (para(n, align="center", size=12), prose(), prose()))))
        == numerals
    )
