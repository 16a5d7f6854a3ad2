"""Passwords in the system's keyring. The library is slow to load, so only those who remember a password load it."""

from contextlib import suppress

from izvod.core import ComputerError
from izvod.core.i18n import tr

# The keyrings of Windows and macOS raise their systems' own errors, so no narrower class catches them all.
_FAILURES = Exception


def has_keyring() -> bool:
    import keyring
    from keyring.backends import fail, null

    return not isinstance(keyring.get_keyring(), fail.Keyring | null.Keyring)


def keep(address: str, user: str, password: str) -> None:
    """A keyring that refuses is an error: the person was not told that the password would lie in a file."""
    import keyring

    try:
        keyring.set_password(_service(address), user, password)
    except _FAILURES as error:
        raise ComputerError(
            tr(
                "The system's keyring did not take the password: {cause}. Unlock it, or log in without remembering.",
                cause=error,
            )
        ) from error


def fetch(address: str, user: str) -> str:
    """The password, or "" if the keyring is locked or lacks it. The person is then asked for it."""
    import keyring

    with suppress(_FAILURES):
        return keyring.get_password(_service(address), user) or ""
    return ""


def forget(address: str, user: str) -> None:
    import keyring

    with suppress(_FAILURES):
        keyring.delete_password(_service(address), user)


def _service(address: str) -> str:
    return f"Izvod {address}"
