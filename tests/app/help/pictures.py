"""Takes the manual's screenshots, when IZVOD_PICTURES is set."""

import os

from PIL import Image
from PySide6.QtCore import QRect

from izvod.core.i18n import language
from tests.docs.pages import folder_of


def take_picture(qtbot, widget, name, height=-1):
    if os.environ.get("IZVOD_PICTURES"):
        # The preview is drawn by another process, which gives no sign when it has finished.
        qtbot.wait(4000)
        path = folder_of(language()) / "pictures" / f"{name}.png"
        widget.grab(QRect(0, 0, -1, height)).save(str(path))
        with Image.open(path) as picture:
            small = picture.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
        small.save(path, optimize=True)
