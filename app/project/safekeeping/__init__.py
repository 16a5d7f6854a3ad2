"""Backups, exports and imports of a project."""
