"""Users' own Python macros: finding them, trusting a project's, and running one on a text or on many works."""

from izvod.pipelines.macros.library import Macro, find_macros, trust
from izvod.pipelines.macros.running import Outcome, run_on_text, run_on_works
from izvod.pipelines.macros.text import Text

__all__ = ["Macro", "Outcome", "Text", "find_macros", "run_on_text", "run_on_works", "trust"]
