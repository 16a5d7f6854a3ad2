"""Corrects what the engine read, by dictionaries, spelling rules and the page's own type."""
