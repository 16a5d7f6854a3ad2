"""Markup to XHTML: the one renderer behind the preview, the site and EPUB."""
