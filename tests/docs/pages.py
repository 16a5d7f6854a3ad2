"""The pages of the README and the manual, and their parts."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = {path.relative_to(ROOT).as_posix(): path for path in [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]}
FOR_USERS = sorted(path.name for path in DOCS.glob("*.md"))
HAND_WRITTEN = [name for name in FOR_USERS if not (DOCS / name).read_text("utf-8").startswith("<!-- Generated")]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def folder_of(language):
    return DOCS if language == "en" else DOCS / language


def blocks(page, *kinds):
    """The texts of a page's fenced blocks of those kinds."""
    return [text for kind, text in FENCE.findall(PAGES[page].read_text("utf-8")) if kind in kinds]


def prose(path):
    return FENCE.sub("", path.read_text("utf-8"))


def links(path):
    return re.findall(r"\]\((?!https?:)([^)]+)\)", prose(path))


def anchors(path):
    headings = re.findall(r"(?m)^#+ (.*)", prose(path))
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
