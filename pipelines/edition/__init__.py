"""The finished edition: its model, the formats it is written in, and the releases that record each build."""

from izvod.pipelines.edition.building import Built, build, readiness, rebuild
from izvod.pipelines.edition.plugin import EditionView, EntryView, Format
from izvod.pipelines.edition.releasing import Release, release_versions, releases
from izvod.pipelines.edition.report import Readiness, Unready

__all__ = [
    "Built",
    "EditionView",
    "EntryView",
    "Format",
    "Readiness",
    "Release",
    "Unready",
    "build",
    "readiness",
    "rebuild",
    "release_versions",
    "releases",
]
