from izvod.app.window.welcome import Welcome
from izvod.repository import Project
from izvod.resources import resource_path


def test_a_lead_plans_describes_assigns_watches_and_sends_back(me, bench, tmp_path):
    welcome = bench.window.findChild(Welcome)
    me.pick(welcome.role, "Lead")
    me.press("New project…", welcome)
    me.type("Озерные писатели")
    me.type(str(tmp_path / "Озерные писатели"), me.dialog.folder)
    me.press("Create")
    project = bench.state.project

    me.menu("Project", "Shape the tree", "Add a book…")
    me.type("Альманах", me.dialog.title)
    me.type("ALM", me.dialog.name)
    me.press("Add")
    for title, name in [("Сторож", "storozh"), ("Туман", "tuman")]:
        me.menu("Project", "Shape the tree", "Add a place for a work…")
        me.type(title, me.dialog.title)
        me.type(name, me.dialog.name)
        me.press("Add")
    assert [work.path for work in project.tree.works()] == ["ALM/storozh", "ALM/tuman"]

    me.click_in_tree("Альманах")
    me.menu("Work", "Card", "Paste a GOST description…")
    me.type("Поздняя пристань : альманах. — Верхнеозерск : Вымышленная типография, 1912. — 24 с.", me.dialog.text)
    me.press("Fill in the card")
    card = project.cards.get("ALM")
    assert (card.title, card.first("place"), card.first("year")) == ("Поздняя пристань", "Верхнеозерск", "1912")

    me.menu("Project", "People")
    me.press("Add a person…", me.tab)
    me.type("reader", me.dialog.login)
    me.press("proofreader")
    me.press("Add")
    me.click_in_tree("Сторож")
    me.menu("Work", "Assign…")
    me.pick(me.dialog.person, "reader")
    me.press("Assign")

    me.menu("Project", "Board")
    with Project.open(project.folder, user="reader") as theirs:
        [work] = theirs.assignments.my_work()
        theirs.texts.save(work, resource_path("sample", "works", "about.xml").read_bytes())
        theirs.stages.advance(work)
    me.wait(lambda: me.tab.people.rows[0].stages.get(2))

    me.click_in_tree("Сторож")
    me.menu("Work", "Send back…")
    me.type("Это другой текст", me.dialog.reason)
    me.press("Send back")
    assert [(one.label, one.author) for one in project.texts.history("ALM/storozh")] == [
        ("1.0", "reader"),
        ("2.0", "reader"),
        ("1.1", project.user),
    ]
    assert me.messages == []
