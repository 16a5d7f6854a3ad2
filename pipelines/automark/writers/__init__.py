"""Writes paragraphs that have their roles as markup."""
