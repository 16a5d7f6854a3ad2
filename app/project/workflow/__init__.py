"""Stages, assignments and the board."""
