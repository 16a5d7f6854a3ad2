"""Finds a page's lines, columns and pictures, and the role of each line."""
