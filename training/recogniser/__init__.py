"""Trains the line recogniser. See docs/internals/recogniser.md."""
