"""The scenes that the manual shows, beyond the tutorial's. With IZVOD_PICTURES=1 their screenshots are renewed."""

from datetime import date

from izvod.app.window.tabs import TextPlace
from izvod.core.i18n import tr
from tests.app.help.pictures import take_picture
from tests.app.journeys.person import Person

PROSE = "<p>Къ вечеру вѣтеръ стихъ, и на пристани зажгли первый фонарь. Мы ждали парома и говорили о погодѣ.</p>"
HEADINGS = {3: "ПЕРЕПРАВА.", 4: "Глава I.", 5: "Глава II.", 6: "МАЯКЪ.", 7: "ЛЕДОХОДЪ.", 8: "СМѢСЬ."}
VOLUME = "<meta charset=utf-8>" + "".join(
    f"<h{1 + heading.startswith('Глава')}><span class=page>{page}</span>{heading}</h{1 + heading.startswith('Глава')}>"
    + PROSE * 8
    for page, heading in HEADINGS.items()
)


def test_the_scenes_of_the_manual(each_language, bench, settle, qtbot, tmp_path, monkeypatch):
    def picture(name, widget=bench.window, height=-1):
        take_picture(qtbot, widget, name, height)

    monkeypatch.setenv("IZVOD_USER", "anna")
    me = Person(bench, settle, qtbot)
    me.menu(tr("File"), tr("Open the sample"))
    project = bench.state.project
    bench.panels.arrange("lead")

    bench.tabs.open(TextPlace("PRISTAN/mayak"))
    me.wait()
    me.keys("Ctrl+3")
    me.click_in_tree("Стихотворения")
    bench.state.select([project.tree.get("PRISTAN").id])
    bench.panels.show("card")
    me.wait()
    picture("card")
    me.keys("Ctrl+W")

    me.keys("Ctrl+Shift+F")
    me.type("люди")
    me.keys("Return")
    assert len(me.tab.hits.rows) > 1
    bench.panels.arrange("")
    bench.panels.show("tree")
    picture("search", bench.tabs, 250)
    me.keys("Ctrl+W")

    text = project.texts.read("PRISTAN/pismo").decode()
    text = text.replace("сократить", "укоротить").replace("трижды", "дважды").replace(", въ утѣшеніе,", "")
    project.texts.save("PRISTAN/pismo", text.encode())
    bench.state.select([project.tree.get("PRISTAN/pismo").id])
    bench.panels.show("history")
    history = bench.panels.widget("history")
    me.click_row(history.table, "2.1")
    me.press(tr("Compare"), history)
    assert "укоротить" in me.tab.view.columns.toPlainText()
    picture("comparison")
    me.keys("Ctrl+W")
    bench.panels.hide("history")

    project.people.add("vera", name="Вера Тишайшая", roles=["proofreader"])
    project.assignments.assign(["PRISTAN/pismo", "PRISTAN/raspisanie"], "vera", due=date(2025, 5, 1))
    me.menu(tr("Project"), tr("Board"))
    me.wait(lambda: any(line.key == "vera" for line in me.tab.people.rows))
    picture("board", bench.tabs, 320)

    (tmp_path / "almanac.html").write_text(VOLUME, "utf-8")
    bench.state.files_dropped.emit([tmp_path / "almanac.html"])
    me.wait()
    form = me.dialog
    me.pick(form.split, tr("At the headings that I tick"))
    assert form.trial.preview.cuts.table.topLevelItemCount() == len(HEADINGS)
    picture("cuts", form)
    form.reject()
