"""Choosing, completing and following links in the editor."""
