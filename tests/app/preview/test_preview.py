import json
import socket

import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt

from izvod.app.preview.pictures import FolderPictures
from izvod.app.preview.renderer import draw
from izvod.app.window.background.text_workers import LONG_TEXT
from izvod.app.window.tabs import TextPlace
from izvod.dtd.markup import skeleton
from izvod.dtd.sources import Sources
from izvod.dtd.text.edits import Edit
from izvod.repository import Kind

NOVEL = "\n".join(f"<p>Абзацъ номеръ {number}, безъ особыхъ событій.</p>" for number in range(6000))


class Preview:
    def __init__(self, bench, qtbot, place):
        self.qtbot = qtbot
        self.tab = bench.tabs.opener.open(place)
        self.panel = bench.panels.widget("preview")
        bench.panels.show("preview")
        qtbot.waitUntil(lambda: self.panel.view is not None)
        # A font is asked for only once the text is laid out, and its arrival moves the words.
        self.wait_for("document.querySelector('.piece')?.offsetHeight > 0 && document.fonts.status === 'loaded'")

    def ask(self, expression):
        answers = []
        self.panel.view.page().runJavaScript(f"JSON.stringify({expression})", 1, answers.append)
        self.qtbot.waitUntil(lambda: bool(answers))
        return json.loads(answers[0] or "null")

    def wait_for(self, expression):
        self.qtbot.waitUntil(lambda: bool(self.ask(expression)))

    def wait_for_text(self, text):
        self.wait_for(f"document.body.textContent.includes({json.dumps(text)})")

    def click(self, selector):
        """In the element's middle, as a mouse would."""
        box = self.ask(f"document.querySelector({json.dumps(selector)}).getClientRects()[0]")
        point = QPoint(int(box["x"] + box["width"] / 2), int(box["y"] + box["height"] / 2))
        self.qtbot.mouseClick(self.panel.view.focusProxy(), Qt.MouseButton.LeftButton, pos=point)

    def insert(self, before, text):
        offset = self.tab.snapshot().data.index(before.encode())
        self.tab.apply([Edit(offset, offset, text)])


@pytest.fixture
def preview(bench, qtbot, tmp_path):
    def open_file(body):
        path = tmp_path / "книга" / "work.xml"
        path.parent.mkdir(exist_ok=True)
        path.write_text(skeleton("Опытъ", body), "utf-8")
        return Preview(bench, qtbot, TextPlace(file=path))

    return open_file


def test_it_follows_typing_and_keeps_the_last_good_picture(preview, qtbot):
    shown = preview("<p>Тихая вода</p>")
    shown.insert("вода", "рѣчная ")
    shown.wait_for_text("Тихая рѣчная вода")
    shown.insert("вода", "<hi>")
    qtbot.waitUntil(shown.panel.notice.isVisible)
    assert "Тихая рѣчная вода" in shown.ask("document.body.textContent")


def test_a_click_moves_the_caret(preview, qtbot):
    shown = preview('<p>Слово.</p>\n<!-- <p> -->\n<p>Слово &amp; <hi rend="bold">слово за слово</hi></p>')
    shown.click('[data-e="1"]')
    data = shown.tab.snapshot().data
    qtbot.waitUntil(lambda: data.index("ово за".encode()) < shown.tab.caret < data.index("ово</hi>".encode()))


def test_the_words_around_a_click_are_found_in_the_markup():
    data = skeleton("Опытъ", '<p>a &amp; b</p><!-- <p> --><p>a &amp;\n b <hi rend="bold">a &amp; b</hi></p>').encode()
    drawing = draw(data, 0, 0, Sources(), FolderPictures(None))
    paragraph = drawing.element_at(data.rindex(b"<p>"))
    assert data[drawing.offset_of(data, paragraph, "a &", " b") :].startswith(b"\n b <hi")
    assert data[drawing.offset_of(data, paragraph + 1, "", "a & b") :].startswith(b"a &amp; b</hi>")


def test_in_a_novel_it_goes_to_the_caret_and_stays_there_while_typing(preview):
    shown = preview(NOVEL)
    assert len(shown.tab.snapshot().data) > LONG_TEXT
    shown.tab.go_to_offset(shown.tab.snapshot().data.index("номеръ 2500".encode()))
    shown.wait_for("document.querySelector('.at-caret')?.textContent.includes('2500')")
    top = "Math.round(document.querySelector('.at-caret').getBoundingClientRect().top)"
    before = shown.ask(top)
    assert 0 <= before < shown.ask("innerHeight")
    shown.insert("номеръ 2500", "новый ")
    shown.wait_for("document.querySelector('.at-caret')?.textContent.includes('новый')")
    assert abs(shown.ask(top) - before) <= 1


def test_scrolling_on_brings_more_of_a_novel(preview):
    shown = preview(NOVEL)
    assert "номеръ 200," not in shown.ask("document.body.textContent")
    shown.ask("scrollTo(0, document.body.scrollHeight)")
    shown.wait_for_text("номеръ 200,")


def test_it_shows_notes_pictures_and_formulas(preview, tmp_path):
    (tmp_path / "книга").mkdir()
    Image.new("L", (40, 30)).save(tmp_path / "книга" / "видъ 1.tif")
    shown = preview(
        '<p>А<note place="foot" n="*">сноска</note> <formula>x^2</formula></p>'
        '<figure><graphic url="видъ%201.tif"/></figure>'
    )
    shown.wait_for("document.querySelector('img').naturalWidth === 40")
    assert shown.ask("[document.querySelectorAll('math msup').length, document.body.innerText.includes('сноска')]") == [
        1,
        True,
    ]


def test_a_document_reaches_nothing(preview, tmp_path):
    Image.new("L", (40, 30)).save(tmp_path / "private.png")
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/a.png"
        shown = preview(
            f'<p><graphic url="{address}"/><graphic url="../private.png"/><graphic url="{tmp_path}/private.png"/>'
            '<ref target="javascript:document.title=1">ссылка</ref><script>document.title=1</script></p>'
        )
        assert shown.ask("document.querySelectorAll('img, script, a[href]').length") == 0
        # Even if the renderer let such things through, the page would hold.
        planted = f'<img src="{address}" onerror="document.title=1">'
        shown.panel.view.call("show", [(0, planted)], False, False)
        shown.wait_for("document.querySelector('img')?.complete")
        assert shown.ask("document.title") == ""
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_a_link_opens_the_other_work(bench, project, qtbot):
    book = project.tree.ensure_book("B")
    bodies = {"one": '<p><ref target="B/two%20b#far">туда</ref></p>', "two b": '<p>а</p>\n<p xml:id="far">б</p>'}
    for name, body in bodies.items():
        project.texts.save(project.tree.create(book, Kind.WORK, name), skeleton(name, body).encode())
    Preview(bench, qtbot, TextPlace("B/one")).click("a[href]")
    qtbot.waitUntil(lambda: bench.tabs.current.path == "B/two b")
    assert bench.tabs.current.position[0] == 10


def test_a_variant_shows_as_one_marked_reading_with_its_entry(preview):
    shown = preview('<p>Что ищетъ <app><lem>онъ</lem><rdg wit="#A">тамъ</rdg><rdg wit="#B"/></app> въ странѣ</p>')
    assert shown.ask("document.querySelector('p').innerText") == "Что ищетъ онъ въ странѣ"
    assert shown.ask("getComputedStyle(document.querySelector('.lem')).textDecorationLine") == "underline"
    shown.click(".reading")
    shown.qtbot.waitUntil(lambda: 0 <= shown.tab.caret - shown.tab.snapshot().data.index("тамъ".encode()) <= 8)
