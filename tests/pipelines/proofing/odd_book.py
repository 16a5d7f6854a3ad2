"""A small book whose printer cuts л like ѵ, so that the recogniser has something to learn."""

import io
import random

import numpy as np

from izvod.dtd.markup import skeleton
from izvod.pipelines.ocr.recogniser.line_reader import read_lines
from izvod.pipelines.ocr.record import Box, PageRecord, record_name
from izvod.repository import Kind
from izvod.repository.model import Role
from tests.pipelines.ocr.drawing import draw

WORDS = "волна долго лугомъ плылъ лодка мелкую топили весла молчалъ ловко около берега вода туманъ".split()  # noqa: SIM905
UNREAD = ["лодка плыла около берега", "волна долго молчала", "весла ловко топили", "туманъ плылъ лугомъ"]


def add_book(project, code="B", ticked=3, odd="ѵ"):
    """Its ticked pages are proofread, and its last page is as recognised."""
    chance = random.Random(0)
    pages = [[" ".join(chance.sample(WORDS, 3)) for _ in range(12)] for _ in range(ticked)] + [UNREAD]
    work, body = project.tree.create(project.tree.ensure_book(code), Kind.WORK, "w"), ""
    for number, lines in enumerate(pages):
        image, file = draw([line.replace("л", odd) for line in lines], size=(480, 620)), io.BytesIO()
        image.save(file, "PNG")
        read = read_lines(np.asarray(image), [Box(45, 50 + 44 * row, 470, 90 + 44 * row) for row in range(len(lines))])
        record = PageRecord(f"{number}.png", *image.size, [one.line for one in read], languages=("rus",))
        record.engine, record.spelling = "izvod", "old"
        project.files.attach(work, record.scan, Role.SCAN, file.getvalue())
        project.files.attach(work, record_name(record.scan), Role.RECOGNITION, record.to_json())
        texts = record.text.splitlines() if lines is UNREAD else lines
        body += f'<pb facs="{record.scan}"/>' + "".join(f"<l>{text}</l>\n" for text in texts)
    project.texts.save(work, skeleton("w", f"<lg>{body}</lg>").encode())
    if ticked:
        project.pages.tick(work.id, scans=[f"{number}.png" for number in range(ticked)])
    return work.path


def last_page(data):
    return [line.partition("<l>")[2] for line in data.decode().rpartition("<pb")[2].split("</l>")[:-1]]
