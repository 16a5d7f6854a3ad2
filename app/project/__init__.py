"""The window's views of a project: its tree, cards, history, workflow, search, team and backups."""
