"""Choosing works by a query, and saved choices."""
