"""The interface language. Source strings are English; `resources/translations/ru/*.json` holds the Russian."""

import json
import locale
import os
from functools import cache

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
    translated = catalog(language()).get(text, text)
    return translated.format(**values) if values else translated


def later(text: str) -> str:
    """Mark a literal in a table as translatable; whoever shows it passes it to `tr`."""
    return text


@cache
def catalog(code: str) -> dict[str, str]:
    """Every translation into one language, by English text."""
    merged: dict[str, str] = {}
    for path in sorted(resource_path("translations", code).glob("*.json")):
        merged |= json.loads(path.read_bytes())
    return merged


@cache
def _system_language() -> str:
    names = (os.environ.get(variable) for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    return "ru" if name.lower().startswith("ru") else "en"
