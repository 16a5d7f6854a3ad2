"""A markup editor's day: from a Word file to a marked-up work, through a proofreader's Word and a lead's return."""

import docx
from PySide6.QtWidgets import QAbstractItemView

from izvod.app.window.startup import make_window
from izvod.repository import Project
from tests.app.driving import press
from tests.app.editing.storage.crashing import leave_the_copy_behind
from tests.app.editing.typist import body

PARAGRAPHS = (
    "Мы вышли изъ Твери 1 мая 1901 года, и до самаго вечера река была пуста, а берега тонули въ туманѣ.",
    "Смотри начало: тамъ сказано и о паромѣ, и о томъ, какъ перевощикъ ждалъ насъ до самой темноты.",
    "Тихо плещетъ вода за кормою, и давно уже никто не откликается на нашъ долгій крикъ.",
)


def select(me, words):
    me.keys("Ctrl+Home", "Ctrl+F")
    me.type(words)
    me.keys("Escape")
    assert me.tab.selected_text == words


def import_a_letter(me, folder):
    letter = docx.Document()
    letter.add_heading("Переправа", 1)
    for paragraph in PARAGRAPHS:
        letter.add_paragraph(paragraph)
    letter.save(folder / "ferry.docx")
    me.toolbar("Import")
    form = me.dialog
    me.press("Files…", form)
    me.choose_files(folder / "ferry.docx")
    me.type("ALM", form.book.lineEdit())
    me.press("Import", form)


def mark_it_up(me):
    select(me, "Твери")
    me.keys("Ctrl+E")
    me.type("placeN")
    me.keys("Return", "Ctrl+Alt+F")
    me.type("Нынѣ городъ & ")
    me.keys("Ctrl+Space")
    me.type("unclear")
    me.keys("Return")
    me.type("портъ")
    me.keys("F8", "Ctrl+F8", "Alt+Return", "Ctrl+A")
    me.type("*")
    me.keys("Return")

    select(me, "начало")
    me.keys("Ctrl+K")
    me.type("#pereprava")
    me.keys("Return", "F4", "F4")
    me.keys("Ctrl+H")
    me.type("перевощикъ")
    me.keys("Tab")
    me.type("перевозчикъ")
    me.press("Replace all", me.tab)
    me.keys("Escape")
    select(me, "вечера ре")
    me.keys("Right", "Ctrl+;")
    select(me, "плещетъ")
    me.keys("Right", "Ctrl+Shift+L", "Right")
    me.menu("Tools", "Macro on this text", "Mark dates")


def have_it_read_in_word(me, folder):
    me.menu("Work", "Export to Word…")
    me.press("Save as DOCX…")
    me.choose_files(folder / "reading.docx")
    reading = docx.Document(folder / "reading.docx")
    for run in (run for paragraph in reading.paragraphs for run in paragraph.runs if "долгій" in run.text):
        run.text = run.text.replace("долгій", "громкій")
    reading.save(folder / "reading.docx")
    me.menu("Work", "Return from Word…")
    me.choose_files(folder / "reading.docx")
    me.press("Save as a new version", me.tab)


def test_a_text_is_imported_marked_up_sent_back_and_found_again_after_a_crash(me, bench, project, tmp_path, qtbot):
    import_a_letter(me, tmp_path)
    tab = me.tab
    mark_it_up(me)
    have_it_read_in_word(me, tmp_path)
    me.wait(lambda: "громкій" in body(tab) and tab.problems_revision == tab.revision)
    for markup in (
        '<placeName>Твери</placeName><note place="foot" n="*">Нынѣ городъ &amp; <unclear>портъ</unclear></note>',
        '<date when="1901-05-01">1 мая 1901</date>',
        "вечера рѣка",
        '<ref target="#pereprava">начало</ref>',
        "какъ перевозчикъ ждалъ",
        "<lg>\n<l>Тихо плещетъ",
    ):
        assert markup in body(tab)
    assert [one for one in tab.problems if one.severity == "error"] == []

    me.toolbar("Advance")
    me.toolbar("Advance")
    project.people.add("lead", roles=["lead"])
    with Project.open(project.folder, user="lead") as theirs:
        assert theirs.tree.get(tab.path).version == "3.0"
        theirs.stages.send_back(tab.path, "Это не стихи")
        theirs.assignments.assign([tab.path], project.user)
    me.wait(lambda: tab.notices.text("sent back") == "Sent back by lead: Это не стихи")
    bench.panels.show("my_work")
    me.click_row(bench.panels.widget("my_work").findChild(QAbstractItemView), "Переправа", double=True)
    me.toolbar("Advance")
    me.wait(lambda: not tab.notices.text("sent back"))

    select(me, "кормою")
    me.keys("Ctrl+I")
    tab.rescue()
    leave_the_copy_behind(qtbot)
    select(me, "Тихо")
    place = tab.path, tab.position, "hidden"
    bench.window.shut_down()
    again = make_window(resume=True)
    qtbot.addWidget(again.window)

    def is_offered_where_it_was_left():
        tab = again.tabs.current
        return bool(tab and tab.notices.text("left.unsaved") and (tab.path, tab.position, tab.view) == place)

    qtbot.waitUntil(is_offered_where_it_was_left, timeout=90_000)
    press(again.tabs.current, "Restore them")
    assert '<hi rend="italic">кормою</hi>' in body(again.tabs.current)
    again.window.shut_down()
