"""A day in production, from the report of what is unready to a package that is checked and can be made again."""

import bagit

from izvod.app.window.projects.welcome import Welcome
from tests.pipelines.edition.almanac import differing


def test_production_checks_readiness_builds_and_verifies(me, bench, tmp_path):
    welcome = bench.window.findChild(Welcome)
    me.pick(welcome.role, "Production")
    me.press("Open the sample", welcome)
    project = bench.state.project

    me.toolbar("Build")
    form = me.dialog
    assert "PRISTAN/names#lukich" in " ".join(line.message for line in form.report.rows)
    me.click_row(form.report, "PRISTAN/names", double=True)
    assert me.tab.path == "PRISTAN/names" and not form.isVisible()
    me.toolbar("Advance")
    me.toolbar("Build")
    assert all(line.left_out for line in form.report.rows)

    me.click_row(form.report, "PRISTAN/pismo", double=True)
    me.menu("Work", "Send back…")
    me.type("Стихи стоят вне строфы")
    me.press("Send back")
    assert project.tree.get("PRISTAN/pismo").stage == 1

    me.toolbar("Build")
    me.press("Build", form)
    assert str(project.folder / "built" / "site") in form.outcome.text() and form.built.start.name == "index.html"
    me.pick(form.order.format, "EPUB")
    assert not form.outcome.isVisible()
    me.press("Build", form)
    me.press("Verify", form)
    assert me.messages[0].endswith("It is release 2, byte for byte.")
    me.press("OK")

    me.pick(form.order.format, "BagIt")
    me.type(str(tmp_path / "Пакетъ"), form.order.place)
    me.press("Build", form)
    me.press("Close", form)
    bagit.Bag(str(tmp_path / "Пакетъ")).validate()

    def verify():
        me.menu("Edition", "Verify a package…")
        me.press("A folder…")
        me.choose_files(tmp_path / "Пакетъ")

    verify()
    assert me.messages[0].endswith("The bag agrees with its manifests.")
    me.press("OK")
    page = next((tmp_path / "Пакетъ").rglob("index.html"))
    page.write_bytes(page.read_bytes() + b" ")
    verify()
    assert "index.html" in str(me.tab.table.rows)

    me.menu("Project", "Log")
    me.click_row(me.tab.table, "release 3 built")
    me.menu("Edition", "Releases")
    me.click_row(me.tab.table, "Site")
    me.press("Make again…", me.tab)
    (tmp_path / "again").mkdir()
    me.choose_files(tmp_path / "again")
    assert differing(project.folder / "built" / "site", tmp_path / "again" / "site-1") == []
