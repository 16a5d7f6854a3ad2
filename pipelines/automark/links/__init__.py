"""Links within a work and between the works of a book.

They are found in markup, and written into it as small edits, so whatever a person typed stays as it was.
"""
