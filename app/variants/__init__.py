"""Variants in the window: the panels of witnesses and of entries, their forms, and collation."""
