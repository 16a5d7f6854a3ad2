"""A lead's day, from an empty window to a team at work."""

import os
import stat

import pytest
from PySide6.QtWidgets import QLabel

from izvod.app.window.projects.welcome import Welcome
from izvod.dtd.markup import skeleton
from izvod.repository import Project
from izvod.repository.storage.logins import logins_file
from tests.repository import postgres

OUTLINE = "Вторая книга | name=VK\n  Пролог | name=prolog | genre=ода"


def text(words):
    return skeleton("Текст", f"<p>{words}</p>").encode()


@pytest.fixture
def planned(me, bench, tmp_path):
    """A new project with a book of two places, made from the keyboard."""
    me.press("New project…", bench.window.findChild(Welcome))
    me.type("Озерные писатели")
    me.keys("Tab")
    me.type(str(tmp_path / "Мои изданія" / "Озерные писатели"))
    me.keys("Return")
    me.press("Add a book…", bench.window)
    for title, name in [("Альманах", "ALM"), ("Сторож", "storozh"), ("Туман", "tuman")]:
        if name != "ALM":
            me.keys("Ins")
        me.type(title)
        me.keys("Tab")
        me.type(name)
        me.keys("Return")
    return bench.state.project


def test_a_lead_plans_describes_assigns_watches_and_sends_back(me, bench, planned):
    def paths():
        return [work.path for work in project.tree.works()]

    project = planned
    assert bench.panels.role == "lead"
    me.keys("Alt+Up")
    assert paths() == ["ALM/tuman", "ALM/storozh"]
    me.click(bench.panels.widget("tree").undo)
    me.menu("Project", "Import a tree or cards…")
    me.dialog.text.insertPlainText(OUTLINE)
    me.wait(me.dialog.ok.isEnabled)
    me.press("Import")
    assert paths() == ["ALM/storozh", "ALM/tuman", "VK/prolog"]

    me.click_in_tree("Альманах")
    me.press("GOST…", bench.panels.widget("card"))
    me.type("Поздняя пристань : альманах. — Верхнеозерск : Вымышленная типография, 1912. — 24 с.")
    me.press("Fill in the card")
    card = project.cards.get("ALM")
    assert (card.title, card.first("place"), card.first("year")) == ("Поздняя пристань", "Верхнеозерск", "1912")

    me.menu("Project", "People")
    me.press("Add a person…", me.tab)
    me.type("reader")
    me.press("proofreader")
    me.press("Add")
    assert "more than one person" in me.messages[0]
    me.press("OK")
    me.click_in_tree("Сторож")
    me.menu("Work", "Assign…")
    me.pick(me.dialog.person, "reader")
    said = []
    bench.window.statusBar().messageChanged.connect(said.append)
    me.press("Assign")
    assert "Сторож (ALM/storozh): assigned to reader." in said

    me.menu("Project", "Board")
    with Project.open(project.folder, user="reader") as theirs:
        [work] = theirs.assignments.my_work()
        theirs.texts.save(work, text("Сторожъ спитъ."))
        theirs.texts.save(work, text("Сторожъ ходитъ."))
        theirs.stages.advance(work)
    me.wait(lambda: any(line.key == "reader" and line.stages.get(2) for line in me.tab.people.rows))

    history = bench.panels.widget("history")
    me.menu("View", "History")
    me.click_row(history.table, "1.1")
    me.press("Compare", history)
    assert me.tab.summary.text() == "1 word was removed, and 1 added."
    me.press("Send back…", history)
    me.type("Сверьте глагол со сканом")
    me.press("Send back")
    assert history.sent_back.text() == f"Sent back by {project.user}: Сверьте глагол со сканом"
    assert [one.label for one in project.texts.history("ALM/storozh")] == ["1.0", "1.1", "2.0", "1.2"]

    me.menu("Project", "Log")
    me.click_row(me.tab.table, "sent back: 1.2 Сверьте глагол со сканом")
    me.click_row(me.tab.table, "assigned: reader, due ")
    assert me.messages == []


def test_a_lead_searches_replaces_regroups_and_restores(me, bench, planned):
    planned.texts.save("ALM/storozh", text("Люди спятъ, а паромъ стоитъ."))
    planned.texts.save("ALM/tuman", text("Паромъ ушелъ."))
    me.menu("Project", "Back up now")
    me.press("OK")

    me.keys("Ctrl+Shift+F")
    me.type("человек")
    me.keys("Return")
    assert [hit.path for hit in me.tab.hits.rows] == ["ALM/storozh"]

    me.keys("Ctrl+Shift+H")
    me.type("аромъ")
    me.keys("Tab")
    me.type("ароходъ")
    me.pick(me.tab.scope, "The whole edition")
    me.press("Preview", me.tab)
    me.press("Replace", me.tab)
    assert planned.texts.read("ALM/tuman") == text("Пароходъ ушелъ.")

    me.keys("Ctrl+Shift+P")
    me.type("generate tree")
    me.keys("Return", "Return")
    assert bench.panels.widget("tree").trees.currentText() == "Genre"

    me.menu("Project", "Restore a backup…")
    me.press("Restore")
    assert "is now as it was" in me.messages[0]
    me.press("OK")
    me.keys("Ctrl+P")
    me.type("туман")
    me.keys("Return")
    assert me.tab.snapshot().data == text("Паромъ ушелъ.")


def test_a_lead_moves_to_a_server_and_a_colleague_joins(me, bench, planned):
    def log_in(login, password):
        me.type(login, me.dialog.fields.login)
        me.type(password, me.dialog.fields.password)
        assert any("is not encrypted" in label.text() for label in me.dialog.findChildren(QLabel))

    with postgres.running() as server:
        me.menu("Project", "Move the database…")
        for line, value in {
            me.dialog.host: "127.0.0.1",
            me.dialog.port: server.port,
            me.dialog.database: "editions",
        }.items():
            me.type(str(value), line)
        log_in(postgres.OWNER, postgres.PASSWORD)
        me.press("Move")
        assert bench.state.project.is_team and not logins_file().exists()
        me.press("OK")

        me.menu("Project", "People")
        me.press("Add a person…", me.tab)
        me.type("reader")
        me.type("their-secret", me.dialog.password)
        me.press("Add")
        assert "more than one person" in me.messages[0]
        me.press("OK")

        me.menu("File", "Close the project")
        me.menu("File", "Join a team…")
        me.type(str(planned.folder))
        log_in("reader", "their-secret")
        me.press("Remember them on this computer")
        me.press("Join")
        assert bench.window.windowTitle() == "Озерные писатели — reader — Izvod"
        assert "their-secret" in logins_file().read_text("utf-8")
        assert os.name == "nt" or stat.S_IMODE(logins_file().stat().st_mode) == 0o600
        me.menu("File", "Close the project")
