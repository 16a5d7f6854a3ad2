"""Prepares a page image: straightening it, finding its ink, and cutting out its lines."""
