"""Users' own Python macros: finding them, trusting a project's, and running one on a text or on many works."""

from izvod.pipelines.macros.text import Text

__all__ = ["Text"]
