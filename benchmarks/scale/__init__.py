"""Izvod at the size of a large academic edition. docs/performance.md describes the rows."""
