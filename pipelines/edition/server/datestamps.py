"""When each record was first served as it is now. That, and not the time of an edit, is its OAI-PMH datestamp.

A change may be made long before it is built, and built long before it is copied to the server. A harvest in between
would never ask for it again.
"""

import hashlib
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from izvod.core import IzvodError
from izvod.core.files import write_atomically
from izvod.core.folders import user_folder
from izvod.pipelines.edition.model.entries import utc_stamp

GONE = ""
"""The digest of a record that was served once and is no longer in the site."""


class Datestamps:
    """They are kept between runs in the user's cache. If that is lost, every record is new, so none is missed."""

    def __init__(self, site: Path) -> None:
        name = hashlib.sha256(os.fsencode(site.absolute())).hexdigest()[:16]
        self._file = user_folder("cache") / "served" / f"{name}.json"
        self._known: dict[str, tuple[str, str]] = {}
        with suppress(OSError, ValueError, TypeError, AttributeError):
            stored = json.loads(self._file.read_bytes())
            self._known = {uid: (str(digest), str(stamp)) for uid, (digest, stamp) in stored.items()}

    def renew(self, digests: Mapping[str, str]) -> dict[str, str]:
        """Take the digest of each record that is served now. Gives the datestamps of these and of those gone."""
        now, known = utc_stamp(datetime.now(UTC)), self._known
        present = dict.fromkeys(known, GONE) | dict(digests)
        self._known = {
            uid: known[uid] if uid in known and known[uid][0] == digest else (digest, now)
            for uid, digest in present.items()
        }
        if self._known != known:
            # An older file must not outlive a failure to write this one: it could hide a change.
            with suppress(OSError, IzvodError):
                self._file.unlink(missing_ok=True)
                write_atomically(self._file, json.dumps(self._known).encode())
        return {uid: stamp for uid, (_, stamp) in self._known.items()}
