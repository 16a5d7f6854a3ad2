"""A work's round trip through a word processor.

The Word file shows the work's text and holds none of its markup. On return it is compared with what the same
version would show, and only the differences are made in that version's source.
"""
