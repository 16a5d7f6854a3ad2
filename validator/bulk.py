"""Validating a branch or a whole edition: a process per core, and nothing checked twice."""

import hashlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

from izvod.core.files import MEGABYTE
from izvod.core.i18n import tr
from izvod.core.progress import SILENT, Progress
from izvod.core.workers import WORTH_PROCESSES, process_count, spread
from izvod.dtd.markup import Target
from izvod.validator.cache import CachedReport, ResultCache, fingerprint
from izvod.validator.codes import ALL_LAYERS
from izvod.validator.problems import Problem
from izvod.validator.project_interface import ChangeJournal, EditionSource, Rules
from izvod.validator.validation import card_problems, check_text, scan_problems
from izvod.validator.waivers import with_waivers

_BATCH = 200
_BATCH_BYTES = 4 * MEGABYTE
# Starting the workers costs about as much as checking this many works.
_WORTH_A_POOL = 1000
_Dangling = Collection[Target | str]
_Batch = list[tuple[str, bytes, _Dangling]]
_Results = list[tuple[str, str, list[Problem]]]


@dataclass(frozen=True)
class _AssumedFiles(Collection[str]):
    """The attached files as a worker sees them: all exist but those known to be missing."""

    missing: _Dangling

    def __contains__(self, name: object) -> bool:
        return name not in self.missing

    def __iter__(self) -> Iterator[str]:
        return iter(())

    def __len__(self) -> int:
        return 0


@dataclass(frozen=True)
class _KnownSurroundings:
    """The link context for a worker: only what the repository's index says is missing."""

    missing: _Dangling

    def missing_targets(self, targets: Collection[Target]) -> Collection[Target]:
        return [target for target in targets if target in self.missing]

    def nearby_targets(self, target: Target) -> Iterable[Target]:
        return ()

    def attachments(self, path: str) -> Collection[str]:
        return _AssumedFiles(self.missing)


def validate_edition(
    edition: EditionSource,
    paths: Collection[str] | None = None,
    *,
    rules: Rules | None = None,
    cache: Path | None = None,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> list[Problem]:
    """The problems of these works, or of all, work by work. Results are kept in the file `cache`, if one is named."""
    progress.start(tr("Looking for changes"))
    rules = rules or edition.rules()
    with ResultCache(cache, fingerprint(rules)) as results:
        examine = partial(_examine, edition, rules, results, jobs, progress)
        if paths is not None or not isinstance(edition, ChangeJournal):
            return list(chain.from_iterable(examine(paths).values()))
        # The mark is taken first, so that whatever is saved during the run counts as changed after it.
        mark, last = edition.mark(), results.last_report()
        touched = edition.touched_since(last.mark) if last else None
        if last and touched is not None:
            found = last.by_work | dict.fromkeys(touched, ()) | examine(touched)
        else:
            found = examine(None)
        by_work = {path: found[path] for path in edition.in_order([path for path in found if found[path]])}
        results.keep_report(CachedReport(mark, by_work))
        return list(chain.from_iterable(by_work.values()))


def _examine(
    edition: EditionSource,
    rules: Rules,
    results: ResultCache,
    jobs: int | None,
    progress: Progress,
    paths: Collection[str] | None,
) -> dict[str, Sequence[Problem]]:
    """Each work's problems, even if it has none. Only texts with no current result are checked."""
    dangling = edition.dangling(paths)
    keys = {path: _key(digest, dangling.get(path, ())) for path, digest in edition.digests(paths).items()}
    known = results.load(keys, is_whole_edition=paths is None)
    stale = [path for path in keys if path not in known]
    progress.start(tr("Validating"), len(stale))
    processes = process_count(jobs or 0, WORTH_PROCESSES) if len(stale) >= _WORTH_A_POOL else 1
    for checked in spread(partial(_check_batch, rules), _batches(edition, stale, dangling), processes, progress):
        results.store(checked)
        known.update((path, problems) for path, _, problems in checked)
        progress.advance(len(checked))
    fields, lost, waivers = edition.missing_fields(paths), edition.lost_scans(paths), edition.waivers(paths)
    by_work: dict[str, Sequence[Problem]] = dict.fromkeys([*keys, *fields], ())
    for path in by_work:
        if known.get(path) or path in fields or path in lost:
            outside_text = card_problems(path, fields.get(path, ())) + scan_problems(path, lost.get(path, ()))
            by_work[path] = with_waivers([*outside_text, *known.get(path, ())], waivers.get(path, {}))
    return by_work


def _key(digest: str, dangling: _Dangling) -> str:
    """What a work's problems depend on, besides its path and the rules."""
    return f"{digest} {' '.join(sorted(map(repr, dangling)))}" if dangling else digest


def _batches(edition: EditionSource, paths: Sequence[str], dangling: Mapping[str, _Dangling]) -> Iterator[_Batch]:
    for start in range(0, len(paths), _BATCH):
        batch: _Batch = []
        size = 0
        for path, data in edition.texts(paths[start : start + _BATCH]):
            batch.append((path, data, frozenset(dangling.get(path, ()))))
            size += len(data)
            if size > _BATCH_BYTES:
                yield batch
                batch, size = [], 0
        yield batch


def _check_batch(rules: Rules, batch: _Batch) -> _Results:
    """Each result is keyed by the very bytes that were checked, in case a colleague has saved since the listing."""
    return [
        (
            path,
            _key(hashlib.sha256(data).hexdigest(), dangling),
            check_text(data, path, ALL_LAYERS, rules, _KnownSurroundings(dangling)),
        )
        for path, data, dangling in batch
    ]
