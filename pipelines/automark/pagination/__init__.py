"""Finds what printed pages leave in a text: page numbers, running heads and typed notes."""
