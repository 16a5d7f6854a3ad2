"""The rows of a form that ask for a team's login and password."""

from PySide6.QtWidgets import QCheckBox, QLineEdit

from izvod.app.widgets.form_dialog import FormDialog
from izvod.app.window.labels import plain_label, plain_tip
from izvod.core import InputError, IzvodError
from izvod.core.i18n import tr
from izvod.repository.errors import LoginNeeded
from izvod.repository.storage.logins import logins_file
from izvod.repository.storage.passwords import has_keyring


class LoginFields:
    def __init__(self, dialog: FormDialog) -> None:
        self.login = dialog.add(tr("Login"), QLineEdit())
        self.password = dialog.add(tr("Password"), QLineEdit(echoMode=QLineEdit.EchoMode.Password))
        self.remember = QCheckBox(tr("Remember them on this computer"))
        if has_keyring():
            warning = plain_label(tr("A remembered password is kept in this computer's keyring."), muted=True)
        else:
            text = tr(
                "A remembered password is not encrypted. It lies in the file {file} in your own settings folder, "
                "where anyone who uses your account on this computer can read it.",
                file=logins_file().name,
            )
            warning = plain_label(text, muted=True)
            warning.setToolTip(plain_tip(str(logins_file())))
        dialog.form.addRow("", self.remember)
        dialog.form.addRow(warning)

    def typed(self) -> tuple[str, str, bool]:
        """The login, the password, and whether to remember them."""
        if not (login := self.login.text().strip()):
            raise InputError(tr("Type your login."))
        return login, self.password.text(), self.remember.isChecked()


class LoginDialog(FormDialog):
    """A form that has `LoginFields`."""

    def failed(self, error: IzvodError) -> None:
        # The repository's remedy for a refused login is to open this very form.
        if isinstance(error, LoginNeeded):
            error = InputError(
                tr("The project did not accept the login and password. Check them, and that the person is active.")
            )
        super().failed(error)
