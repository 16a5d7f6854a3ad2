"""Brings packages into a project: Izvod's own bags and DSpace archives, and those of others."""
