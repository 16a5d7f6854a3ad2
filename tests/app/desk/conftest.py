import io

import pytest
from PIL import Image

from izvod.app.desk.desk import Desk
from izvod.app.window.tabs import TextPlace
from izvod.dtd.markup import skeleton
from izvod.pipelines.ocr.record import record_name
from izvod.repository import Kind
from izvod.repository.model import Role
from tests.app.desk.proofreader import Proofreader


@pytest.fixture
def add_work(project):
    def add_work(body, *records, name="w", image=None):
        work = project.tree.create(project.tree.ensure_book("B"), Kind.WORK, name)
        project.texts.save(work, skeleton(name, body).encode())
        for record in records:
            picture = io.BytesIO()
            (image or Image.new("L", (record.width, record.height), 240)).save(picture, "PNG")
            project.files.attach(work, record.scan, Role.SCAN, picture.getvalue())
            project.files.attach(work, record_name(record.scan), Role.RECOGNITION, record.to_json())
        return work.path

    return add_work


@pytest.fixture
def sit_down(bench, settle, qtbot):
    def sit_down(where):
        tab = bench.tabs.opener.open(TextPlace(where) if isinstance(where, str) else TextPlace(file=where))
        settle()
        if (desk := tab.findChild(Desk)) and desk.is_open:
            qtbot.waitUntil(lambda: desk.reading is not None, timeout=120_000)
            settle()
        return Proofreader(bench, tab, settle, qtbot)

    return sit_down
