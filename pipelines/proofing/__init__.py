"""Proofreading on plain strings: doubtful words, suggestions, a page's text against its scan, typographic clean-up."""
