import subprocess
import sys

LEFT_BEHIND = """
from PySide6.QtWidgets import QFormLayout, QWidget
from izvod.app.widgets.controls import button, row
from izvod.app.window.startup import delete_windows, make_application

def leave_a_form():
    form = QWidget()
    form.choose = button("Choose", lambda: form.close())
    QFormLayout(form).addRow(row(form.choose))

make_application()
for _ in range(50):
    leave_a_form()
delete_windows()
"""


def test_python_ends_cleanly_though_forms_were_left_behind():
    assert subprocess.run([sys.executable, "-c", LEFT_BEHIND], check=False).returncode == 0
