"""The commands and menus that act on the current editor tab."""
