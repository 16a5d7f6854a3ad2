"""The reader's site: static files that work from a folder or from any host."""
