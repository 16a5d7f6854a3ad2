"""Validates again the ready works that were edited afterwards, since saving checks no gate."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.core import Progress
from izvod.core.files import write_atomically
from izvod.core.i18n import tr
from izvod.core.workers import batches_by_weight, process_count, spread
from izvod.dtd.markup import Target
from izvod.pipelines.edition.cache.database import stamp
from izvod.pipelines.edition.model.entries import EditionEntry
from izvod.pipelines.edition.report import Unready

if TYPE_CHECKING:
    from izvod.repository import Node, Project
    from izvod.validator import Problem, Rules


@dataclass(frozen=True)
class _WorkToCheck:
    """A text with its surroundings, as far as a worker needs them: links are not checked."""

    path: str
    data: bytes
    files: frozenset[str]

    def missing_targets(self, targets: Collection[Target]) -> Collection[Target]:
        return ()

    def nearby_targets(self, target: Target) -> Iterable[Target]:
        return ()

    def attachments(self, path: str) -> Collection[str]:
        return self.files


def recheck(
    project: "Project",
    works: Mapping[int, EditionEntry],
    draft: bool,
    cache: Path,
    jobs: int,
    progress: Progress,
) -> dict[int, Unready]:
    """The lines for those of `works` that have errors, by id. Outside a proof, each is put back to a sound version."""
    gates = project.stages.text_gates
    edited = {id: work for id, work in works.items() if work.sha256 and work.ready and not work.version.endswith(".0")}
    if not edited or not gates:
        return {}
    from izvod.validator.cache import fingerprint

    file, rules = cache / "sound-texts", f"{fingerprint(project.checks.rules())} {sorted(gates)}"
    sound: set[str] = set()
    with suppress(OSError, ValueError):
        first, *known = file.read_text(encoding="utf-8").splitlines()
        sound = set(known) if first == rules else sound
    # A picture that is not attached is an error, so a text is sound only with the files that it had.
    keys = {work.path: str(stamp(repr([work.sha256, sorted(work.files)]))) for work in edited.values()}
    # Each is checked at the version that was gathered, even if it has been saved again since.
    nodes = [
        replace(node, path=work.path, version=work.version, stage=work.stage, sha256=work.sha256, size=work.size)
        for node in project.tree.get_many(id for id, work in edited.items() if keys[work.path] not in sound)
        for work in [edited[node.id]]
    ]
    unknown = {node.path: node for node in nodes}
    progress.start(tr("Checking ready works that were edited"), len(unknown))
    texts = (
        _WorkToCheck(one.path, data, frozenset(edited[one.id].files)) for one, data in project.texts.read_many(nodes)
    )
    processes = process_count(jobs, sum(work.size for work in nodes)) if nodes[1:] else 1
    check_batch, faulty = partial(_check_batch, project.checks.rules()), {}
    for batch in spread(check_batch, batches_by_weight(texts, lambda text: len(text.data)), processes, progress):
        for path, suspect in batch:
            work = unknown[path]
            if suspect and (
                errors := project.stages.errors(work, gates, project.texts.read(work, version=work.version))
            ):
                taken = work if draft else _last_sound(project, work, gates)
                entry, faulty[work.id] = edited[work.id], _reported(work, taken, errors[0])
                entry.version, entry.sha256, entry.size = taken.version, taken.sha256, taken.size
            else:
                sound.add(keys[path])
        progress.advance(len(batch))
    if len(faulty) < len(unknown):
        write_atomically(file, "\n".join([rules, *sound]).encode())
    return faulty


def _check_batch(rules: "Rules", texts: list[_WorkToCheck]) -> list[tuple[str, bool]]:
    """Whether the strictest gates would refuse each text. The project's own are asked only about those."""
    from izvod.validator import Layer
    from izvod.validator.validation import check_text

    layers = (Layer.SYNTAX, Layer.DTD, Layer.STRUCTURE)
    return [
        (text.path, any(one.severity == "error" for one in check_text(text.data, text.path, layers, rules, text)))
        for text in texts
    ]


def _last_sound(project: "Project", work: "Node", gates: set[str]) -> "Node":
    """The work at its latest ready version with no errors; as it is, if it never had one."""
    for version in reversed(project.texts.history(work)):
        if version.stage != work.stage:
            break
        if not project.stages.errors(work, gates, project.texts.read(work, version=version.label)):
            return replace(work, version=version.label, sha256=version.sha256, size=version.size)
    return work


def _reported(work: "Node", taken: "Node", error: "Problem") -> Unready:
    if taken.version == work.version:
        message = tr("Version {version} is taken, though it has errors.", version=work.version)
    else:
        message = tr(
            "Version {version} has errors, so {earlier} is taken instead.", version=work.version, earlier=taken.version
        )
    return Unready(work.path, f"{message} {error.message}", False, error.line, error.column, work.title)
