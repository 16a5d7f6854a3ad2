"""Tells what kind of package a folder is, and imports it: all of it, or nothing."""

import shutil
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from izvod.core import SILENT, ComputerError, InputError, Progress
from izvod.core.archives import ZIP_ERRORS
from izvod.core.files import check_unpacked_size, natural_key
from izvod.core.i18n import tr
from izvod.core.phrasing import listing
from izvod.core.progress import track
from izvod.pipelines.edition.importing.dspace import CARD_FILE, import_items, item_handle
from izvod.pipelines.edition.importing.first_bags import METADATA, read_first_bag
from izvod.pipelines.edition.importing.inventories import read_inventories
from izvod.pipelines.edition.importing.nodes import PackageImportResult, add_nodes
from izvod.pipelines.edition.packages.inventory import INVENTORY
from izvod.pipelines.edition.packages.tlt.importer import import_tlt
from izvod.pipelines.edition.packages.verification import bag_damage, is_bag
from izvod.repository import Project
from izvod.repository.safekeeping.importer import import_project, is_export


def import_folder(project: Project, path: Path, progress: Progress = SILENT) -> PackageImportResult:
    """Import an export, a bag, a DSpace archive or a TLT edition: its folder, a ZIP of that, or the `.tlt` file."""
    project.cache.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=project.cache) as scratch:
        if path.suffix.lower() != ".zip" or not path.is_file():
            return _import_unpacked(project, path, Path(scratch), progress)
        folder = Path(scratch).resolve() / "unpacked" / path.stem
        try:
            return _import_unpacked(project, _unpacked(path, folder, progress), Path(scratch), progress)
        except InputError as error:
            # The user has never seen that folder, and it is about to go.
            kind = ComputerError if isinstance(error, ComputerError) else InputError
            raise kind(str(error).replace(str(folder), str(path))) from error


def _import_unpacked(project: Project, path: Path, scratch: Path, progress: Progress) -> PackageImportResult:
    if is_export(path) or not path.exists():
        import_project(project, path, progress=progress)
        return PackageImportResult(project.selections.count())
    return _import_package(project, path.resolve(), scratch, progress)


def _import_package(project: Project, path: Path, scratch: Path, progress: Progress) -> PackageImportResult:
    """The checksums are worked out before the project is locked for writing."""
    payload = _checked_payload(path, progress) if is_bag(path) else path
    cards = [file for pattern in ("", "*/", "*/*/") for file in payload.glob(pattern + CARD_FILE)]
    items = sorted((file.parent for file in cards), key=lambda item: natural_key(item.as_posix()))
    result, nodes = PackageImportResult(), []
    if lists := [file for folder in items or [payload] if (file := folder / INVENTORY).is_file()]:
        nodes = read_inventories(lists, result.notices, progress)
        for node in nodes:
            if items and node.text and not node.card.first("handle"):
                node.card = node.card.with_values("handle", item_handle(node.text.parent))
    elif (payload / METADATA).is_file():
        nodes = read_first_bag(payload, project.profile, scratch)
        result.notices.append(tr("An earlier Izvod made this bag, so the texts were made again from its TEI."))
    elif not items:
        return import_tlt(project, _tlt_file(payload), progress)
    with project.transaction():
        result.works = add_nodes(project, nodes, path, progress)
        if others := [item for item in items if not (item / INVENTORY).is_file()]:
            result.works += len(others)
            result.notices += import_items(project, others, path.name, progress)
    return result


def _checked_payload(bag: Path, progress: Progress) -> Path:
    progress.start(tr("Working out checksums"))
    if damage := bag_damage(bag):
        files = listing(one.item for one in damage)
        raise InputError(tr("The bag {folder} is damaged: {files}. Copy it again.", folder=bag, files=files))
    return bag / "data"


def _tlt_file(path: Path) -> Path:
    found = [one for one in (path.iterdir() if path.is_dir() else [path]) if one.suffix.lower() == ".tlt"]
    if len(found) > 1:
        raise InputError(tr("{folder} holds several .tlt files. Name the one to import.", folder=path))
    if not found:
        raise InputError(
            tr(
                "{folder} is not an export, a bag that Izvod made, a DSpace archive or a TLT edition. "
                "Add loose texts and scans with Import, or `izvod add`.",
                folder=path,
            )
        )
    return found[0]


def _open_zip(file: Path) -> zipfile.ZipFile:
    """Names that are not flagged as UTF-8 are still in it if macOS wrote them, and in cp866 if Russian Windows did."""
    try:
        return zipfile.ZipFile(file, metadata_encoding="utf-8")
    except UnicodeDecodeError:
        return zipfile.ZipFile(file, metadata_encoding="cp866")


def _unpacked(file: Path, folder: Path, progress: Progress) -> Path:
    folder.mkdir(parents=True)
    try:
        with _open_zip(file) as archive:
            members = [one for one in archive.infolist() if not one.filename.startswith("__MACOSX/")]
            check_unpacked_size(sum(one.file_size for one in members), shutil.disk_usage(folder).free // 2, file)
            for member in track(members, tr("Reading files"), progress):
                archive.extract(member, folder)
    except ZIP_ERRORS as error:
        raise InputError(tr("{file} is damaged. Copy or build the package again.", file=file)) from error
    inside = list(folder.iterdir())
    return inside[0] if len(inside) == 1 and inside[0].is_dir() and not (inside[0] / CARD_FILE).exists() else folder
