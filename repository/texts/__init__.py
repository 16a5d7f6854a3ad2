"""The versions of texts: saving, comparing, merging and replacing."""
