"""Takes the manual's screenshots, when IZVOD_PICTURES is set."""

import os

from PIL import Image

from izvod.core.i18n import language
from tests.docs.pages import folder_of


def take_picture(qtbot, widget, name):
    if os.environ.get("IZVOD_PICTURES"):
        # The preview is drawn by another process, which gives no sign when it has finished.
        qtbot.wait(4000)
        path = folder_of(language()) / "pictures" / f"{name}.png"
        widget.grab().save(str(path))
        with Image.open(path) as picture:
            small = picture.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
        small.save(path, optimize=True)
