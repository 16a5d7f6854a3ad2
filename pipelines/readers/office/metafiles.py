"""Makes WMF and EMF drawings visible: LibreOffice draws each as a PNG picture, and the original is kept beside it."""

import base64
import io
import struct
import tempfile
from contextlib import closing, suppress
from pathlib import Path, PurePath

from izvod.core.errors import InputError
from izvod.core.i18n import tr
from izvod.core.programs import LIBREOFFICE, PDFIUM_LOCK
from izvod.core.progress import Progress
from izvod.pipelines.formatted.model import Document, Notice, Picture, paragraphs
from izvod.pipelines.readers.office.libreoffice import convert_file

SUFFIXES = (".wmf", ".emf")
_DOTS_PER_POINT = 2
_SHORTEST, _LONGEST = 4, 480
"""A side of a drawing, in points."""
_SET_WINDOW_EXTENT = 0x020C
# One drawing to a page of a text document, since many computers have LibreOffice Writer without Draw.
_DOCUMENT = """<?xml version="1.0" encoding="UTF-8"?>
<office:document xmlns:office="{0}office:1.0" xmlns:text="{0}text:1.0" xmlns:draw="{0}drawing:1.0"
 xmlns:style="{0}style:1.0" xmlns:fo="{0}xsl-fo-compatible:1.0" xmlns:svg="{0}svg-compatible:1.0"
 office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.text">
<office:automatic-styles>
<style:style style:name="P" style:family="paragraph"><style:paragraph-properties fo:break-before="page"/></style:style>
<style:style style:name="G" style:family="graphic"><style:graphic-properties style:vertical-pos="from-top"
 style:vertical-rel="page" style:horizontal-pos="from-left" style:horizontal-rel="page" fo:border="none"
 fo:padding="0pt" fo:margin="0pt"/></style:style>
</office:automatic-styles>
<office:body><office:text>{1}</office:text></office:body></office:document>"""
_PAGE = (
    '<text:p text:style-name="P"><draw:frame draw:style-name="G" text:anchor-type="paragraph" svg:x="0pt" svg:y="0pt" '
    'svg:width="{0:.1f}pt" svg:height="{1:.1f}pt"><draw:image><office:binary-data>{2}</office:binary-data></draw:image>'
    "</draw:frame></text:p>"
)


def draw_metafiles(document: Document, progress: Progress) -> Document:
    """`document`, changed so that it shows a PNG picture for each drawing. One that cannot be drawn gets a notice."""
    files = document.files
    drawings = {name: data for name, data in files.items() if name.endswith(SUFFIXES) and isinstance(data, bytes)}
    if not drawings:
        return document
    program = LIBREOFFICE.find()
    drawn = dict(zip(drawings, _draw(program, list(drawings.values()), progress), strict=False)) if program else {}
    renamed = {name: PurePath(name).with_suffix(".png").name for name, picture in drawn.items() if picture}
    files |= {new: drawn[old] for old, new in renamed.items()}
    for paragraph in paragraphs(document.blocks):
        for inline in paragraph.inlines:
            if isinstance(inline, Picture):
                inline.name = renamed.get(inline.name, inline.name)
    if program:
        message = tr("LibreOffice could not draw this picture, and browsers cannot show it. Replace it with a PNG.")
    else:
        message = tr("Browsers cannot show WMF and EMF pictures. With LibreOffice, an import makes them visible.")
        message += f" {LIBREOFFICE.remedy()}"
    document.notices += [Notice("picture", message, name) for name in drawings if name not in renamed]
    return document


def _draw(program: Path, drawings: list[bytes], progress: Progress) -> list[bytes]:
    """A PNG file for each, or no bytes where it came out blank. If the whole run fails, an empty list."""
    progress.start(tr("Drawing pictures with LibreOffice"))
    sizes = [_size(drawing) for drawing in drawings]
    pages = (_PAGE.format(*size, base64.b64encode(data).decode()) for size, data in zip(sizes, drawings, strict=True))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source = Path(scratch, "drawings.fodt")
        source.write_text(_DOCUMENT.format("urn:oasis:names:tc:opendocument:xmlns:", "".join(pages)), encoding="utf-8")
        try:
            convert_file(program, source, ["--convert-to", "pdf"], lambda: progress.advance(0))
            printed = source.with_suffix(".pdf").read_bytes()
        except (InputError, OSError):
            return []
    return _pictures_of(printed, sizes)


def _pictures_of(pdf: bytes, sizes: list[tuple[float, float]]) -> list[bytes]:
    import pypdfium2

    pictures = []
    with PDFIUM_LOCK, suppress(pypdfium2.PdfiumError), closing(pypdfium2.PdfDocument(pdf)) as printed:
        for page, size in zip(printed, sizes, strict=True) if len(printed) == len(sizes) else ():
            width, height = (round(side * _DOTS_PER_POINT) + 1 for side in size)
            image = page.render(_DOTS_PER_POINT).to_pil().crop((0, 0, width, height))
            image.save(picture := io.BytesIO(), "PNG")
            pictures.append(picture.getvalue() if image.convert("L").getextrema()[0] < 255 else b"")
    return pictures


def _size(drawing: bytes) -> tuple[float, float]:
    """In points, as the drawing states it, and no larger than a page."""
    drawing = drawing.ljust(48, b"\0")
    if drawing[40:44] == b" EMF":
        left, top, right, bottom = struct.unpack_from("<4i", drawing, 24)
        width, height, per_inch = right - left, bottom - top, 2540
    elif drawing.startswith(b"\xd7\xcd"):
        left, top, right, bottom, per_inch = struct.unpack_from("<4hH", drawing, 6)
        width, height = right - left, bottom - top
    else:
        height, width = _window_extent(drawing)
        # Such a file does not name its unit. Equation editors count 2304 to the inch, and the rest count pixels.
        per_inch = 2304 if b"MathType" in drawing or max(abs(width), abs(height)) > 1500 else 96
    sides = [abs(side) * 72 / (per_inch or 1440) or _LONGEST / 2 for side in (width, height)]
    scale = min(1, _LONGEST / max(sides))
    return max(sides[0] * scale, _SHORTEST), max(sides[1] * scale, _SHORTEST)


def _window_extent(drawing: bytes) -> tuple[int, int]:
    position = 18
    while position + 10 <= len(drawing):
        words, record, height, width = struct.unpack_from("<IH2h", drawing, position)
        if record == _SET_WINDOW_EXTENT:
            return height, width
        position += 2 * max(words, 3)
    return 0, 0
