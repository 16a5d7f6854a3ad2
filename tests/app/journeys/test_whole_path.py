"""From a Word file and a scan to an edition in the browser."""

import docx
from playwright.sync_api import expect

from izvod.app.window.projects.welcome import Welcome
from izvod.resources import resource_path
from tests.browsing import chromium


def test_files_become_an_edition(me, bench, tmp_path):
    letter = docx.Document()
    letter.add_heading("Записка", 1)
    letter.add_paragraph("Паромъ сегодня не пойдетъ.")
    letter.save(tmp_path / "zapiska.docx")

    me.press("New project…", bench.window.findChild(Welcome))
    me.type("Опытъ")
    me.type(str(tmp_path / "project"), me.dialog.folder)
    me.press("Create")
    project = bench.state.project

    me.toolbar("Import")
    form = me.dialog
    me.press("Files…", form)
    samples = resource_path("sample", "to-import")
    me.choose_files(samples / "storozh.rtf", samples / "tuman.png", tmp_path / "zapiska.docx")
    me.type("ALM", form.book.lineEdit())
    me.pick(form.recognition.spelling, "1918")
    me.press("Import", form)
    assert [work.path for work in project.tree.works()] == ["ALM/storozh", "ALM/tuman", "ALM/zapiska"]
    assert "Бѣлѣетъ поле" in project.texts.read("ALM/tuman").decode()

    me.click_in_tree("Сторожъ", double=True)
    tab = me.tab
    me.keys("Ctrl+F")
    me.type("Весною")
    me.keys("Return", "Escape", "Left")
    place = tab.position
    me.type("& ")
    me.keys("Ctrl+Home", "Ctrl+S")
    me.toolbar("Advance")
    assert f"Line {place[0]}" in me.messages[0]
    me.press("OK")
    me.wait(lambda: tab.problems)
    me.keys("F8")
    assert tab.position == place
    me.keys("Ctrl+F8")
    me.wait(lambda: not tab.problems)
    for _ in range(4):
        me.toolbar("Advance")
    assert [one.label for one in project.texts.history(tab.path)] == ["1.0", "1.1", "1.2", "2.0", "3.0", "4.0", "5.0"]

    me.toolbar("Build")
    form = me.dialog
    me.press("Build", form)
    assert me.messages == []
    with chromium() as browser:
        page = browser.new_page()
        page.goto(form.built.start.as_uri())
        page.get_by_role("main").get_by_role("link", name="ALM").first.click()
        page.get_by_role("main").get_by_role("link", name="Сторожъ").first.click()
        expect(page.get_by_text("& Весною оказывалось")).to_be_visible()
        expect(page.get_by_text("Послѣдняя бумага пришла").first).to_be_visible()
