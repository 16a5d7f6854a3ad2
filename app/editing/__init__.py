"""The editor's tab, with its menus and panels."""

__all__: list[str] = []
