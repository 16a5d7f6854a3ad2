"""The finished edition: its model, the formats it is written in, and the releases that record each build."""

from izvod.pipelines.edition.building import Built, build, readiness, rebuild
from izvod.pipelines.edition.entries import Entry, File
from izvod.pipelines.edition.model import Edition
from izvod.pipelines.edition.releasing import Release, release_versions, releases
from izvod.pipelines.edition.report import Readiness, Unready
from izvod.pipelines.edition.writers import FORMATS, Writer

__all__ = [
    "FORMATS",
    "Built",
    "Edition",
    "Entry",
    "File",
    "Readiness",
    "Release",
    "Unready",
    "Writer",
    "build",
    "readiness",
    "rebuild",
    "release_versions",
    "releases",
]
