import pytest
from PySide6.QtWidgets import QMessageBox

from izvod.app.review.conflict_dialog import ConflictDialog
from izvod.app.window.tabs import TextPlace
from izvod.core import InputError
from izvod.dtd.markup import skeleton
from izvod.repository import Kind, Project
from izvod.repository.errors import Unreachable
from tests.app.driving import answer_file_dialog, dialog, press, shown_message
from tests.app.editing.storage.crashing import copies, leave_the_copy_behind
from tests.app.editing.typist import body, strike, type_in
from tests.repository import postgres

THREE = "<p>разъ</p>\n<p>два</p>\n<p>три</p>"


def edit(tab, word, new):
    start = tab.snapshot().data.index(word.encode())
    tab.select(start, start + len(word.encode()))
    type_in(tab.editor, new)


@pytest.mark.parametrize(
    ("label", "codec", "newline"),
    [
        ("UTF-8", "utf-8-sig", "\r\n"),
        ("windows-1251", "cp1251", "\r\n"),
        ("KOI8-R", "koi8-r", "\r"),
        ("UTF-16", "utf-16", "\n"),
    ],
)
def test_encoding_and_line_ends_survive_a_save(bench, settle, tmp_path, label, codec, newline):
    text = skeleton("Опыт", THREE).replace("UTF-8", label).replace("\n", newline) + "\n"
    file = tmp_path / "a.xml"
    file.write_bytes(text.encode(codec))
    tab = bench.tabs.opener.open(TextPlace(file=file))
    edit(tab, "два", "пять")
    strike(tab.editor, "Return", "Ctrl+S")
    settle()
    assert not tab.modified()
    assert file.read_bytes() == text.replace("два", "пять" + newline).encode(codec)


def test_a_letter_that_the_encoding_lacks_is_kept_and_the_user_told(bench, tmp_path):
    file = tmp_path / "a.xml"
    file.write_bytes(skeleton("Опыт", THREE).replace("UTF-8", "windows-1251").encode("cp1251"))
    tab = bench.tabs.opener.open(TextPlace(file=file))
    edit(tab, "два", "двѣ")
    tab.save()
    assert "дв&#x463;" in file.read_text("cp1251")
    assert "ѣ" in tab.notices.text("encoding")
    assert not tab.modified()


def test_an_undeclared_code_page_is_guessed_openly_and_kept(bench, tmp_path):
    text = skeleton("Переправа", "<p>Паром уже отчалил от берега</p>")
    (tmp_path / "a.xml").write_bytes(text.encode("cp1251"))
    tab = bench.tabs.opener.open(TextPlace(file=tmp_path / "a.xml"))
    assert tab.snapshot().text == text
    assert "1251" in tab.notices.text("encoding")
    edit(tab, "уже", "давно")
    tab.save()
    assert (tmp_path / "a.xml").read_bytes() == text.replace("уже", "давно").encode("cp1251")
    press(tab, "Change to UTF-8")
    tab.save()
    assert (tmp_path / "a.xml").read_bytes() == text.replace("уже", "давно").encode()


@pytest.mark.parametrize("data", [None, bytes(range(256)) * 20])
def test_what_cannot_be_read_faithfully_opens_no_tab(bench, tmp_path, data):
    if data:
        (tmp_path / "a.xml").write_bytes(data)
    with pytest.raises(InputError, match=r"a\.xml"):
        bench.tabs.opener.open(TextPlace(file=tmp_path / "a.xml"))
    assert bench.tabs.all() == []


@pytest.mark.parametrize(
    ("label", "codec", "byte"), [("UTF-8", "utf-8-sig", b"\xff"), ("windows-1251", "cp1251", b"\x98")]
)
def test_a_damaged_byte_is_spelled_out_and_is_a_problem_until_mended(bench, tmp_path, qtbot, label, codec, byte):
    whole = skeleton("Переправа", "<p>Паром уже отчалил от бе#ега</p>").replace("UTF-8", label).encode(codec)
    (file := tmp_path / "a.xml").write_bytes(whole.replace(b"#", byte))
    tab = bench.tabs.opener.open(TextPlace(file=file))
    assert "mean nothing" in tab.notices.text("encoding")
    qtbot.waitUntil(lambda: [one.code for one in tab.check.problems] == ["entity-undeclared"], timeout=60_000)
    tab.save()
    assert byte in file.read_bytes()
    edit(tab, f"&byte-{byte.hex().upper()};", "р")
    tab.save()
    assert file.read_bytes().decode(codec) == whole.decode(codec).replace("#", "р")


def test_a_misnamed_encoding_is_a_problem_in_the_tab_too(bench, tmp_path, qtbot):
    (file := tmp_path / "a.xml").write_bytes(skeleton("Опыт", THREE).replace("UTF-8", "windows-1251").encode())
    tab = bench.tabs.opener.open(TextPlace(file=file))
    qtbot.waitUntil(lambda: [one.code for one in tab.check.problems] == ["encoding-misnamed"], timeout=60_000)


def test_a_file_changed_elsewhere_is_reloaded_or_merged_never_overwritten(open_text, qtbot):
    tab = open_text(THREE)
    tab.file.write_bytes(tab.file.read_bytes().replace("разъ".encode(), b"one"))
    qtbot.waitUntil(lambda: "one" in body(tab), timeout=60_000)
    assert not tab.modified()
    edit(tab, "два", "2")
    tab.file.write_bytes(tab.file.read_bytes().replace("три".encode(), b"three"))
    tab.save()
    assert "<p>one</p>\n<p>2</p>\n<p>three</p>" in tab.file.read_text("utf-8")
    assert tab.snapshot().data == tab.file.read_bytes()


def test_a_loose_file_is_made_and_opened_without_a_project(bench, tmp_path):
    bench.commands.run("file.new_xml")
    answer_file_dialog(bench, tmp_path / "new.xml")
    type_in(bench.tabs.current.editor, "Начало")
    bench.commands.run("file.save")
    bench.commands.run("tab.close")
    bench.commands.run("file.open")
    answer_file_dialog(bench, tmp_path / "new.xml")
    assert body(bench.tabs.current) == "<p>Начало</p>"


def test_save_as_goes_on_under_the_new_name(bench, open_text, tmp_path):
    tab = open_text(THREE)
    edit(tab, "два", "2")
    bench.commands.run("file.save_as")
    answer_file_dialog(bench, tmp_path / "other.xml")
    assert (tab.title(), tab.modified()) == ("other.xml", False)
    assert bench.tabs.opener.open(TextPlace(file=tmp_path / "other.xml")) is tab
    assert "два" in (tmp_path / "text.xml").read_text("utf-8")


def test_a_work_with_no_text_starts_from_a_skeleton(bench, project, add_work, settle):
    tab = bench.tabs.opener.open(TextPlace(add_work("new", "", "Новое & старое")))
    assert bench.state.selection == (project.tree.get("ALM/new").id,)
    type_in(tab.editor, "Начало")
    strike(tab.editor, "Ctrl+S")
    settle()
    assert project.texts.read("ALM/new").decode() == skeleton("Новое & старое", "<p>Начало</p>")


def test_a_newer_version_is_loaded_or_merged(bench, project, add_work, settle):
    tab = bench.tabs.opener.open(TextPlace(add_work("a", THREE)))
    project.texts.save("ALM/a", tab.snapshot().data.replace("разъ".encode(), b"one"))
    bench.state.refresh()
    settle()
    assert "one" in body(tab)
    assert not tab.editor.can_step(back=True)
    project.texts.save("ALM/a", tab.snapshot().data.replace("три".encode(), b"three"))
    edit(tab, "два", "2")
    bench.state.refresh()
    settle()
    assert "merge" in tab.notices.text("newer")
    tab.save()
    assert body(tab) == "<p>one</p>\n<p>2</p>\n<p>three</p>"
    assert project.texts.read("ALM/a") == tab.snapshot().data


@pytest.mark.parametrize(("button", "kept"), [("Keep mine", "моё"), ("Take theirs", "чужое")])
def test_a_clash_shows_both_readings_until_one_is_chosen(bench, project, add_work, button, kept):
    tab = bench.tabs.opener.open(TextPlace(add_work("a", THREE)))
    project.texts.save("ALM/a", tab.snapshot().data.replace("два".encode(), "чужое".encode()))
    edit(tab, "два", "моё")
    tab.save()
    assert tab.modified()
    assert "моё" in body(tab) and "чужое" in body(tab)
    press(dialog(bench, ConflictDialog), button)
    press(dialog(bench, ConflictDialog), "Apply")
    tab.save()
    assert THREE.replace("два", kept) in project.texts.read("ALM/a").decode()
    assert (tab.modified(), tab.notices.text("conflict"), project.texts.drafts()) == (False, "", [])


def test_the_holder_of_a_check_out_is_shown(bench, project, add_work, settle):
    from izvod.repository import Project

    path = add_work("a", THREE)
    project.people.add("vera", roles=["editor"])
    with Project.open(project.folder, user="vera") as colleague:
        colleague.assignments.check_out(path)
    tab = bench.tabs.opener.open(TextPlace(path))
    assert "vera" in tab.notices.text("holder")
    edit(tab, "два", "2")
    bench.commands.run("file.save")
    settle()
    assert "draft" in shown_message(bench)
    assert tab.modified()


def test_a_lost_connection_keeps_the_text_for_the_next_try(bench, project, add_work, settle, monkeypatch):
    def fail(*_, **__):
        raise Unreachable("The database is out of reach.")

    tab = bench.tabs.opener.open(TextPlace(add_work("a", THREE)))
    edit(tab, "два", "2")
    with monkeypatch.context() as patch:
        patch.setattr(project.texts, "save", fail)
        bench.commands.run("file.save")
        settle()
    assert "out of reach" in shown_message(bench)
    assert tab.modified()
    assert len(copies()) == 1
    bench.commands.run("file.save")
    settle()
    assert b"<p>2</p>" in project.texts.read("ALM/a")
    assert copies() == []


def crash(bench, tab, qtbot):
    leave_the_copy_behind(qtbot)
    bench.tabs.discard([tab])


def test_unsaved_work_is_offered_after_a_crash_and_merges_with_what_came_since(bench, project, add_work, qtbot, settle):
    tab = bench.tabs.opener.open(TextPlace(add_work("a", THREE)))
    edit(tab, "разъ", "одинъ")
    crash(bench, tab, qtbot)
    project.texts.save("ALM/a", project.texts.read("ALM/a").replace("три".encode(), b"three"))
    bench.state.open(project)
    settle()
    tab = bench.tabs.current
    assert "одинъ" not in body(tab)
    press(tab, "Restore them")
    assert tab.snapshot().data[tab.caret :].startswith("одинъ".encode())
    tab.save()
    assert body(tab) == "<p>одинъ</p>\n<p>два</p>\n<p>three</p>"
    assert copies() == []


def test_unsaved_changes_to_a_vanished_file_become_a_file(bench, open_text, qtbot, settle):
    tab = open_text(THREE)
    edit(tab, "разъ", "одинъ")
    tab.rescue()
    crash(bench, tab, qtbot)
    tab.file.unlink()
    bench.state.open(None)
    settle()
    assert "одинъ" in bench.tabs.current.file.read_text("utf-8")


def test_giving_up_the_changes(bench, open_text):
    tab = open_text(THREE)
    edit(tab, "два", "2")
    bench.commands.run("file.revert")
    press(dialog(bench, QMessageBox), "Discard changes")
    assert (body(tab), tab.modified()) == (THREE, False)


def test_the_crash_copy_needs_no_server(bench, qtbot, settle, tmp_path, monkeypatch):
    monkeypatch.setenv("IZVOD_USER", postgres.OWNER)
    with postgres.running() as server:
        project = Project.create(tmp_path / "team", title="Опытъ", database=server.new_url())
        work = project.tree.create(project.tree.ensure_book("ALM"), Kind.WORK, "a")
        project.texts.save(work, skeleton("a", THREE).encode())
        bench.state.open(project)
        tab = bench.tabs.opener.open(TextPlace(work.path))
        settle()
    edit(tab, "два", "набрано")
    qtbot.waitUntil(lambda: len(copies()) == 1)
    assert "набрано" in copies()[0].read_text(encoding="utf-8")


@pytest.mark.parametrize("answer", ["Bring it back", "Save without it", "Cancel"])
def test_a_save_that_drops_a_page_asks_first(bench, project, add_work, settle, answer):
    page = '<pb n="7" facs="7.png"/>'
    tab = bench.tabs.opener.open(TextPlace(add_work("a", THREE + page)))
    edit(tab, page, " ")
    edit(tab, "разъ", "одинъ")
    bench.commands.run("file.save")
    settle()
    assert "would be lost: 7." in dialog(bench, QMessageBox).text() and page.encode() in project.texts.read("ALM/a")
    press(dialog(bench, QMessageBox), answer)
    settle()
    assert "одинъ" in body(tab) and (page in body(tab)) == (answer == "Bring it back")
    assert (page.encode() not in project.texts.read("ALM/a")) == (answer == "Save without it")


def test_typing_that_gives_way_to_a_restored_passage_is_named_and_can_be_had_back(bench, add_work, settle):
    passage = "Долгое молчание. " * 30
    tab = bench.tabs.opener.open(TextPlace(add_work("a", f"<p>{passage}</p>")))
    edit(tab, passage, "набрано")
    bench.commands.run("file.save")
    settle()
    press(dialog(bench, QMessageBox), "Bring it back")
    assert passage in body(tab) and "набрано" in tab.notices.text("restored")
    press(tab.notices, "Undo")
    assert (body(tab), tab.notices.text("restored")) == ("<p>набрано</p>", "")
