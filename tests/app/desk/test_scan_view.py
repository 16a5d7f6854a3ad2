from izvod.app.desk.scan.view import ScanView


def test_a_scan_that_has_no_room_can_be_zoomed(qtbot):
    view = ScanView()
    qtbot.addWidget(view)
    view.viewport().resize(0, 0)
    view.step_zoom(1)
    assert view.zoom > 1
