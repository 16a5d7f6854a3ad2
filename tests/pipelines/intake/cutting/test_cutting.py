import itertools

import pytest

from izvod.dtd.markup import skeleton
from izvod.dtd.text.reading_text import one_line
from izvod.pipelines.automark.rules.rule_set import load_rules
from izvod.pipelines.intake import ImportOptions, add_files, convert
from izvod.pipelines.intake.cutting.cuts import BlockAnchor, Cut, anchors_of, boundaries_of
from izvod.pipelines.intake.cutting.noise import is_noise
from izvod.pipelines.intake.cutting.proposal import propose
from izvod.pipelines.intake.cutting.volume import VolumeText
from izvod.pipelines.intake.splitter import assemble, split
from izvod.repository import Project
from tests.pipelines.automark.documents import checked, texts

TEXT = "<p>Паром отошёл от берега, и старик Ветров долго глядел на воду, пока туман не закрыл дальний лес.</p>"
JOURNAL = f"""<div><head>ъ\\Ш - 7v</head>{TEXT}
<div><pb n="1"/><head>I.</head></div><div><head>СЛОВЕСНОСТЬ.</head>
<div><head>СТАРИКЪ ВЕТРОВЪ.</head><div><head>ГЛАВА I.</head>{TEXT}<pb n="2"/>{TEXT}</div>
<div><head>ГЛАВА II.</head>{TEXT}<p>Н. ЛУГОВЪ.</p>
<pb n="3"/><p rend="center">ВЕ ЧЕРЪ.</p><lg><l>Над тихой заводью туман</l></lg>
<closer><signed>Л.</signed></closer></div></div></div>
<div><pb n="1"/><head>С ГБ С Ь.</head>{TEXT}<pb n="2"/><fw>Смѣсь.</fw>{TEXT}
<pb n="3"/><fw>Смѣсь. 3</fw>{TEXT}</div></div>"""


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project") as project:
        yield project


@pytest.fixture
def book(tmp_path):
    def write(body):
        (tmp_path / "book.xml").write_text(skeleton("Вестник", body), "utf-8")
        return tmp_path / "book.xml"

    return write


def proposed(body):
    return [(one.starts, one.title) for one in propose(VolumeText(skeleton("", body)), load_rules()) if one.reason]


@pytest.mark.parametrize("text", ["v - ъ\\Ш", "2222222,", "»«", "Р. к.", "Ptо.4S.4- v", "шт ттг #щ", "* * *", ""])
def test_noise(text):
    assert is_noise(text)


@pytest.mark.parametrize(
    "text",
    ["Мы", "1812", "XIV.", "Глава 3-я", "Бэрнеби Роджъ", "Э Л Е Г І Я", "К Н. И. Ветрову", "Il pleut", "Ἰλιάς", "Їжак"],
)
def test_words_are_not_noise(text):
    assert not is_noise(text)


def test_a_journal_is_proposed_by_its_headings_pages_and_running_heads():
    assert proposed(JOURNAL) == [
        ("part", "Словесность"),
        ("work", "Старикъ Ветровъ"),
        ("work", "Вечеръ"),
        ("apart", "Смѣсь"),
    ]


@pytest.mark.parametrize(
    "contents",
    [
        "<p>Переправа. Повесть Н. Ветрова . . . . 3</p><p>Дальний берег\t5</p><p>Над тихой заводью…… 6</p>",
        "<p>Оглавление</p><p>Переправа 3<lb/>Дальний берег 5<lb/>Над тихой заводью 6</p>",
        "<p>Содержание</p><table><row><cell>Переправа</cell><cell>3</cell></row><row><cell>Дальний берег</cell>"
        "<cell>5</cell></row><row><cell>Над тихой заводью</cell><cell>6</cell></row></table>",
    ],
)
def test_printed_contents_lead_to_misread_and_missed_headings(contents):
    body = (
        f'{contents}<div><pb n="3"/><head>ПЕРЕПРАВА.</head>{TEXT}<div><pb n="4"/><head>Ночлег</head>{TEXT}'
        f'<pb n="5"/><p>Дальиий берег</p>{TEXT}<pb n="6"/><lg><l>Над тихой заводью туман</l></lg></div></div>'
    )
    assert [title for _, title in proposed(body)] == ["Переправа", "Дальний берег", "«Над тихой заводью туман…»"]


def test_any_two_cuts_give_valid_works_with_every_word():
    volume = VolumeText(skeleton("Вестник", f"<head>Вестник</head>{TEXT}{JOURNAL}<trailer>Конец</trailer>"))
    anchors = [anchor for anchor, block in zip(anchors_of(volume), volume.blocks, strict=True) if block.can_start_work]
    for first, second in itertools.combinations(anchors, 2):
        pieces = split(volume, boundaries_of(volume, [Cut(first, "", "part"), Cut(second, "")]), "Вестник")
        assemble(volume, pieces, "B", str)
        for piece in pieces:
            checked(piece.markup)
        assert " ".join(one_line(piece.markup.encode()) for piece in pieces) == one_line(volume.data)


def test_a_section_takes_the_whole_of_its_first_page():
    body = f'<pb n="8"/>{TEXT}<pb n="9"/>{TEXT}<pb n="1"/>{TEXT}<p>Смесь</p>'
    body += '<pb n="2"/><p>Конец <pb n="1"/>ж*</p><p>Моды</p>'
    volume = VolumeText(skeleton("", body))
    pieces = split(volume, boundaries_of(volume, [Cut(BlockAnchor(words), words) for words in ("Смесь", "Моды")]), "")
    assert [(piece.pages, piece.body.count("Паром")) for piece in pieces] == [
        (["8", "9"], 2),
        (["1", "2"], 1),
        (["1"], 0),
    ]


def test_noise_and_variants_stay_out_of_titles(project, book):
    varied = "<head><app><lem>Снег</lem><rdg>Смех</rdg></app><hi rend='sup'>1</hi></head>"
    body = f"<div><head>2222222,</head><div><head>Туман</head>{TEXT}</div></div><div>{varied}{TEXT}</div>"
    add_files(project, [book(body)], "B", options=ImportOptions(split_level=1))
    assert [work.title for work in project.tree.works()] == ["Туман", "Снег"]


def test_a_whole_file_is_not_titled_with_noise(tmp_path):
    (tmp_path / "том.html").write_text(f"<html><h1>v - ъ\\Ш</h1>{TEXT}", "utf-8")
    assert texts(checked(convert(tmp_path / "том.html").markup), "//title") == ["том"]


def test_cuts_are_proposed_corrected_and_used_from_the_command_line(izvod, project, book, tmp_path):
    command, cuts = ["add", project.folder, book(JOURNAL), "--book", "B"], tmp_path / "cuts.txt"
    assert izvod(*command, "--propose", cuts).status == 0
    assert (project.tree.works(), izvod(*command, "--propose", cuts).status) == ([], 2)
    text = cuts.read_text("utf-8").replace("| Смѣсь |", "| Разное |")
    cuts.write_text(text + "work | Нет | Таких слов", "utf-8")
    assert "Таких слов" in izvod(*command, "--cuts", cuts).err
    cuts.write_text(text + "work | Вторая глава | ГЛАВА II", "utf-8")
    assert izvod(*command, "--cuts", cuts).status == 0
    assert [node.title for node in project.tree.children("B")] == ["Вестник", "Словесность", "Разное"]
    assert [(work.title, project.cards.get(work).first("pages")) for work in project.tree.works()][1:] == [
        ("Старикъ Ветровъ", "1–2"),
        ("Вторая глава", "2"),
        ("Вечеръ", "3"),
        ("Разное", "1–3"),
    ]
    assert texts(checked(project.texts.read("B/vecher")), "//head") == ["ВЕ ЧЕРЪ."]
    assert len(izvod(*command[:-1], "C", "--split", "auto").out.split()) == 4
