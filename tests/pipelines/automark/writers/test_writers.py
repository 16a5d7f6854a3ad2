"""What a reader states outright is written as it stands."""

import copy
import re
from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from izvod.pipelines.automark.marker import mark
from izvod.pipelines.automark.writers.loose_file import write_marked
from izvod.pipelines.formatted import (
    Bookmark,
    Cell,
    Document,
    Formula,
    IndexEntry,
    Layout,
    LineBreak,
    Look,
    Note,
    PageBreak,
    Paragraph,
    Picture,
    Run,
    RunningHead,
    Table,
    paragraphs,
)
from tests.pipelines.automark.documents import (
    PROSE,
    STANZA,
    checked,
    heading,
    marked,
    outline,
    para,
    prose,
    run,
    source,
    texts,
)


def test_heading_styles_nest_and_get_readable_identifiers():
    text = marked(
        *(heading("Часть первая"), heading("Глава I", 3), prose(), heading("Встрѣча", 2), prose()),
        *(heading("Часть вторая"), heading("Глава I", 3), prose(), heading("1812")),
    )
    assert outline(text) == ["Часть первая", " Глава I", " Встрѣча", "Часть вторая", " Глава I", "1812"]
    assert texts(text, "//div/@xml:id") == [
        *("chast-pervaya", "chast-pervaya-glava-i", "vstrecha"),
        *("chast-vtoraya", "chast-vtoraya-glava-i", "part-1812"),
    ]


def test_type_language_and_links():
    text = marked(
        para(
            *("a < b ", run("очень", italic=True, size=10), run(" важно", italic=True, size=12), " "),
            *(run("bonjour", language="fr-FR"), run("2", script="sup"), Bookmark("место 1"), Bookmark("_GoBack")),
            *(Run("сюда", link="#место 1"), Run("сайт", link="https://example.org/a b")),
        )
    )
    assert source(text, "//body/p") == (
        '<p>a &lt; b <hi rend="italic">очень важно</hi> <foreign xml:lang="fr">bonjour</foreign><hi rend="sup">2</hi>'
        '<anchor xml:id="mesto-1"/><ref target="#mesto-1">сюда</ref><ref target="https://example.org/a%20b">сайт</ref></p>'
    )


def test_a_link_to_nowhere_and_a_control_character_are_reported():
    result = mark(Document([para(Run("сюда", link="#нет"), " и \x01")]))
    assert texts(checked(result.markup), "//body/p") == ["сюда и �"]
    assert [notice.code for notice in result.notices] == ["link-lost", "control-character"]


def test_notes_comments_formulas_index_entries_and_running_heads():
    notes = [Note([para("Внизу.")], "foot", "*"), Note([para("Раз."), para("Два.")], "end", "i")]
    comment = Note([para("Проверить")], "comment", author="Н. Ветрова")
    text = marked(
        RunningHead([para("Переправа")]), para("Текст", *notes, comment, Formula("x<y"), IndexEntry(("река", "брод")))
    )
    assert texts(text, "//note/@n") == ["*", "i"]
    assert texts(text, "//note[@place='end']/p") == ["Раз.", "Два."]
    assert texts(text, "//note[@type='comment'] | //fw | //formula | //index/index/term") == [
        "Переправа",
        "Проверить",
        "x<y",
        "брод",
    ]


def test_lists_tables_and_captions():
    items = [
        Paragraph([Run(word)], label=label, list_level=level)
        for word, label, level in [("раз", "1.", 1), ("внутри", "•", 2), ("два", "2.", 1)]
    ]
    table = Table([[Cell([para("Шапка")], columns=2)], [Cell([para("а")]), Cell([Table([[Cell([para("б")])]])])]], 1)
    text = marked(
        *items, para("Таблица 1. Броды"), table, para(Picture("вид 1.png", "Река")), para("Вид с горы", style="caption")
    )
    assert texts(text, "//body/list[@type='ordered']/item/@n") == ["1.", "2."]
    assert texts(text, "//item/list[@type='bulleted']/item") == ["внутри"]
    assert texts(text, "//table/head | //row[@role='label']/cell[@cols=2] | //cell//cell") == [
        "Таблица 1. Броды",
        "Шапка",
        "б",
    ]
    assert (
        source(text, "//figure")
        == '<figure><graphic url="вид%201.png"/><figDesc>Река</figDesc><head>Вид с горы</head></figure>'
    )


def test_the_printed_title_comes_before_the_files_own():
    assert mark(Document([para("Переправа", style="title"), prose()], title="Шаблон")).title == "Переправа"
    assert mark(Document([heading("Переправа"), prose()], title="Шаблон")).title == "Переправа"
    assert mark(Document([prose()], title="Брод"), title="файл").title == "Брод"
    assert mark(Document([prose()]), title="файл").title == "файл"


def test_a_picture_never_overwrites_another(tmp_path):
    for name, content in (("a", b"one"), ("b", b"two")):
        write_marked(
            mark(Document([para(Picture("image1.png"))], files={"image1.png": content})), tmp_path / f"{name}.xml"
        )
    (url,) = texts(checked((tmp_path / "b.xml").read_bytes()), "//@url")
    assert ((tmp_path / "image1.png").read_bytes(), (tmp_path / url).read_bytes()) == (b"one", b"two")


# Phrases that the passes look for, so that chance sets all of them off.
CUES = [
    *(PROSE, *STANZA, "Глава I", "Часть вторая", "Явление 2", "II", "* * *", "— 12 —", "13", "14", "Анна.", "Пётр"),
    *(
        "(уходит)",
        "Анна. Да.",
        "Пётр (тихо). Нет.",
        "слово*",
        "* Сноска",
        "1) Сноска",
        "слово1)",
        "1. Пояснение",
        "пере-",
        "права",
    ),
    *("Примечания", "Указатель имен", "Лица", "Литература", "Иванов И. И. 12, 13", "Иванова", "см. с. 12", "1"),
    *("1837", "Милый друг!", "Ваш Н. Ветров", "P. S. Ещё", "Конец", "Рис. 1", "____", " ", "\t", ""),
]
STYLES = ["", "", "", "", "Verse", "Speaker", "Stage", "Epigraph", "Epigraph Source", "Quote", "Date", "Signature"]
STYLES += [
    "Title",
    "Subtitle",
    "Caption",
    "Bibliography",
    "Index 1",
    "Index 2",
    "Note Text",
    "Running Head",
    "Heading",
    "Author",
]
words = st.one_of(
    st.sampled_from(CUES),
    st.sampled_from(CUES),
    st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), max_size=8),
)
looks = st.builds(
    Look,
    italic=st.booleans(),
    bold=st.booleans(),
    script=st.sampled_from(["", "", "sup"]),
    size=st.sampled_from([0, 9, 12, 16]),
    language=st.sampled_from(["", "fr", "x y"]),
    style=st.sampled_from(["", "", "stage", "person", "book title"]),
)
layouts = st.builds(
    Layout,
    style=st.sampled_from(STYLES),
    heading_level=st.sampled_from([0] * 8 + [1, 3]),
    align=st.sampled_from(["left", "left", "center", "right"]),
    left_indent=st.sampled_from([0, 0, 60, 200]),
)
runs = st.builds(
    Run, words, st.just(Look()) | looks, st.sampled_from(["", "", "", "#a", "http://example.org/", "c:\\x"])
)
marks = st.one_of(
    st.just(LineBreak()),
    st.builds(PageBreak, st.sampled_from(["", "12", "13"]), st.sampled_from(["", "a b.png"]), st.booleans()),
    st.builds(Bookmark, st.sampled_from(["a", "1", "_x"])),
    st.builds(Picture, st.just("a.png"), st.sampled_from(["", "вид"])),
    st.builds(Formula, st.just("x"), st.booleans()),
    st.builds(IndexEntry, st.lists(words, max_size=2).map(tuple)),
)


def paragraphs_of(inlines):
    content = st.lists(runs, min_size=1, max_size=1) | st.lists(inlines, max_size=4)
    return st.builds(
        Paragraph,
        content,
        st.just(Layout()) | layouts,
        st.sampled_from(["", "", "", "1."]),
        st.sampled_from([0] * 6 + [1, 3]),
    )


inner = st.lists(paragraphs_of(runs | marks), max_size=2)
notes = st.builds(Note, inner, st.sampled_from(["foot", "end", "margin", "comment"]), st.sampled_from(["", "*"]))
tables = st.builds(Table, st.lists(st.lists(st.builds(Cell, inner, st.integers(1, 2)), max_size=2), max_size=2))
body_paragraphs = paragraphs_of(st.one_of(runs, runs, marks, notes))
blocks = st.one_of(*[body_paragraphs.map(lambda one: one) for _ in range(8)], tables, st.builds(RunningHead, inner))
documents = st.builds(Document, st.lists(blocks, max_size=25))


def letters(text):
    return Counter(re.findall(r"[^\W\d_]", text))


@settings(max_examples=120)
@given(documents)
def test_any_document_keeps_its_text_and_gives_valid_markup(document):
    before = copy.deepcopy(document)
    text = checked(mark(document).markup)
    assert document == before
    inlines = [inline for paragraph in paragraphs(document.blocks) for inline in paragraph.inlines]
    wanted = "".join(inline.text for inline in inlines if isinstance(inline, Run))
    kept = "".join(text.xpath(".//text()[not(ancestor::index | ancestor::formula | ancestor::figDesc)]"))
    assert letters(kept) == letters(wanted)
    assert not Counter(re.findall(r"\d", wanted)) - Counter(kept + "".join(text.xpath(".//@n")) * 2)
    assert len(text.xpath(".//note")) >= sum(isinstance(inline, Note) for inline in inlines)
    assert len(text.xpath(".//graphic")) == sum(isinstance(inline, Picture) for inline in inlines)
    assert len(text.xpath(".//pb")) >= sum(isinstance(inline, PageBreak) for inline in inlines)
