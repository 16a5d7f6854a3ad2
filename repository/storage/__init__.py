"""The database and the file store beneath a project. Nothing here knows the rules of an edition."""
