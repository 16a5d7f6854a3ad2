"""Reads the `izvod.json` files of a bag or a DSpace archive that Izvod wrote."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from izvod.core import InputError, Progress
from izvod.core.files import file_digest, file_within, read_input
from izvod.core.i18n import tr
from izvod.core.progress import track
from izvod.pipelines.edition.importing.nodes import PackagedNode
from izvod.pipelines.edition.packages.inventory import FORMAT
from izvod.repository import Kind, Role
from izvod.repository.describing.card import Card


def read_inventories(files: Sequence[Path], notices: list[str], progress: Progress) -> list[PackagedNode]:
    """The nodes of them all, in reading order. Every file that they name is checked against its digest."""
    file, stored, lists = files[0], {}, []
    try:
        for file in track(files, tr("Working out checksums"), progress):
            inventory = json.loads(read_input(file))
            if inventory["version"] > FORMAT:
                raise InputError(tr("{folder} was built by a newer Izvod. Update Izvod.", folder=file.parent))
            for digest, name in inventory["stored"].items():
                stored[digest] = _checked(file.parent, name, digest)
                progress.advance(0)
            lists.append(inventory["nodes"])
        # DSpace numbers the items that it exports in its own way.
        lists.sort(key=lambda nodes: int(nodes[-1]["order"]))
        records = {record["path"]: record for nodes in lists for record in nodes}
        return [_node(record, stored, notices) for record in records.values()]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(tr("{file} is damaged. Copy or build the package again.", file=file)) from error


def _checked(folder: Path, name: str, digest: str) -> Path:
    file = file_within(folder, name)
    if file is None or file_digest(file) != digest:
        raise InputError(tr("{file} is missing or has changed. Copy or build the package again.", file=folder / name))
    return file


def _node(record: dict[str, Any], stored: dict[str, Path], notices: list[str]) -> PackagedNode:
    path, parent = str(record["path"]), record["parent"]
    node = PackagedNode(
        path,
        Kind(record["kind"]),
        None if parent is None else str(parent),
        Card.from_json(record["card"]),
        str(record["description"]),
        int(record["stage"]),
        stored[record["text"]] if "text" in record else None,
        former_paths=[str(one) for one in record["former_paths"]],
    )
    for file in record["files"]:
        if file["sha256"] in stored:
            node.files.append((str(file["name"]), Role(file["role"]), stored[file["sha256"]]))
        else:
            notices.append(tr("{path}: the package does not hold “{name}”.", path=path, name=file["name"]))
    return node
