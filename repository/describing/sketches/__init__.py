"""Trees and cards prepared in files: outlines, tables and TLT trees, and their import."""
