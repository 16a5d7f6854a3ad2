"""Fixing the structure of a work in one step: fragments, kinds of passage, notes, and the cuts between works."""
