"""The kinds of file that recognition takes."""

from pathlib import Path

from izvod.core.files import natural_key

SCAN_SUFFIXES = frozenset({".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".jp2", ".webp", ".pdf", ".djvu", ".djv"})
"""The endings, in lower case, of the names of files that hold page images."""
LAYOUT_SUFFIXES = frozenset({".xml", ".alto", ".hocr", ".html", ".htm", ".xhtml"})


def files_in(folder: Path, suffixes: frozenset[str]) -> list[Path]:
    """In natural order, without hidden ones."""
    found = (path for path in folder.iterdir() if path.suffix.lower() in suffixes and not path.name.startswith("."))
    return sorted(filter(Path.is_file, found), key=lambda path: (natural_key(path.stem), path.name))


def is_scan(path: Path) -> bool:
    """Whether this is a file of page images, or a folder with some, going by names."""
    return bool(files_in(path, SCAN_SUFFIXES)) if path.is_dir() else path.suffix.lower() in SCAN_SUFFIXES
