"""What a killed window leaves behind."""

import shutil

from izvod.app.editing.storage.recovery import left_behind
from izvod.core.folders import user_folder


def copies():
    return list((user_folder("data") / "recovery").glob("[!.]*.unsaved"))


def leave_the_copy_behind(qtbot):
    """Leave on disk what a killed process would: the copy, with nobody holding it."""
    qtbot.waitUntil(lambda: len(copies()) == 1, timeout=60_000)
    assert left_behind() == [], "a copy in use must not be offered"
    shutil.copy(copies()[0], copies()[0].with_name("left.unsaved"))
    copies()[0].with_name(".half.part.unsaved").write_bytes(copies()[0].read_bytes()[:-50])
