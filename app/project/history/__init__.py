"""The versions of a work, their comparison, and the project's log."""
