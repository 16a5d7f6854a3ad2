from PySide6.QtWidgets import QAbstractItemView

from izvod.pipelines import intake, ocr
from izvod.repository import Project
from izvod.resources import resource_path


def test_a_work_is_taken_read_marked_and_handed_on(me, bench, tmp_path):
    with Project.create(tmp_path / "project") as project:
        options = intake.ImportOptions(recognition=ocr.RecognitionOptions(spelling="old"))
        [path] = intake.add_files(
            project, [resource_path("sample", "to-import", "tuman.png")], "ALM", options=options
        ).paths
        right = project.texts.read(path)
        assert "мельница".encode() in right
        project.texts.save(path, right.replace("мельница".encode(), "мел6ница".encode()))
        project.people.add("colleague", roles=["editor"])
        project.assignments.assign([path], project.user)

    me.menu("View", "Arrange the window for", "Proofreader")
    me.keys("Ctrl+Shift+O")
    me.choose_files(tmp_path / "project")
    project = bench.state.project
    me.click_row(bench.panels.widget("my_work").findChild(QAbstractItemView), "ТУМАНЪ", double=True)
    me.menu("Work", "Check out")
    tab = me.tab
    assert (tab.view, project.tree.get(path).holder) == ("hidden", project.user)

    me.toolbar("Advance")
    assert "not ticked off" in me.messages[0]
    me.press("OK")
    me.keys("F9")
    for _ in range(20):
        if tab.selected_text != "мел6ница":
            me.keys("Return")
    assert tab.selected_text == "мел6ница"
    me.type("мельница")
    me.keys("Return", "Escape", "Alt+=", "Ctrl+Shift+K")
    me.type("Такъ въ книгѣ?")
    me.keys("Return", "Ctrl+Shift+Y")
    me.wait(lambda: [one.text for one in me.tab.table.rows] == ["Такъ въ книгѣ?"])
    me.press("Settled: remove it", me.tab)
    me.keys("F10")
    me.toolbar("Advance")
    assert project.texts.read(path, version="2.0") == right

    me.keys("Ctrl+F")
    me.type("берега")
    me.keys("Return", "Escape", "Ctrl+I")
    me.toolbar("Advance")
    assert project.texts.read(path, version="3.0") == right.replace(
        "берега".encode(), '<hi rend="italic">берега</hi>'.encode()
    )

    me.toolbar("Advance")
    assert "someone else must read it" in me.messages[0]
    me.press("OK")
    me.menu("Work", "Check in")
    with Project.open(project.folder, user="colleague") as theirs:
        assert theirs.stages.advance(path).label == "4.0"
