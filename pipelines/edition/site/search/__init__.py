"""The site's search index, which a browser reads without a server."""
