"""Editing cards, filling them from descriptions, and importing and exporting them."""
