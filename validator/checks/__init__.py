"""The checks beyond the DTD: structure, pages, links, and a project's Schematron rules."""
