from PySide6.QtCore import Qt

from izvod.app.widgets.tables import ObjectTable, TableColumn, tick_column


def table_of(qtbot, *rows):
    table = ObjectTable("Letters", [tick_column(str.isupper), TableColumn("Letter", str)], key=str)
    qtbot.addWidget(table)
    table.show_rows(rows)
    return table


def test_enter_opens_the_selected_row_after_a_reload(qtbot):
    table, opened = table_of(qtbot, "b", "c"), []
    table.opened.connect(opened.append)
    table.pick(1)
    table.show_rows(["a", "b", "c"])
    table.activated.emit(table.currentIndex())
    assert (table.currentIndex().row(), opened) == (2, ["c"])


def test_only_a_click_in_the_tick_column_is_reported(qtbot):
    table, clicked = table_of(qtbot, "a", "b"), []
    table.tick_clicked.connect(clicked.append)
    table.show()
    for row, column in ((0, 1), (1, 0)):
        place = table.visualRect(table.source.index(row, column)).center()
        qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert clicked == ["b"]
