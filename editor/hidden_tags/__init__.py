"""Editing with the tags hidden. Whatever the user does here, the markup stays well-formed."""
