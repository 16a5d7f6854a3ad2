"""Shorthands for validating a work's body, and an edition held in memory."""

import hashlib
from dataclasses import dataclass, field

from benchmarks.planted import work
from izvod.dtd.markup import Target
from izvod.dtd.survey import survey
from izvod.validator import Rules, validate


def problems_in(body, **options):
    return validate(work(body), name="work.xml", **options)


def codes_in(body, **options):
    return [problem.code for problem in problems_in(body, **options)]


@dataclass
class Shelf:
    """The `Edition` protocol over a dictionary of texts."""

    works: dict[str, bytes]
    files: dict[str, set[str]] = field(default_factory=dict)
    lacking: dict[str, list[str]] = field(default_factory=dict)
    waived: dict[str, dict[str, str]] = field(default_factory=dict)
    own_rules: Rules = field(default_factory=Rules)
    fetched: list[str] = field(default_factory=list)

    def rules(self):
        return self.own_rules

    def _targets(self):
        places = (Target(path, place.id) for path, data in self.works.items() for place in survey(data).ids)
        return {*map(Target, self.works), *places}

    def missing_targets(self, targets):
        return set(targets) - self._targets()

    def nearby_targets(self, target):
        return [other for other in self._targets() if other.path == target.path] or list(map(Target, self.works))

    def attachments(self, path):
        return self.files.get(path, set())

    def missing_fields(self, paths):
        return {path: fields for path, fields in self.lacking.items() if paths is None or path in paths}

    def lost_scans(self, paths, data=None):
        return {}

    def waivers(self, paths):
        return self.waived

    def digests(self, paths):
        return {path: hashlib.sha256(self.works[path]).hexdigest() for path in (self.works if paths is None else paths)}

    def texts(self, paths):
        self.fetched += paths
        return [(path, self.works[path]) for path in paths]

    def dangling(self, paths):
        existing, found = self._targets(), {}
        for path, data in self.works.items():
            held = survey(data)
            links = {target for target in held.links if target.path} - existing
            if missing := links | (set(held.pictures) - self.attachments(path)):
                found[path] = missing
        return found
