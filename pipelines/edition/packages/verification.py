"""Checks that a built folder or file is still what was built."""

import filecmp
import json
import mmap
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from izvod.core import SILENT, InputError, Progress
from izvod.core.archives import ZIP_ERRORS
from izvod.core.files import check_input, files_under
from izvod.core.i18n import later, tr, tr_plural
from izvod.core.progress import track
from izvod.pipelines.edition import Release, rebuild, releases
from izvod.pipelines.edition.cache.database import maker
from izvod.pipelines.edition.output import LITTER, MARKER
from izvod.pipelines.edition.packages.epub import PACKAGE
from izvod.repository.model import Damage

if TYPE_CHECKING:
    from izvod.repository import Project

_DIGEST = re.compile(rb"izvod:([0-9a-f]{64})")
_NOT_BUILT = {*LITTER, MARKER}
_MISSING = later("The file is missing.")
_CHANGED = later("The file has changed since it was built.")
_UNEXPECTED = later("The build did not make this file.")


@dataclass(frozen=True)
class VerificationResult:
    summary: str
    damage: list[Damage]


def verify_package(path: Path, project: "Project | None" = None, progress: Progress = SILENT) -> VerificationResult:
    """A bag is checked against its own manifests. Anything else is compared with its release, which is made again."""
    if is_bag(path):
        progress.start(tr("Working out checksums"))
        damage = bag_damage(path)
        summary = tr_plural(
            "{count} item is damaged or missing.", "{count} items are damaged or missing.", count=len(damage)
        )
        return VerificationResult(summary if damage else tr("The bag agrees with its manifests."), damage)
    format, digest = _identify(path)
    if project is None:
        raise InputError(tr("{file} can only be compared with its release. Name its project: --project.", file=path))
    found = [one for one in releases(project) if (one.format, one.digest) == (format, digest)]
    if not found:
        raise InputError(tr("{file} is no release of this project. Open the project that built it.", file=path))
    verdicts = []
    # Two selections may take the same works, and so have one digest.
    for release in [one for one in found if one.maker == maker()] or found[-1:]:
        verdicts.append(_compare(path, project, release, progress))
        if not verdicts[-1].damage:
            break
    return min(verdicts, key=lambda verdict: len(verdict.damage))


def other_selection(path: Path, project: "Project", where: str, tree: str) -> str:
    """A warning, if `path` holds this project's release of other works than `where` and `tree` select."""
    try:
        identity = _identify(path)
    except InputError:
        return ""
    found = [one for one in releases(project) if (one.format, one.digest) == identity]
    if not found or any((one.where, one.tree) == (where, tree) for one in found):
        return ""
    if found[-1].where or found[-1].tree:
        return tr("{file} holds another selection of works (release {number}).", file=path, number=found[-1].number)
    return tr("{file} holds the whole edition (release {number}).", file=path, number=found[-1].number)


def _identify(path: Path) -> tuple[str, str]:
    """The format, and the digest of the edition, which every output carries."""
    if not path.is_dir():
        check_input(path)
    try:
        if path.is_dir():
            marker = json.loads((path / MARKER).read_bytes())
            return marker["format"], marker["edition"]
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
            if content[:2] != b"PK":
                return "pdf", _DIGEST.findall(content)[-1].decode()
        with zipfile.ZipFile(path) as archive, archive.open(PACKAGE) as package:
            return "epub", _DIGEST.findall(package.read(64 << 20))[-1].decode()
    except (OSError, ValueError, LookupError, TypeError, *ZIP_ERRORS) as error:
        raise InputError(
            tr("{file} was not built by Izvod, or is too damaged to tell. Copy or build it again.", file=path)
        ) from error


def _compare(path: Path, project: "Project", release: Release, progress: Progress) -> VerificationResult:
    with TemporaryDirectory(prefix="izvod-") as scratch:
        again = rebuild(project, release.number, Path(scratch) / "again", progress=progress).path
        ours, theirs = _files(again, path.name), _files(path, path.name)
        damage = [Damage(name, tr(_UNEXPECTED)) for name in sorted(theirs.keys() - ours.keys())]
        for name in track(sorted(ours), tr("Comparing the files"), progress):
            if name not in theirs:
                damage.append(Damage(name, tr(_MISSING)))
            elif not filecmp.cmp(ours[name], theirs[name], shallow=False):
                damage.append(Damage(name, tr(_CHANGED)))
        filecmp.clear_cache()
    if not damage:
        return VerificationResult(tr("It is release {number}, byte for byte.", number=release.number), [])
    summary = tr_plural(
        "{count} file differs from release {number}.",
        "{count} files differ from release {number}.",
        number=release.number,
        count=len(damage),
    )
    if release.maker != maker():
        summary += " " + tr("It was made by another version of Izvod, which may be the whole cause.")
    return VerificationResult(summary, damage)


def _files(path: Path, name: str) -> dict[str, Path]:
    if path.is_file():
        return {name: path}
    return {one: path / one for one in files_under(path) if Path(one).name not in _NOT_BUILT}


def is_bag(path: Path) -> bool:
    return (path / "bagit.txt").is_file() or (path / "manifest-sha256.txt").is_file()


def bag_damage(path: Path) -> list[Damage]:
    import bagit

    try:
        bag = bagit.Bag(str(path))
        # A wrong total would end the check before it names the files.
        bag.info.pop("Payload-Oxum", None)
        bag.validate()
    except bagit.BagValidationError as error:
        causes = {bagit.FileMissing: tr(_MISSING), bagit.UnexpectedFile: tr(_UNEXPECTED)}
        named = [Damage(one.path, causes.get(type(one), tr(_CHANGED))) for one in error.details]
        return sorted(named, key=lambda one: one.item) or [Damage(path.name, str(error))]
    except (bagit.BagError, UnicodeError, ValueError) as error:
        return [Damage(path.name, str(error))]
    return []
