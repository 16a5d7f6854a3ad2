"""Pictures taken out of a document, named by their content so that two documents' files never collide."""

import hashlib
import io
import re
import struct

from izvod.core.i18n import tr
from izvod.pipelines.formatted.model import Picture
from izvod.pipelines.readers.builder import StoryBuilder

_FOR_BROWSERS = {
    "png": rb"\x89PNG",
    "jpg": rb"\xff\xd8\xff",
    "gif": rb"GIF8",
    "webp": rb"RIFF.{4}WEBP",
    "svg": rb".{0,500}<svg",
}
_DRAWINGS = {"emf": rb"\x01\0\0\0.{36} EMF", "wmf": rb"\xd7\xcd\xc6\x9a|[\x01\x02]\0\x09\0"}
# For each metafile record that paints a bitmap, the bytes that stand before the bitmap.
_BITMAP_RECORDS = {0x0F43: 28, 0x0B41: 26, 0x0940: 22}
_TEXT_RECORDS = (0x0521, 0x0A32)


def add_picture(story: StoryBuilder, data: bytes, description: str = "") -> None:
    """Keep a picture that browsers show as it is, and another bitmap as PNG. Drawings wait for `metafiles`."""
    draft = story.draft
    if not data:
        draft.warn("picture", tr("A picture is not stored in the file, and was left out."))
        return
    suffix = _suffix(data, _FOR_BROWSERS)
    if not suffix:
        suffix = _suffix(data, _DRAWINGS)
        if png := _as_png(_only_bitmap(data) if suffix == "wmf" else b"" if suffix else data):
            data, suffix = png, "png"
    name = f"picture-{hashlib.sha256(data).hexdigest()[:12]}.{suffix or 'bin'}"
    if not suffix:
        draft.warn("picture", tr("Browsers cannot show the picture {name}. Replace it with a PNG or SVG.", name=name))
    draft.document.files[name] = data
    story.inlines.append(Picture(name, draft.legal(description).strip()))


def is_picture(data: bytes) -> bool:
    return bool(_suffix(data, _FOR_BROWSERS | _DRAWINGS)) or data.startswith((b"BM", b"II*\0", b"MM\0*"))


def _suffix(data: bytes, signatures: dict[str, bytes]) -> str:
    return next((suffix for suffix, signature in signatures.items() if re.match(signature, data, re.DOTALL)), "")


def _only_bitmap(metafile: bytes) -> bytes:
    """The bitmap that a Windows metafile merely wraps, as old Word and WordPad store any picture."""
    position = 40 if metafile.startswith(b"\xd7\xcd") else 18
    bitmaps = []
    while position + 6 <= len(metafile):
        words, record = struct.unpack_from("<IH", metafile, position)
        if words < 3 or record in _TEXT_RECORDS:
            return b""
        if record in _BITMAP_RECORDS and 2 * words > 60:
            bitmaps.append(metafile[position + _BITMAP_RECORDS[record] : position + 2 * words])
        position += 2 * words
    return bitmaps[0] if len(bitmaps) == 1 else b""


def _as_png(data: bytes) -> bytes:
    if not data:
        return b""
    from PIL import Image

    converted = io.BytesIO()
    try:
        with Image.open(io.BytesIO(data), formats=("BMP", "DIB", "TIFF", "PCX")) as image:
            if image.width * image.height > 50_000_000:
                return b""
            (image if image.mode in ("1", "L", "P", "RGBA") else image.convert("RGB")).save(converted, "PNG")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return b""
    return converted.getvalue()
