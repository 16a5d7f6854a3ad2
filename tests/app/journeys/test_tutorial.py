"""The tutorial, step by step, in both languages. With IZVOD_PICTURES=1 it also renews the manual's screenshots."""

import pytest
from PySide6.QtCore import Qt

from izvod.core.i18n import tr
from tests.app.help.pictures import take_picture


@pytest.fixture(params=["en", "ru"])
def own_home(request, own_home, monkeypatch):
    monkeypatch.setenv("IZVOD_LANGUAGE", request.param)


def test_the_tutorial(me, bench, qtbot):
    def picture(name, widget=bench.window):
        take_picture(qtbot, widget, name)

    me.menu(tr("File"), tr("Open the sample"))
    project = bench.state.project

    me.click_in_tree("Проза", double=True)
    me.click_in_tree("Письмо къ издателю", double=True)
    me.wait(lambda: me.tab.problems)
    me.keys("F8")
    picture("editor")
    me.keys("Ctrl+F8")
    me.wait(lambda: not me.tab.problems)
    me.keys("F4", "F4")
    assert me.tab.view == "hidden"
    me.keys("F4")
    me.toolbar(tr("Advance"))
    assert project.tree.get("PRISTAN/pismo").version == "3.0"

    me.toolbar(tr("Import…").removesuffix("…"))
    form = me.dialog
    me.press(tr("Files…"), form)
    me.choose_files(*sorted((project.folder / "to-import").iterdir()))
    picture("import", form)
    me.press(tr("Import"), form)
    assert all(tag in me.tab.snapshot().text for tag in ("Сторожъ</head>", "<note", "<lg>", "<dateline"))

    me.click_in_tree(project.tree.get("PRISTAN/tuman").title, double=True)
    me.keys("Ctrl+F")
    me.type("стѣною")
    me.keys("Escape", "Ctrl+F9")
    assert me.tab.selected_text.startswith("стѣною")
    picture("desk")
    me.keys("Escape", "F10")
    if me.messages:
        me.press(tr("Tick it off"))
    for _ in range(4):
        me.toolbar(tr("Advance"))
    assert project.tree.get("PRISTAN/tuman").version == "5.0"

    me.click_in_tree("Стихотворения", double=True)
    me.click_in_tree("Послѣдній пароходъ", double=True)
    me.tab.go_to_offset(me.tab.snapshot().data.index("далекѣ".encode()))
    me.menu(tr("Markup"), tr("Add a variant…"))
    form = me.dialog
    me.type("впереди", form.reading)
    form.witnesses.item(1).setCheckState(Qt.CheckState.Checked)
    me.press(tr("Add"), form)
    me.keys("Ctrl+S")
    me.wait(lambda: project.tree.get("PRISTAN/parohod").version == "5.1")

    me.toolbar(tr("Build"))
    form = me.dialog
    # The same place, named without the folders of the computer that takes the picture.
    form.order.place.setText("built/site")
    picture("build", form)
    me.press(tr("Build"), form)
    assert any("туманъ стоитъ" in page.read_text("utf-8") for page in form.built.path.rglob("*.html"))
    assert any('"reading">впереди<' in page.read_text("utf-8") for page in form.built.path.rglob("*.html"))
    assert me.messages == []
