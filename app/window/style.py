"""Qt's Fusion style, with its stock pictures replaced by icons from the set that Izvod's commands use."""

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QProxyStyle, QStyle, QStyleOption, QWidget

from izvod.app.window.theme import Meaning, colour, icon

_Stock = QStyle.StandardPixmap

_ICONS: dict[QStyle.StandardPixmap, tuple[str, Meaning]] = {
    _Stock.SP_MessageBoxInformation: ("information-outline", "accent"),
    _Stock.SP_MessageBoxQuestion: ("help-circle-outline", "accent"),
    _Stock.SP_MessageBoxWarning: ("alert-outline", "warning"),
    _Stock.SP_MessageBoxCritical: ("alert-circle-outline", "error"),
    _Stock.SP_LineEditClearButton: ("close-circle", "muted"),
    _Stock.SP_ArrowBack: ("arrow-left", "muted"),
    _Stock.SP_ArrowForward: ("arrow-right", "muted"),
    _Stock.SP_FileDialogToParent: ("arrow-up", "muted"),
    _Stock.SP_FileDialogNewFolder: ("folder-plus-outline", "muted"),
    _Stock.SP_FileDialogListView: ("view-grid-outline", "muted"),
    _Stock.SP_FileDialogDetailedView: ("format-list-bulleted", "muted"),
    _Stock.SP_ComputerIcon: ("monitor", "muted"),
    _Stock.SP_DriveHDIcon: ("harddisk", "muted"),
    _Stock.SP_DirHomeIcon: ("home-outline", "accent"),
    _Stock.SP_DirIcon: ("folder", "accent"),
    _Stock.SP_FileIcon: ("file-outline", "muted"),
}


class IconStyle(QProxyStyle):
    """Fusion with Izvod's icons.

    Only `standardIcon` is overridden: anything that Qt asks while it paints would wait for the interpreter.
    """

    def __init__(self) -> None:
        super().__init__("Fusion")

    def standardIcon(
        self, stock: QStyle.StandardPixmap, /, option: QStyleOption | None = None, widget: QWidget | None = None
    ) -> QIcon:
        if stock in _ICONS:
            name, meaning = _ICONS[stock]
            return icon(name, colour(meaning))
        # A dialog's buttons carry words alone.
        return QIcon() if stock.name.startswith("SP_Dialog") else super().standardIcon(stock, option, widget)
