from izvod.app.window.tabs import TextPlace
from izvod.repository import Project
from tests.app.driving import open_messages, shown_message
from tests.app.editing.typist import type_in
from tests.repository import postgres
from tests.repository.editions import add, work


def test_a_text_typed_while_the_server_is_down_is_merged_with_a_colleagues(bench, settle, qtbot, tmp_path):
    with postgres.running() as server:
        team = Project.create(tmp_path / "team", database=server.new_url())
        team.people.add("boris", password="his-secret")
        add(team, "B/a", "<p>раз</p>\n<p>два</p>")
        bench.state.open(team)
        settle()
        tab = bench.tabs.opener.open(TextPlace("B/a"))
        with Project.open(team.folder, user="boris", password="his-secret") as theirs:
            theirs.texts.save("B/a", work("<p>раз</p>\n<p>два, три</p>"))
            qtbot.waitUntil(lambda: "три".encode() in tab.snapshot().data, timeout=60_000)
            settle()
            server.stop()
            try:
                start = tab.snapshot().data.index("раз".encode())
                tab.select(start, start)
                type_in(tab.editor, "ещё ")
                bench.commands.run("file.save")
                settle()
                assert "cannot be reached" in shown_message(bench) and tab.modified()
                assert open_messages(bench) == []
            finally:
                server.start()
            theirs.texts.save("B/a", work("<p>раз</p>\n<p>два, три, пять</p>"))
        bench.commands.run("file.save")
        settle()
        assert team.texts.read("B/a") == tab.snapshot().data == work("<p>ещё раз</p>\n<p>два, три, пять</p>")
        bench.state.open(None)
        settle()
