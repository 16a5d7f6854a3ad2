from izvod.app.desk.pages.dialogs import PageDialog
from izvod.dtd.text.edits import Edit
from tests.app.driving import dialog, open_messages, press, shown_message
from tests.pipelines.proofing.odd_book import UNREAD, add_book, last_page


def test_the_book_is_learnt_while_a_person_types_and_serves_the_next_volume(bench, project, sit_down, qtbot):
    def outcome():
        qtbot.waitUntil(lambda: bool(open_messages(bench)), timeout=200_000)
        return shown_message(bench)

    path, second = add_book(project), add_book(project, "C", ticked=0)
    misread = last_page(project.texts.read(path))
    tab = sit_down(path).tab
    bench.commands.run("desk.learn")
    end = tab.snapshot().data.rindex(b"</l>")
    tab.apply([Edit(end, end, "!")])
    assert "36 lines were learnt from" in outcome()
    assert last_page(tab.snapshot().data) == last_page(project.texts.read(path)) == [*UNREAD[:3], misread[3] + "!"]

    sit_down(second)
    bench.commands.run("desk.learn_from_book")
    press(dialog(bench, PageDialog), "Recognise")
    assert "learnt from B" in outcome()
    assert last_page(project.texts.read(second)) == UNREAD

    bench.commands.run("desk.undo_learning")
    assert "undone" in outcome()
    assert last_page(project.texts.read(second)) == misread
