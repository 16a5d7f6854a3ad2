"""Parts of messages: a shortened text or list, and the complaint about an unknown name."""

from collections.abc import Iterable

from izvod.core.i18n import tr


def listing(items: Iterable[str], most: int = 8) -> str:
    """The first few items, between commas."""
    shown = list(items)
    return ", ".join([*shown[:most], "…"] if len(shown) > most else shown)


def opening_words(text: str, most: int = 40) -> str:
    """On one line, and no longer than `most`."""
    words = " ".join(text.split())
    return words if len(words) <= most else f"{words[: most - 1].rstrip()}…"


def shorten(text: str, limit: int) -> str:
    """`text`, cut between words if it is longer than `limit`."""
    if len(text) <= limit:
        return text
    return (text[:limit].rpartition(" ")[0] or text[:limit]).rstrip(" ,;:—") + "…"


def unknown_choice(name: object, known: Iterable[str]) -> str:
    return tr("“{name}” is not known. Choose one of: {names}.", name=name, names=", ".join(known))
