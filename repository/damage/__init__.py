"""Finding what is damaged or missing in a project, and bringing it back from backups."""
