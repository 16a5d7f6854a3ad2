"""The editor's tab, with its menus and panels."""
