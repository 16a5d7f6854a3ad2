"""Backups, exports and verification of a whole project."""
