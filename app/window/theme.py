"""The light and dark palettes, the colours that carry meaning, and icons."""

from functools import cache
from typing import Literal, TypeAlias

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication

Meaning: TypeAlias = Literal["error", "warning", "good", "muted", "accent"]

_Role = QPalette.ColorRole
# Each pair is (light, dark).
_PALETTE = {
    _Role.Window: ("#f3f1ed", "#2c2f33"),
    _Role.WindowText: ("#22201d", "#e4e2de"),
    _Role.Base: ("#fffefc", "#1c1d20"),
    _Role.AlternateBase: ("#f7f5f1", "#232528"),
    _Role.Text: ("#22201d", "#e4e2de"),
    _Role.Button: ("#f3f1ed", "#383b41"),
    _Role.ButtonText: ("#22201d", "#e4e2de"),
    _Role.Highlight: ("#2f6199", "#3d6fa8"),
    _Role.Accent: ("#2f6199", "#7fb4f0"),
    _Role.HighlightedText: ("#ffffff", "#ffffff"),
    _Role.ToolTipBase: ("#fffbe9", "#32353a"),
    _Role.ToolTipText: ("#22201d", "#e4e2de"),
    _Role.PlaceholderText: ("#6d6861", "#a3a6ac"),
    _Role.Link: ("#1f5fa8", "#7fb4f0"),
    _Role.LinkVisited: ("#6b4fa3", "#bba4ec"),
}
_MEANINGS = {
    "error": ("#b3261e", "#f2928a"),
    "warning": ("#9a6200", "#e6b85c"),
    "good": ("#1d7044", "#86cfa2"),
    "muted": _PALETTE[_Role.PlaceholderText],
    "accent": _PALETTE[_Role.Accent],
}
_STAGES = (("#77716a", "#a5a8ad"), _MEANINGS["warning"], _MEANINGS["accent"], ("#6b4fa3", "#bba4ec"), _MEANINGS["good"])

# Narrower than Fusion's own, so that Russian titles fit on a small screen.
PANEL_TABS = """
QTabBar::tab { padding: 4px 5px; border: none; border-bottom: 2px solid transparent; color: palette(placeholder-text); }
QTabBar::tab:selected, QTabBar::tab:hover { color: palette(text); }
QTabBar::tab:selected { border-bottom-color: palette(accent); }
"""


def apply_theme(name: str) -> None:
    """`name` is "light", "dark", or "" to follow the system."""
    dark = name == "dark" if name else QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    palette = QPalette(QColor(_PALETTE[_Role.Button][dark]), QColor(_PALETTE[_Role.Window][dark]))
    for role, pair in _PALETTE.items():
        palette.setColor(role, QColor(pair[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#74777d" if dark else "#a39e96"))
    if palette != QApplication.palette():
        is_dark.cache_clear()
        QApplication.setPalette(palette)
        _outline_boxes(palette, dark)


def _outline_boxes(palette: QPalette, dark: bool) -> None:
    """Fusion outlines a box by darkening the window's colour, which on a dark window shows nothing."""
    outlined, plain = QPalette(palette), QPalette(palette)
    outlined.setColor(_Role.Window, QColor("#777c85") if dark else palette.color(_Role.Window))
    # Set apart from the application's own, or Qt would hand these widgets their parent's.
    plain.setColor(_Role.NoRole, QColor("transparent"))
    for kind in ("QCheckBox", "QRadioButton", "QLineEdit", "QTextEdit", "QPlainTextEdit", "QTreeWidget", "QTableView"):
        QApplication.setPalette(outlined, kind)  # type: ignore[arg-type]
    for kind in ("QHeaderView", "QScrollBar"):
        QApplication.setPalette(plain, kind)  # type: ignore[arg-type]


@cache
def is_dark() -> bool:
    """Kept, since every row of the tree asks several times as it is painted."""
    return QGuiApplication.palette().color(_Role.Window).lightness() < 128


def colour(meaning: Meaning) -> QColor:
    return QColor(_MEANINGS[meaning][is_dark()])


def stage_colour(stage: int) -> QColor:
    return QColor(_STAGES[min(max(stage, 1), len(_STAGES)) - 1][is_dark()])


def icon(name: str, colour: QColor | None = None) -> QIcon:
    """A Material Design icon. With no colour it takes the palette's, as it is now."""
    import qtawesome

    faint = QGuiApplication.palette().color(QPalette.ColorGroup.Disabled, _Role.Text)
    ink = colour or QGuiApplication.palette().color(_Role.Text)
    selected = QGuiApplication.palette().color(_Role.HighlightedText)
    drawn: QIcon = qtawesome.icon(f"mdi6.{name}", color=ink, color_disabled=faint, color_selected=selected)
    return drawn
