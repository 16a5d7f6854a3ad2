"""The list of a built site's works, read once from its catalog."""

import hashlib
import json
import re
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from izvod.core import InputError
from izvod.core.i18n import tr
from izvod.pipelines.edition.cache.database import maker
from izvod.pipelines.edition.server.datestamps import Datestamps
from izvod.pipelines.edition.site.catalog import read_catalog

_EMAIL = re.compile(r"\S+@(?:[^\s.]+\.)+[^\s.]+")


class HeldItem(NamedTuple):
    uid: str
    address: str
    datestamp: str
    sets: tuple[str, ...]
    deleted: bool
    packed: bytes
    """The whole record. A hundred thousand of them would take five times the memory as dictionaries."""


class Holdings:
    def __init__(self, folder: Path, datestamps: Datestamps) -> None:
        catalog = read_catalog(folder)
        self.head = catalog.head
        self.sets: dict[str, str] = {}
        """The title of each container but the root, by its setSpec."""
        self.items: dict[str, HeldItem] = {}
        self.addresses: dict[str, str] = {}
        """By permanent identifier, and by path."""
        self._specs: dict[str, str] = {}
        try:
            for one in self.head["sets"]:
                self.addresses |= dict.fromkeys((one["uid"], one["path"]), one["address"])
                if one["parent"]:
                    spec = self._specs[one["uid"]] = f"{self._specs.get(one['parent'], '')}:{one['uid']}".lstrip(":")
                    self.sets[spec] = one["title"]
            for record in catalog.records():
                self._add(record)
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(
                tr("The catalogue of {folder} is damaged. Build the site again.", folder=folder)
            ) from error
        # These go into every record, and a newer Izvod may write the same card differently.
        shared = repr([maker(), self.head["base_url"], self.head.get("rights")]).encode()
        digests = {uid: _digest(shared + item.packed) for uid, item in self.items.items()}
        for uid, stamp in datestamps.renew(digests).items():
            # A work that has left the site with no trace, such as one sent back a stage, becomes a deleted record.
            item = self.items.get(uid) or HeldItem(uid, "", "", (), True, b"")
            self.items[uid] = item._replace(datestamp=stamp)
        self.state = _digest(repr([digests, self.sets]).encode())
        """Changes with any record, and so ends the harvests that were under way."""
        self.earliest = min((item.datestamp for item in self.items.values()), default=self.head["modified"])
        self.prefix: str = unquote(urlsplit(self.head["base_url"]).path).rstrip("/")
        """The path of the published address, with no slash at its end."""
        self.email: str = self.head["email"] if _EMAIL.fullmatch(self.head["email"]) else ""

    def _add(self, record: dict[str, Any]) -> None:
        uid, packed = record["uid"], json.dumps(record, ensure_ascii=False).encode()
        sets = tuple(self._specs[above] for above in record.get("sets", ()) if above in self._specs)
        item = self.items[uid] = HeldItem(uid, record["address"], "", sets, "deleted" in record, packed)
        self.addresses[uid] = item.address
        if not item.deleted:
            self.addresses[record["path"]] = item.address


def _digest(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=8).hexdigest()
