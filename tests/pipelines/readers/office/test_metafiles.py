import io
import struct

from PIL import Image

from izvod.core.programs import Program
from izvod.pipelines.formatted import Picture
from tests.pipelines.readers.samples import codes, inlines


def drawing_in_rtf():
    """A rectangle on a sheet of 200 by 100 pixels."""
    records = [(0x020B, 0, 0), (0x020C, 100, 200), (0x041B, 90, 190, 10, 10), (0,)]
    body = b"".join(struct.pack(f"<I{len(record)}H", 2 + len(record), *record) for record in records)
    drawing = struct.pack("<3HIHIH", 1, 9, 0x300, 9 + len(body) // 2, 0, 7, 0) + body
    return drawing, rb"{\rtf1 {\pict\wmetafile8 " + drawing.hex().encode() + rb"}\par}"


def test_a_drawing_is_shown_as_a_picture_and_kept(opened):
    drawing, data = drawing_in_rtf()
    document = opened(data)
    (shown,) = inlines(document, Picture)
    image = Image.open(io.BytesIO(document.files[shown.name]))
    assert (image.format, round(image.width / image.height)) == ("PNG", 2)
    assert image.convert("L").getextrema()[0] < 128
    assert document.files[shown.name.replace(".png", ".wmf")] == drawing
    assert codes(document) == []


def test_without_libreoffice_the_drawing_stays_with_a_notice(opened, monkeypatch):
    monkeypatch.setattr(Program, "find", lambda program: None)
    document = opened(drawing_in_rtf()[1])
    assert inlines(document, Picture)[0].name.endswith(".wmf")
    assert "LibreOffice" in document.notices[0].message
