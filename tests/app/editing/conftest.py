import pytest

from izvod.app.window.tabs import TextPlace
from izvod.dtd.markup import skeleton
from tests.editor.texts import marked


@pytest.fixture
def open_text(bench, tmp_path):
    """Opens a loose file with this body, with the caret or the selection where it is marked."""

    def open_text(body, name="text.xml"):
        document, start, end = marked(skeleton("Опытъ", body))
        (tmp_path / name).write_bytes(document.data)
        tab = bench.tabs.opener.open(TextPlace(file=tmp_path / name))
        tab.select(start, end)
        return tab

    return open_text


@pytest.fixture
def add_work(project):
    def add_work(name, body, title=""):
        from izvod.repository import Kind

        work = project.tree.create(project.tree.ensure_book("ALM"), Kind.WORK, name, title=title)
        if body:
            project.texts.save(work, skeleton(name, body).encode())
        return work.path

    return add_work
