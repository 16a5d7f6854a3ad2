"""The style sheet and fonts of a text, wherever it is shown."""

from importlib.resources import files
from pathlib import Path

from izvod.resources import resource_path

_FACES = {
    "Regular": ("normal", 400),
    "Italic": ("italic", 400),
    "Bold": ("normal", 700),
    "BoldItalic": ("italic", 700),
}


def stylesheet() -> str:
    """The CSS for what `render` writes, light and dark. Its rules apply inside `class="text"`."""
    return resource_path("site", "assets", "text.css").read_text(encoding="utf-8")


def font_files() -> dict[str, Path]:
    """The book face, which has the old Russian letters and stress marks, and its licence; by file name."""
    package = Path(str(files("fontpkg_pt_serif")))
    faces = {f"PTSerif-{face}.ttf": package / "files" / f"PT_Serif-Web-{face}.ttf" for face in _FACES}
    return faces | {"PTSerif-LICENSE.txt": package / "LICENSE"}


def font_faces(prefix: str = "") -> str:
    """The `@font-face` rules for `font_files`, served from `prefix`."""
    return "".join(
        f'@font-face {{ font-family: "PT Serif"; font-style: {style}; font-weight: {weight}; font-display: swap; '
        f'src: url("{prefix}PTSerif-{face}.ttf"); }}\n'
        for face, (style, weight) in _FACES.items()
    )
