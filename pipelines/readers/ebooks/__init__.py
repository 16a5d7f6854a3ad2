"""Readers of electronic books: FB2 and EPUB."""
