"""The auto-marker: from a formatted document to markup, by rules and by looks."""

from izvod.pipelines.automark.links.offers import Offer
from izvod.pipelines.automark.marker import Marked, mark
from izvod.pipelines.automark.rules import Rules, load_rules

__all__ = ["Marked", "Offer", "Rules", "load_rules", "mark"]
