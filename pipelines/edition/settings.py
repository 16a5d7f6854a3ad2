"""How a project presents its edition: the `[site]` table of `izvod.toml`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields

from izvod.core import InputError
from izvod.core.i18n import LANGUAGES, tr

SECTION = "site"


@dataclass(frozen=True)
class Settings:
    language: str = "ru"
    """Of the edition's own headings and buttons."""
    base_url: str = ""
    """Where the site will be published, ending in a slash."""
    publisher: str = ""
    rights: str = ""
    email: str = ""
    scans: bool = True
    """Whether reduced copies of the scans are published."""

    @classmethod
    def read(cls, table: Mapping[str, object], file: object) -> "Settings":
        kinds = {field.name: type(field.default) for field in fields(cls)}
        wrong = [key for key, value in table.items() if type(value) is not kinds.get(key)]
        if table.get("language", "ru") not in LANGUAGES:
            wrong.append("language")
        if (address := str(table.get("base_url", ""))) and not re.fullmatch(r"https?://[^\s?#<>\"]+", address):
            wrong.append("base_url")
        if wrong:
            raise InputError(
                tr(
                    "{file}: these settings under [site] are unknown or have a wrong value: {names}. "
                    "The manual's page on the edition lists the right ones.",
                    file=file,
                    names=", ".join(dict.fromkeys(wrong)),
                )
            )
        return cls(**{**table, "base_url": address and address.rstrip("/") + "/"})  # type: ignore[arg-type]
