"""Which commands and answers are meant to remove something. Every other step must keep all."""

from fnmatch import fnmatchcase

from tests.app.random_user.checks import EVERYTHING

_PAGES = {"letter", "page", "scan", "note", "identifier"}
_COMMANDS = {
    "edit.undo": EVERYTHING,
    "edit.redo": EVERYTHING,
    "edit.old_letter": {"letter"},
    "file.encoding": EVERYTHING,
    "markup.unwrap": {"note", "page", "scan"},
    "markup.rename": {"note", "page", "scan"},
    "desk.remove_pages": _PAGES,
    "desk.replace_scan": {"scan's name"},
    "desk.rotate_*": {"scan's name"},
    "desk.corrections": {"letter"},
    "work.split": _PAGES,
    "work.from_word": {"letter"},
}
# By the class of a widget that holds the control, and the control's text.
_CONTROLS = {
    ("*", "Discard changes"): EVERYTHING,
    ("NoticeStrips", "Undo"): EVERYTHING,
    ("*", "Rename <*"): {"note", "page", "scan"},
    ("*", "Change to “*"): {"identifier"},
    ("ReviewDialog", "*"): {"letter"},
    ("FindBar", "*"): EVERYTHING,
    ("ReplaceTab", "*"): {"letter"},
    ("MisreadingsTab", "*"): {"letter"},
    ("FrequencyTab", "*"): {"letter"},
    ("AttributeForm", "*"): {"scan", "identifier"},
    ("HistoryPanel", "*"): EVERYTHING,
    ("ConflictDialog", "*"): EVERYTHING,
    ("EntryPanel", "Drop"): {"letter"},
    ("WitnessPanel", "Remove"): {"letter", "identifier"},
    ("QueriesTab", "*"): {"letter", "note"},
}
OVER_SELECTION = ("edit.cut", "edit.paste", "edit.paste_text", "edit.hard_space")
"""These remove what is selected, and no more."""


def of_command(id):
    return set().union(*(kinds for pattern, kinds in _COMMANDS.items() if fnmatchcase(id, pattern)))


def of_control(holders, text):
    matches = (
        kinds
        for (holder, pattern), kinds in _CONTROLS.items()
        if holder in ("*", *holders) and fnmatchcase(text, pattern)
    )
    return set().union(*matches)
