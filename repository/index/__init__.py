"""The indexes, which can always be made again from the texts: links and the full-text index."""
