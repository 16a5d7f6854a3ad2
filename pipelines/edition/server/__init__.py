"""A small web server for a built site: its files, permanent identifiers and OAI-PMH."""
