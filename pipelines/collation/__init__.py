"""Collation: compares witnesses with a base text, and writes the differences into it as an apparatus."""
