"""The list of a built site's works, read once from its catalog."""

import hashlib
import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.pipelines.edition.site.catalog import read_catalog

_EMAIL = re.compile(r"\S+@(?:[^\s.]+\.)+[^\s.]+")


class HeldItem(NamedTuple):
    uid: str
    address: str
    modified: str
    sets: tuple[str, ...]
    deleted: bool
    packed: bytes
    """The whole record. A hundred thousand of them would take five times the memory as dictionaries."""


class Holdings:
    def __init__(self, folder: Path) -> None:
        catalog = read_catalog(folder)
        self.head = catalog.head
        self.sets: dict[str, str] = {}
        """The title of each container but the root, by its setSpec."""
        self.items: dict[str, HeldItem] = {}
        self.addresses: dict[str, str] = {}
        """By permanent identifier, and by path."""
        self._specs: dict[str, str] = {}
        digest = hashlib.sha256()
        try:
            for one in self.head["sets"]:
                self.addresses |= dict.fromkeys((one["uid"], one["path"]), one["address"])
                if one["parent"]:
                    spec = self._specs[one["uid"]] = f"{self._specs.get(one['parent'], '')}:{one['uid']}".lstrip(":")
                    self.sets[spec] = one["title"]
            for record in catalog.records():
                digest.update(self._add(record).packed)
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(
                tr("The catalogue of {folder} is damaged. Build the site again.", folder=folder)
            ) from error
        self.state = digest.hexdigest()[:12]
        """Changes with any record, and so ends the harvests that were under way."""
        self.earliest = min((item.modified for item in self.items.values()), default=self.head["modified"])
        self.email: str = self.head["email"] if _EMAIL.fullmatch(self.head["email"]) else ""

    def _add(self, record: dict[str, Any]) -> HeldItem:
        uid, packed = record["uid"], json.dumps(record, ensure_ascii=False).encode()
        sets = tuple(self._specs[above] for above in record.get("sets", ()) if above in self._specs)
        item = self.items[uid] = HeldItem(uid, record["address"], record["modified"], sets, "deleted" in record, packed)
        self.addresses[uid] = item.address
        if not item.deleted:
            self.addresses[record["path"]] = item.address
        return item
