"""The people of a project, and what each may do."""
