"""Ready works that were edited afterwards. Saving asks no gate, so a build does."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from izvod.core import Progress
from izvod.core.files import write_atomically
from izvod.core.i18n import tr
from izvod.pipelines.edition.report import Unready

if TYPE_CHECKING:
    from izvod.repository import Node, Project
    from izvod.validator import Problem


def is_edited(work: "Node") -> bool:
    """Whether it has had a version since it first came to its stage."""
    return not work.version.endswith(".0")


def recheck(
    project: "Project", works: Sequence["Node"], draft: bool, cache: Path, progress: Progress
) -> list[tuple["Node", Unready]]:
    """Each work that now has errors, at the version to publish, with its line of the report."""
    gates = project.stages.text_gates
    if not works or not gates:
        return []
    from izvod.validator.cache import fingerprint

    file, rules = cache / "sound-texts", f"{fingerprint(project.edition.rules())} {sorted(gates)}"
    sound: set[str] = set()
    with suppress(OSError, ValueError):
        checked_by, *digests = file.read_text(encoding="utf-8").splitlines()
        sound = set(digests) if checked_by == rules else sound
    unknown = [work for work in works if work.sha256 not in sound]
    progress.start(tr("Checking ready works that were edited"), len(unknown))
    spoilt = []
    for work, data in project.texts.read_many(unknown):
        if errors := project.stages.errors(work, gates, data):
            taken = work if draft else _last_sound(project, work, gates)
            spoilt.append((taken, _reported(work, taken, errors[0])))
        else:
            sound.add(work.sha256)
        progress.advance()
    if len(spoilt) < len(unknown):
        write_atomically(file, "\n".join([rules, *sound]).encode())
    return spoilt


def _last_sound(project: "Project", work: "Node", gates: set[str]) -> "Node":
    """The work at its latest ready version with no errors; as it is, if it never had one."""
    for version in reversed(project.texts.history(work)):
        if version.stage != work.stage:
            break
        if not project.stages.errors(work, gates, project.texts.read(work, version.label)):
            return replace(work, version=version.label, sha256=version.sha256, size=version.size)
    return work


def _reported(work: "Node", taken: "Node", error: "Problem") -> Unready:
    if taken.version == work.version:
        message = tr("Version {version} is taken, though it has errors.", version=work.version)
    else:
        message = tr(
            "Version {version} has errors, so {earlier} is taken instead.", version=work.version, earlier=taken.version
        )
    return Unready(work.path, f"{message} {error.message}", False, error.line, error.column)
