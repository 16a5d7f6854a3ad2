"""What a release added, changed and removed, as the site's feed tells it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReleaseNews:
    number: int
    date: str
    """Of the last change that the release holds. Unlike the time of the build, it is the same on every computer."""
    digest: str
    counts: dict[str, int]
    """By "added", "changed" and "removed"."""
    titles: dict[str, list[list[str]]]
    """The uid and title of the first few of each."""
