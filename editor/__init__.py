"""The markup editor: its text logic, free of Qt, and in `widget` a thin layer over Scintilla."""
