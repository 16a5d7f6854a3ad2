"""The edition's settings: the `[site]` table of `izvod.toml`."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from izvod.core.i18n import LANGUAGES, tr
from izvod.core.phrasing import unknown_choice
from izvod.repository.settings import unknown_key, write_in_quotes, wrong_setting

SECTION = "site"
DOWNLOADS = {"tei": ".tei.xml", "epub": ".epub", "pdf": ".pdf"}
"""The formats in which a site can offer each work, with their suffixes."""


@dataclass(frozen=True)
class EditionSettings:
    language: str = "ru"
    """Of the edition's own headings and buttons."""
    base_url: str = ""
    """Where the site will be published, ending in a slash."""
    publisher: str = ""
    rights: str = ""
    email: str = ""
    scans: bool = True
    """Whether reduced copies of the scans are published."""
    downloads: Sequence[str] = ()
    """Those of `DOWNLOADS` that the site offers."""

    def recorded(self) -> dict[str, object]:
        """As a release keeps them. Without downloads it is as earlier versions kept them, and has the same digest."""
        return {key: value for key, value in vars(self).items() if key != "downloads" or value}

    @classmethod
    def read(cls, table: Mapping[str, object], file: object) -> "EditionSettings":
        for key, value in table.items():
            if remedy := _remedy(key, value):
                raise wrong_setting(file, f"{SECTION}.{key}", remedy)
        address = str(table.get("base_url", ""))
        chosen: Any = table.get("downloads", ())
        tidied = {"base_url": address and address.rstrip("/") + "/", "downloads": [*filter(chosen.count, DOWNLOADS)]}
        return cls(**{**table, **tidied})  # type: ignore[arg-type]


def _remedy(key: str, value: object) -> str:
    """What to write instead, or "" if the setting is right."""
    defaults = asdict(EditionSettings())
    if key not in defaults:
        return unknown_key(defaults)
    if key == "language" and value not in tuple(LANGUAGES):
        return unknown_choice(value, LANGUAGES)
    if key == "downloads":
        is_right = isinstance(value, list) and all(one in tuple(DOWNLOADS) for one in value)
        return (
            "" if is_right else tr("Write a list of some of these: {line}", line=f"{key} = {json.dumps([*DOWNLOADS])}")
        )
    if isinstance(defaults[key], bool):
        return "" if isinstance(value, bool) else tr("Write true or false, with no quotes.")
    if not isinstance(value, str):
        return write_in_quotes(f'{key} = "…"')
    if key == "base_url" and value and not re.fullmatch(r"https?://[^\s?#<>\"]+", value):
        return tr("Write the site's address in full: {line}", line='base_url = "https://example.org/almanac/"')
    return ""
