"""Files that ship with Izvod: styles, templates, scripts, default rules, translations and the sample."""

from pathlib import Path


def resource_path(*parts: str) -> Path:
    """Where a shipped file or folder is, in a checkout and in an installed copy alike."""
    return Path(__file__).parent.joinpath(*parts)
