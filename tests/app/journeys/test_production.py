import bagit

from izvod.app.window.welcome import Welcome


def test_production_checks_readiness_builds_and_verifies(me, bench, tmp_path):
    welcome = bench.window.findChild(Welcome)
    me.pick(welcome.role, "Production")
    me.press("Open the sample", welcome)

    me.toolbar("Build")
    form = me.dialog
    assert "PRISTAN/names#lukich" in " ".join(line.message for line in form.report.rows)
    me.click_row(form.report, "PRISTAN/names", double=True)
    assert me.tab.path == "PRISTAN/names"
    me.toolbar("Advance")
    me.press("Check again", form)
    assert all(line.left_out for line in form.report.rows)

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
    assert me.messages == ["The bag agrees with its manifests."]
    me.press("OK")
    page = next((tmp_path / "Пакетъ").rglob("index.html"))
    page.write_bytes(page.read_bytes() + b" ")
    verify()
    assert "index.html" in str(me.tab.table.rows)
