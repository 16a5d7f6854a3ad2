"""Releases: every build is recorded with all that it was made from, so that it can be made again."""

import gzip
import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from izvod.core import InputError
from izvod.core.files import write_atomically
from izvod.core.i18n import tr
from izvod.pipelines.edition.cache.database import maker
from izvod.pipelines.edition.gatherer import cache_of, profile_from, store_of
from izvod.pipelines.edition.model.contents import Selection
from izvod.pipelines.edition.model.edition import Edition
from izvod.pipelines.edition.model.entries import WithdrawnWork, from_record
from izvod.pipelines.edition.model.news import ReleaseNews
from izvod.pipelines.edition.model.settings import EditionSettings
from izvod.pipelines.edition.release_changes import news_of

if TYPE_CHECKING:
    from izvod.repository import Project

FORMAT = 1
_KIND = "release"
_WITH_FEED = ("site", "bag")
_RELEASES_IN_FEED = 20


@dataclass(frozen=True)
class Release:
    """A recorded build."""

    number: int
    date: datetime
    author: str
    format: str
    draft: bool
    where: str
    tree: str
    works: int
    digest: str
    maker: str
    """The version of Izvod that made it."""


def releases(project: "Project") -> list[Release]:
    """Oldest first."""
    return sorted(map(_release, project.records.all(_KIND).values()), key=lambda release: release.number)


def release_versions(project: "Project", number: int) -> dict[str, str]:
    """The version of each work in a release, by the path that the work had then."""
    rows = _rows(project, _record(project, number))
    return {path: version for _, kind, path, _, _, _, _, version, *_ in rows if kind == "work"}


def keep_sources(project: "Project", edition: Edition) -> dict[str, Any]:
    """Store what `edition` is made of. Parts that an earlier release has stored are shared."""
    folder = _folder(project)
    for data in edition.own_files.values():
        _keep(folder, data)
    for start, stop, sha256 in edition.bundles:
        if not _file(folder, sha256).exists():
            _keep(folder, edition.records(start, stop))
    parts = [bundle.sha256 for bundle in edition.bundles]
    return {"head": _keep(folder, json.dumps(edition.head, ensure_ascii=False).encode()), "parts": parts}


def add_news(project: "Project", edition: Edition, format: str) -> dict[str, Any]:
    """Give `edition` the news for its feed, once its sources are kept. Returns what its record must keep of them."""
    if format not in _WITH_FEED:
        return {}
    recorded = sorted(project.records.all(_KIND).values(), key=lambda one: one["number"])
    what = _identity(edition, format)
    if same := next((one for one in recorded if what.items() <= one.items()), None):
        edition.news = _news_until(recorded, same)
        return {}
    coming = what | {"number": recorded[-1]["number"] + 1 if recorded else 1}
    last = next((one for one in reversed(recorded) if _in_one_series(one, coming)), None)
    try:
        news = news_of(edition, coming["number"], last and last["parts"], partial(_kept, _folder(project)))
    except InputError:
        # A damaged part of an older release must not stop this one.
        news = None
    own = {"news": asdict(news)} if news else {}
    edition.news = _news_until([*recorded, coming | own], coming)
    return own


def _identity(edition: Edition, format: str) -> dict[str, Any]:
    return {"format": format, **vars(edition.selection), "digest": edition.digest, "maker": maker()}


def _in_one_series(one: dict[str, Any], other: dict[str, Any]) -> bool:
    return all(one[key] == other[key] for key in ("format", "draft", "where", "tree"))


def _news_until(recorded: Iterable[dict[str, Any]], last: dict[str, Any]) -> list[ReleaseNews]:
    series = [one for one in recorded if one["number"] <= last["number"] and _in_one_series(one, last)]
    series.sort(key=lambda one: one["number"])
    return [ReleaseNews(**one["news"]) for one in series if "news" in one][-_RELEASES_IN_FEED:]


def record(project: "Project", edition: Edition, format: str, sources: dict[str, Any]) -> Release:
    """The same edition built again in the same format is the same release."""
    what = _identity(edition, format)
    with project.transaction():
        earlier = list(project.records.all(_KIND).values())
        if same := next((one for one in earlier if what.items() <= one.items()), None):
            return _release(same)
        number = max((one["number"] for one in earlier), default=0) + 1
        date = datetime.now(UTC).isoformat(timespec="seconds")
        value = {"version": FORMAT, "number": number, "date": date, "author": project.user, "works": len(edition.works)}
        project.records.put(_KIND, str(number), value | what | sources)
    return _release(value | what)


def load_release(project: "Project", number: int, jobs: int) -> tuple[Edition, Release]:
    """The edition of a release, whatever has become of the tree, the cards and the texts since."""
    value, folder = _record(project, number), _folder(project)
    release, head = _release(value), json.loads(_kept(folder, value["head"]))
    own_files = {name: _kept(folder, sha256) for name, sha256 in head["own_files"].items()}
    profile = profile_from(own_files, cache_of(project))
    rows = list(_rows(project, value))
    entries = {row[0]: from_record(row, profile) for row in rows}
    for uid, *_, home, book, children in rows:
        entry = entries[uid]
        entry.home, entry.book = entries.get(home), entries.get(book)
        entry.children = [entries[child] for child in children]
    edition = Edition(
        head["uid"],
        head["title"],
        entries[rows[0][0]],
        EditionSettings(**head["settings"]),
        Selection(release.draft, release.where, release.tree),
        profile,
        store_of(project),
        head["aliases"],
        head["moved_out"],
        WithdrawnWork.listed(head["withdrawn"]),
        own_files,
        jobs,
        news=_news_until(project.records.all(_KIND).values(), value),
    )
    return edition, release


def _folder(project: "Project") -> Path:
    return project.shared / "releases"


def _file(folder: Path, sha256: str) -> Path:
    return folder / f"{sha256}.gz"


def _keep(folder: Path, data: bytes) -> str:
    sha256 = hashlib.sha256(data).hexdigest()
    if not (path := _file(folder, sha256)).exists():
        write_atomically(path, gzip.compress(data, 6, mtime=0))
    return sha256


def _kept(folder: Path, sha256: str) -> bytes:
    path = _file(folder, sha256)
    try:
        data = gzip.decompress(path.read_bytes())
    except (OSError, EOFError, zlib.error):
        data = None
    if data is None or hashlib.sha256(data).hexdigest() != sha256:
        raise InputError(
            tr("{file}, a part of the release, is missing or damaged. Restore it from a backup.", file=path)
        )
    return data


def _rows(project: "Project", value: dict[str, Any]) -> Iterator[list[Any]]:
    for part in value["parts"]:
        yield from map(json.loads, _kept(_folder(project), part).split(b"\n"))


def _record(project: "Project", number: int) -> dict[str, Any]:
    value = project.records.get(_KIND, str(number))
    if not isinstance(value, dict):
        raise InputError(tr("There is no release {number}. `izvod releases` lists them.", number=number))
    if value["version"] > FORMAT:
        raise InputError(tr("Release {number} was made by a newer Izvod. Update Izvod.", number=number))
    return value


def _release(value: dict[str, Any]) -> Release:
    known = {name: value[name] for name in Release.__dataclass_fields__}
    known["date"] = datetime.fromisoformat(value["date"])
    return Release(**known)
