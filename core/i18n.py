"""The interface language. Messages are written in English; gettext catalogues in `resources/translations` translate."""

import gettext
import locale
import os
from functools import cache
from pathlib import Path

from izvod.resources import resource_path

LANGUAGES = ("en", "ru")
# Kept in the environment, so that worker processes speak the same language.
_VARIABLE = "IZVOD_LANGUAGE"


def language() -> str:
    """The language in force: the one chosen, or else the system's."""
    chosen = os.environ.get(_VARIABLE, "")
    return chosen if chosen in LANGUAGES else _system_language()


def set_language(code: str) -> None:
    """Choose one of `LANGUAGES`, or "" to follow the system."""
    os.environ[_VARIABLE] = code


def tr(text: str, /, **values: object) -> str:
    """`text` in the user's language, with its `{names}` filled in from `values`."""
    return tr_into(language(), text, **values)


def tr_into(code: str, text: str, /, **values: object) -> str:
    """Like `tr`, in a given language: an edition's need not be the user's. Mark the text with `later`."""
    if not text:  # Under the empty text a catalogue keeps its own header.
        return text
    known = catalog(code)
    translated = known.pgettext(text.context, str(text)) if isinstance(text, _InContext) else known.gettext(text)
    return translated.format(**values) if values else translated


def tr_plural(singular: str, plural: str, /, *, count: int, **values: object) -> str:
    """Like `tr`, in the form that `count` asks for: `tr_plural("{count} work", "{count} works", count=5)`."""
    return catalog(language()).ngettext(singular, plural, count).format(count=count, **values)


def later(text: str) -> str:
    """Mark a literal in a table as translatable; whoever shows it passes it to `tr`."""
    return text


def later_plural(singular: str, plural: str) -> tuple[str, str]:
    """Like `later`, for `tr_plural`."""
    return singular, plural


class _InContext(str):
    context: str


def in_context(context: str, text: str) -> str:
    """Like `later`, for a word that has another translation elsewhere: `tr(in_context("verb", "Copy"))`."""
    marked = _InContext(text)
    marked.context = context
    return marked


def catalog_file(code: str) -> Path:
    """The compiled catalogue of one language. English has none."""
    return resource_path("translations", code, "LC_MESSAGES", "izvod.mo")


@cache
def catalog(code: str) -> gettext.NullTranslations:
    """Every translation into one language."""
    if not catalog_file(code).is_file():
        return gettext.NullTranslations()
    with catalog_file(code).open("rb") as file:
        return gettext.GNUTranslations(file)


@cache
def _system_language() -> str:
    names = (os.environ.get(variable) for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    return "ru" if name.lower().startswith("ru") else "en"
