"""Reduced copies of scans and pictures, which any browser shows."""

import io
from pathlib import Path

from izvod.core import InputError
from izvod.core.i18n import tr

LONGEST_SIDE = 1600
_KEPT = {"JPEG": ".jpg", "PNG": ".png", "GIF": ".gif"}
_SMALL = 300_000
_ORIENTATION = 0x0112


def reduced(path: Path, longest: int = LONGEST_SIDE) -> tuple[bytes, str]:
    """The copy and its suffix. A small JPEG, PNG or GIF is left as it is."""
    from PIL import Image, ImageOps

    try:
        with Image.open(path, formats=[*_KEPT, "TIFF", "BMP", "WEBP", "JPEG2000", "PPM", "WMF"]) as opened:
            kept = _KEPT.get(opened.format or "")
            if kept and max(opened.size) <= longest and path.stat().st_size <= _SMALL and opened.mode != "CMYK":
                opened.load()
                if opened.getexif().get(_ORIENTATION, 1) == 1:
                    return path.read_bytes(), kept
            scale = min(1.0, longest / max(opened.size))
            opened.draft(None, (max(1, int(opened.width * scale)), max(1, int(opened.height * scale))))
            image = ImageOps.exif_transpose(opened)
        drawn = image.has_transparency_data or (image.mode in ("1", "P") and scale == 1)
        if image.mode.startswith("I"):
            image = image.convert("I").point(lambda value: value / 256)
        grey = image.mode in ("1", "L", "I", "F")
        image = image.convert("RGBA" if image.has_transparency_data else "L" if grey else "RGB")
        image.thumbnail((longest, longest), Image.Resampling.LANCZOS)
        image.info.clear()
        copy = io.BytesIO()
        image.save(copy, "PNG" if drawn else "JPEG", quality=78)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise InputError(tr("{file} is not a picture that can be shown. Save it as PNG or JPEG.", file=path)) from error
    return copy.getvalue(), ".png" if drawn else ".jpg"


def left_out_notice(path: str, name: str) -> str:
    """What to say of a work's picture that `reduced` has refused."""
    return tr("{path}: “{name}” is not a picture that can be shown, so it is left out.", path=path, name=name)
