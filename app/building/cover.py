"""Attaches the picture that an EPUB takes as its cover."""

from pathlib import Path

from izvod.app.window.workbench import Workbench
from izvod.core.i18n import tr
from izvod.pipelines.edition.packages.cover import is_cover
from izvod.pipelines.edition.pictures import reduced
from izvod.repository import Kind, Role


def choose_cover(bench: Workbench) -> None:
    """For the selected book, or else for the whole edition. It takes the place of any earlier cover."""
    project = bench.project
    selected = map(project.tree.subject, bench.state.selection[:1])
    node = next((one for one in selected if one.kind is Kind.BOOK and "/" not in one.path), project.tree.root())

    def attach(file: Path) -> None:
        reduced(file)  # refuses what is not a picture
        with project.transaction():
            for old in project.files.of(node, role=Role.PICTURE):
                if is_cover(old.name):
                    project.files.detach(node, old.name)
            project.files.attach(node, f"cover{file.suffix.lower()}", Role.PICTURE, file)
        bench.state.refresh()
        bench.messages.status(tr("“{title}” has a new cover.", title=node.title))

    title = tr("Choose a cover for “{title}”", title=node.title)
    bench.messages.pick_file(title, f"{tr('Pictures')} (*.jpg *.jpeg *.png *.tif *.tiff *.webp)", attach)
