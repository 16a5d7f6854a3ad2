"""Alembic's migrations. They are imported only to make a project, or to open one in an older format."""
