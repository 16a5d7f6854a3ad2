"""The finished edition: its model, the formats it is written in, and the releases that record each build."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from izvod.pipelines.edition.builder import Built, build, readiness, rebuild
    from izvod.pipelines.edition.plugin import EditionView, EntryView, Format
    from izvod.pipelines.edition.release_records import Release, release_versions, releases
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

# A build's workers import modules of this package, and must not wait for the database's libraries to load.
_MODULES = {
    **dict.fromkeys(("Built", "build", "readiness", "rebuild"), "builder"),
    **dict.fromkeys(("EditionView", "EntryView", "Format"), "plugin"),
    **dict.fromkeys(("Release", "release_versions", "releases"), "release_records"),
    **dict.fromkeys(("Readiness", "Unready"), "report"),
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
