"""Izvod at the size of a large academic edition. docs/internals/benchmarks.md describes the rows."""
