"""The editor's appearance: the three views, and the colours of the light and dark themes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

# Each pair is (light, dark).
_COLOURS = {
    "paper": ("#fffefc", "#1c1d20"),
    "text": ("#22201d", "#e4e2de"),
    "margin": ("#f7f5f1", "#232528"),
    "faint": ("#a9a49b", "#686c73"),
    "muted": ("#6d6861", "#9b9ea4"),
    "selection": ("#c5daf2", "#31507a"),
    "heading": ("#6e2a1c", "#f0c9a0"),
    "verse": ("#1f3550", "#cfdff0"),
    "link": ("#1f5fa8", "#7fb4f0"),
    "name": ("#17626b", "#86d0d6"),
    "variant": ("#a0441c", "#f0a878"),
    "error": ("#d02c20", "#f2928a"),
    "warning": ("#c27c00", "#e6b85c"),
    "match": ("#f2b600", "#e6b85c"),
}


class ViewMode(StrEnum):
    MARKUP = "markup"
    DIMMED = "dimmed"
    HIDDEN = "hidden"


@dataclass(frozen=True)
class Appearance:
    """The editor's font and colours. `colours` holds the user's own, by name: tag, attribute, note, page and so on."""

    font: str = ""
    size: float = 12
    dark: bool = False
    wrap: bool = True
    line_numbers: bool = True
    colours: Mapping[str, str] = field(default_factory=dict)

    def colour(self, name: str) -> str:
        return self.colours.get(name) or _COLOURS.get(name, _COLOURS["muted"])[self.dark]
