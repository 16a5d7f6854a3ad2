"""The people of a project, and its shared database."""
