"""The auto-marker: from a formatted document to markup, by rules and by looks."""
